<cfscript>
// javaCast, isInstanceOf, Java's view of CFML values, and variables named by text.
function show(label, action) {
	try { var result = serializeJSON(action()); } catch (any e) { var result = "error " & e.type; }
	writeOutput(label & ": " & result & chr(10));
}
for (type in ["int", "long", "short", "byte", "double", "float", "boolean", "string", "char", "null", "java.lang.Integer", "java.lang.String", "object", "nonsense"]) {
	for (value in [3.7, "-12", "yes", "abc", "", 300, 3e10, [1]]) show(type & " " & serializeJSON(value), () => javaCast(type, value));
}
show("int[]", () => javaCast("int[]", ["1", 2.5]));
show("String[]", () => javaCast("String[]", [1, true]));
show("char[]", () => arrayToList(javaCast("char[]", "ab")));
show("byte[]", () => isBinary(javaCast("byte[]", [104, -1])) & toBase64(javaCast("byte[]", [104, -1])));
show("int[][]", () => javaCast("int[][]", [["1"], [2]]));
for (name in ["Derived", "base", "Marked", "other.Base", "Component", "any", "struct", "java.lang.Object", ""]) {
	show("instance of " & name, () => isInstanceOf(new Derived(), name));
}
values = ["a", 1.5, true, [], {}, [:], now(), queryNew("a"), show, () => 1, function() {}, new Derived(), toBinary("aGk="), createTimeSpan(1, 0, 0, 0)];
classes = ["java.lang.String", "string", "java.lang.Double", "java.lang.Number", "java.lang.Boolean", "java.util.List", "java.util.Map", "java.util.Date", "java.lang.Object", "array", "struct"];
for (value in values) {
	if (!isObject(value)) show("class", () => value.getClass().getName() & " " & value.getClass().getSimpleName());
	show("instance of", () => classes.filter((name) => isInstanceOf(value, name)));
}
show("hashCode", () => ["abc".hashCode(), true.hashCode(), (1.5).hashCode(), [1].hashCode() == [1].hashCode()]);
show("equals", () => [[1].equals([1]), { a: 1 }.equals({ a: 1 }), { a: 1 }.equals({ a: 2 }), "a".equals("A")]);
blank = ""; full = { a: [1], zero: 0, no: false };
show("empty", () => [empty("blank"), empty("full"), empty("full.a"), empty("missing"), empty("full.zero"), empty("full.no"), empty(blank), empty(full.b)]);
show("parameterExists", () => [parameterExists(blank), parameterExists(missing), parameterExists(full.a), parameterExists("full")]);
show("valueRef", () => { var n = 0; var next = valueRef(() => ++n); return [next & "", isSimpleValue(next)]; });
</cfscript>
