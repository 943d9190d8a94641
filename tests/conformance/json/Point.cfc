component accessors="true" {
	property name="x" default="1";
	property name="unset";
	property name="hidden" default="2" remotingFetch="false";
	this.label = "point";
	variables.secret = 3;
	function area() {}
}
