<cfscript>
// Prints a value with its keys sorted, leaving out what depends on the machine.
function outline(value, indent = "") {
	if (isSimpleValue(value)) return writeOutput(serializeJSON(value) & chr(10));
	writeOutput(chr(10));
	if (isArray(value)) return value.each((item) => { writeOutput(indent & "- "); outline(item, indent & "  "); });
	for (var key in value.keyArray().sort("textnocase")) {
		if (listFindNoCase("skeleton,remoteAddress,class", key)) continue;
		writeOutput(indent & key & ": ");
		if (listFindNoCase("path,owner,template", key)) outline(getFileFromPath(value[key]));
		else if (key == "hashCode") outline(isNumeric(value[key]));
		else if (key == "returnFormat") outline(value[key] & "");
		else outline(value[key], indent & "  ");
	}
}
</cfscript>
