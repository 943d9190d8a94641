component {
	this.name = "shop";
	this.sessionManagement = true;
	this.mappings = { "/lib": getDirectoryFromPath(getCurrentTemplatePath()) & "lib" };
	this.customTagPaths = "tags";
	this.componentPaths = ["models"];
	this.localMode = "modern";
	this.timezone = "Asia/Tokyo";
	this.serialization = { serializeQueryAs: "struct" };
	this.colour = "red";

	function onApplicationStart() { application.started = true; writeOutput("[application]"); }
	function onSessionStart() { writeOutput("[session]"); }
	function onRequestStart(page) { writeOutput("[start #listLast(page, '/')#]"); }
	function onRequestEnd(page) { writeOutput("[end]"); }
	function onAbort(page) { writeOutput("[abort]"); }
}
