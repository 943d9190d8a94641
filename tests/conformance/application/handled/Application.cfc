component {
	this.name = "handled";
	function onError(error, event) { writeOutput("[#error.type#: #error.message#, event '#event#']"); }
}
