<cfscript>
// What serializeJSON writes for each type and option.
function show(label, action) {
	try { var result = action(); } catch (any e) { var result = "error " & e.type; }
	writeOutput(label & ": " & result & chr(10));
}
show("simple", () => serializeJSON([1, -1.5, 1/3, 1e21, 1e-7, 0.1 + 0.2, "1", "007", "true", "yes", true, false, "", nullValue()]));
show("null", () => serializeJSON(nullValue()));
show("escapes", () => serializeJSON("a""b\c/d'e<f></script>&" & chr(8) & chr(9) & chr(10) & chr(12) & chr(13) & chr(1) & chr(31) & chr(127)));
show("non-ASCII", () => serializeJSON("é€😀" & chr(8232) & chr(160)));
show("half an emoji", () => serializeJSON(left("😀", 1)));
show("ASCII charset", () => serializeJSON("aé€😀", false, "us-ascii"));
show("Latin-1 charset", () => serializeJSON("aé€", false, "iso-8859-1"));
show("secure prefix", () => serializeJSON([1], false, true));
show("keys", () => serializeJSON([a: 1, "b": 2, "c d": [:], "": [], "n": nullValue()]));
show("gaps", () => { var a = []; a[3] = 1; return serializeJSON(a); });
show("date", () => serializeJSON(createDateTime(2024, 3, 5, 14, 7, 9)));
show("ODBC date", () => serializeJSON(createODBCDate(createDateTime(2024, 3, 5, 14, 7, 9))));
show("timespan", () => serializeJSON(createTimeSpan(1, 12, 0, 0)));
show("binary", () => serializeJSON(toBinary("aGk=")));
show("arguments", () => (function(a, b) { return serializeJSON(arguments); })(1, 2));
show("extra arguments", () => (function() { return serializeJSON(arguments); })(1));
show("cycle", () => { var s = ["a": 1]; s["self"] = s; return serializeJSON(s); });
show("shared", () => { var a = [1]; return serializeJSON([a, a]); });
show("pretty", () => serializeJSON(var = ["a": [1, 2], "b": ["c": 1], "d": [], "e": [:]], compact = false));
show("member", () => ["a": 1].toJSON() & [1].toJSON() & "x".toJSON());
show("bad format", () => serializeJSON(1, "diagonal"));
show("component", () => serializeJSON(new Point()));
show("own JSON", () => serializeJSON([new Custom()]));
show("function", () => listSort(deserializeJSON(serializeJSON(show)).keyList(), "textnocase"));
</cfscript>
