/**
 * A round figure.
 * Second line.
 * @author Ada
 * @Flag
 */
component extends="Figure" implements="Drawable" accessors="true" singleton MixedCase="Yes" count=3 {
	/** The size. @unit cm */
	property numeric radius;
	property name="label" default="c" inject required="true" setter="false";
	property plain;
	static { static.made = 0; }
	/**
	 * Makes one.
	 * @radius The size
	 * @radius.unit cm
	 * @return itself
	 */
	Circle function init(required numeric radius = 1, String label = "x", flag = true, list = [] inject="a") output=false { return this; }
	function area() skip labels="a,b" order=2 {}
	void function draw(required numeric scale) {}
	private static function Helper() {}
	remote final Struct function fetch() returnFormat="json" localMode="modern" description="d" displayName="n" {}
	function stack() { return callStackGet(); }
	function own() { return getMetadata(); }
}
