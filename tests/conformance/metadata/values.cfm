<cfscript>
// Metadata of functions and plain values, and the call stack.
include "outline.cfm";
function plain(a) {}
for (value in [plain, function(a) {}, (a) => a]) {
	meta = getMetadata(value);
	meta.name = listFirst(meta.name, "_");
	outline(meta);
}
for (value in [[], {}, [:], queryNew("a,B", "integer,varchar")]) outline(getMetadata(value));
outline(getMetadata("a").getName() & " " & getMetadata(1.5).name & " " & getMetadata(true).getSimpleName());
function outer() { return new Circle().stack(); }
outline(outer());
function frames() { return callStackGet("string", 0, 1); }
outline(listLast(frames(), "/"));
outline(getFileFromPath(getBaseTemplatePath()));
outline(getFunctionList().keyExists("arrayLen"));
outline(getFunctionData("left").arguments.map((it) => it.name & " " & it.type & " " & it.required));
outline(getBuiltinFunction("uCase")("a"));
</cfscript>
