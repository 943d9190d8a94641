component {
	this.name = "wrapped";
	variables.secret = "from the application";
	function onRequest(page) { writeOutput("<"); include page; writeOutput(">"); }
}
