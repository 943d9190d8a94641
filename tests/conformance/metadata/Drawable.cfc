/** Can be drawn. @since 1 */
interface extends="Named" { void function draw(required numeric scale); }
