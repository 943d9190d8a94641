<cfscript>
// Calls a function with every combination of some arguments, and writes one line for each first argument.
function shown(value) {
	if (isNull(value)) return "null";
	if (isArray(value)) {
		var parts = [];
		for (var n = 1; n <= arrayLen(value); n++) arrayAppend(parts, arrayIsDefined(value, n) ? shown(value[n]) : "gap");
		return "[" & arrayToList(parts, " ") & "]";
	}
	if (isStruct(value)) {
		var keys = structKeyArray(value);
		if (getMetadata(value).ordered != "ordered" || structKeyExists(value, "owner")) arraySort(keys, "textNoCase");
		var parts = [];
		for (var key in keys) arrayAppend(parts, key & "=" & (structKeyExists(value, key) ? shown(value[key]) : "null"));
		return "{" & arrayToList(parts, " ") & "}";
	}
	if (isQuery(value)) {
		var rows = [];
		for (var row in value) arrayAppend(rows, listMap(queryColumnList(value), (name) => shown(row[name])));
		return "<" & queryColumnList(value) & ": " & arrayToList(rows, "; ") & ">";
	}
	if (isCustomFunction(value)) return "function";
	return len(value) ? toString(value) : "''";
}

function combinations(choices) {
	var all = [[]];
	for (var options in choices) {
		var longer = [];
		for (var start in all) for (var option in options) arrayAppend(longer, arrayMerge(start, [option]));
		all = longer;
	}
	return all;
}

function outcome(name, given) {
	variables.operands = duplicate(given);
	var names = [];
	for (var n = 1; n <= arrayLen(given); n++) arrayAppend(names, "variables.operands[#n#]");
	try {
		var result = evaluate("#name#(#arrayToList(names)#)");
	} catch (any error) {
		return "error";
	}
	var text = isNull(result) ? "null" : shown(result);
	return compare(shown(operands[1]), shown(given[1])) ? text & ">" & shown(operands[1]) : text;
}

function matrix(names, subjects, choices = []) {
	for (var name in listToArray(names, " ")) for (var subject in subjects) {
		var results = [];
		for (var rest in combinations(choices)) arrayAppend(results, outcome(name, arrayMerge([subject], rest)));
		writeOutput("#name# #shown(subject)#: #arrayToList(results, " | ")##chr(10)#");
	}
}
</cfscript>
