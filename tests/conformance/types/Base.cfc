component implements="Marked" {
	this.items = [1];
	variables.count = 0;
	function bump() { return ++variables.count; }
	function self() { return this; }
	function scope() { return variables; }
}
