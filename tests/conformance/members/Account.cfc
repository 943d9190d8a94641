component accessors=true {
	property name="owner" default="Ada";
	this.kind = "savings";

	function getGreeting() { return "Hello " & owner; }
	function setKind(kind) { variables.wanted = kind; }
	function wantedKind() { return variables.wanted; }
	function fromInside() { return this.owner ?: "no getter inside"; }
}
