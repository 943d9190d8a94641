<cfscript>
// Each type test on each kind of value.
function attempt(action) { try { return action() ? "Y" : "-"; } catch (any e) { return "E"; } }
function named() {}
function collect() { return arguments; }
try { throw "x"; } catch (any e) { caught = e; }
values = [
	"empty string": "", "string": "a", "blank": " ", "zero": 0, "false": false, "date": now(), "timespan": createTimeSpan(0, 0, 0, 0),
	"array": [], "struct": {}, "full struct": { a: 1 }, "arguments": collect(1), "query": queryNew("a"), "binary": toBinary("aGk="),
	"udf": named, "closure": function() {}, "arrow": () => 1, "component": new Derived(), "variables": new Derived().scope(), "exception": caught,
	"HashMap": createObject("java", "java.util.HashMap").init(), "ArrayList": createObject("java", "java.util.ArrayList").init(),
	"StringBuilder": createObject("java", "java.lang.StringBuilder").init(), "class": createObject("java", "java.lang.System"),
	"HashSet": createObject("java", "java.util.HashSet").init([1]), "xml": xmlParse("<a/>"), "null": nullValue()
];
tests = [
	(v) => isSimpleValue(arguments.v), (v) => isArray(arguments.v), (v) => isArray(arguments.v, 1), (v) => isArray(arguments.v, 2), (v) => isStruct(arguments.v), (v) => isObject(arguments.v),
	(v) => isCustomFunction(arguments.v), (v) => isCustomFunction(arguments.v, "udf"), (v) => isCustomFunction(arguments.v, "closure"), (v) => isCustomFunction(arguments.v, "lambda"),
	(v) => isClosure(arguments.v), (v) => isBinary(arguments.v), (v) => isEmpty(arguments.v)
];
for (name in values) {
	for (test in tests) writeOutput(attempt(() => name == "null" ? test(nullValue()) : test(values[name])));
	writeOutput(" " & name & chr(10));
}
</cfscript>
