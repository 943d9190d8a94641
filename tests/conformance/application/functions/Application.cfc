component {
	this.name = "functions";
	this.functionPaths = getDirectoryFromPath(getCurrentTemplatePath()) & "library";
}
