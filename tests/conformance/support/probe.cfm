<cfscript>
// Prints what calls give, or the types of their errors, in a form that shows each value's type.
setTimeZone("UTC");
setLocale("en_US");

function shown(value) {
	if (isNull(arguments.value)) return "null";
	if (isBinary(value)) return "0x" & binaryEncode(value, "hex");
	if (isSimpleValue(value)) {
		if (isInstanceOf(value, "java.lang.String")) return quoted(value);
		if (isInstanceOf(value, "java.util.Date")) return dateTimeFormat(value, "yyyy-mm-dd HH:nn:ss.lll", "UTC").reReplace("( 00:00:00)?\.000$", "");
		return toString(value);
	}
	if (isCustomFunction(value)) return "function";
	if (isQuery(value)) return serializeJSON(value);
	var parts = [];
	if (isArray(value)) {
		for (var i = 1; i <= arrayLen(value); i++) parts.append(isNull(value[i]) ? "null" : shown(value[i]));
		return "[" & parts.toList(", ") & "]";
	}
	if (!isStruct(value)) return "object " & value.toString();
	for (var key in structKeyArray(value).sort("textnocase")) parts.append(key & ": " & (isNull(value[key]) ? "null" : shown(value[key])));
	return "{" & parts.toList(", ") & "}";
}

function quoted(text) {
	var json = serializeJSON(text);
	return json.replace("|", "\u007c", "all");
}

function outcome(action, values = []) {
	try {
		if (values.len() == 2) return shown(action(values[1], values[2]));
		return shown(values.len() ? action(values[1]) : action());
	} catch (any error) {
		return "!" & listLast(error.type, ".");
	}
}

function line(label, cells) {
	writeOutput(label & " => " & cells.toList(" | ") & chr(10));
}

// One call.
function one(label, action) {
	line(label, [outcome(action)]);
}

// A call for each value, a line each.
function row(label, action, values) {
	for (var value in values) line(label & " " & shown(value), [outcome(action, [value])]);
}

// A call for each pair: a heading with the columns, then a line for each row.
function grid(label, action, rows, columns) {
	line("== " & label, columns.map((column) => shown(column)));
	for (var first in rows) {
		var cells = [];
		for (var second in columns) cells.append(outcome(action, [first, second]));
		line(shown(first), cells);
	}
}

// Every function of an ordered struct on every value.
function table(actions, values) {
	line("== value", actions.keyArray().map((name) => lCase(name)));
	for (var value in values) {
		var cells = [];
		for (var name in actions) cells.append(outcome(actions[name], [value]));
		line(shown(value), cells);
	}
}
</cfscript>
