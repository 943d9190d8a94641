component {
	this.name = "inner";
	function onRequestStart() { request.started = true; }
}
