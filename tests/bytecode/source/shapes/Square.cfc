/**
 * Four equal sides.
 */
component extends="Shape" accessors="true" {
    property name="side" type="numeric";

    final this.corners = 4;

    static {
        static.made = 0;
    }

    function init(side) {
        variables.side = side;
        static.made++;
        return this;
    }

    numeric function area() {
        return side * side;
    }

    function describe() {
        return "square " & super.describe();
    }

    function parentName() {
        var inherited = super.describe;
        return inherited();
    }
}
