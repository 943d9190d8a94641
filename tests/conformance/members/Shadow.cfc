component {
	function parameter(this) { return isSimpleValue(this) ? this : "instance"; }
	function declared() { var this = "local"; return this; }
	function captured(this) { return [1].map((n) => this)[1]; }
	function inClosure() { return ["item"].map((this) => this)[1]; }
	function undeclared() { return isSimpleValue(this) ? this : "instance"; }
	function member(this) { return this.name; }
}
