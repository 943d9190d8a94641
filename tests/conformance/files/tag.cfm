<cfscript>
dir = getCanonicalPath(getTempDirectory()) & createUUID() & "/";
directoryCreate(dir);
function show(label, action) {
    try { var result = action(); result = isNull(result) ? "null" : isSimpleValue(result) ? result : serializeJSON(result); }
    catch (any error) { var result = "error " & error.type; }
    writeOutput(label & ": " & replace(result, dir, "DIR/", "all") & chr(10));
}
function hex(name) { return binaryEncode(fileReadBinary(dir & name), "hex"); }
show("write", () => { file action="write" file=dir & "a" output="é"; return hex("a"); });
show("write bare", () => { file action="write" file=dir & "a" output="é" addNewLine=false charset="iso-8859-1"; return hex("a"); });
show("write binary", () => { file action="write" file=dir & "b" output=binaryDecode("01", "hex"); return hex("b"); });
show("write body", () => { file action="write" file=dir & "b" { writeOutput("x"); } return hex("b"); });
show("write both", () => { file action="write" file=dir & "b" output="y" { writeOutput("x"); } });
show("write nothing", () => { file action="write" file=dir & "b"; return hex("b"); });
show("write no parent", () => { file action="write" file=dir & "p/b" output="y"; });
show("write path", () => { file action="write" file=dir & "p/b" output="y" createPath=true mode="600"; return fileInfo(dir & "p/b").mode & ""; });
show("write conflict", () => { file action="write" file=dir & "a" output="y" nameConflict="error"; });
show("write skip", () => { file action="write" file=dir & "a" output="y" nameConflict="skip"; return hex("a"); });
show("write unique", () => { file action="write" file=dir & "p/b" output="y" nameConflict="makeUnique"; return arrayLen(directoryList(dir & "p")); });
show("write bad conflict", () => { file action="write" file=dir & "a" output="y" nameConflict="x"; });
show("append", () => { file action="append" file=dir & "a" output="z"; return hex("a"); });
show("read", () => { file action="read" file=dir & "a" variable="local.text" charset="iso-8859-1"; return trim(text); });
show("read binary", () => { file action="readBinary" file=dir & "a" variable="local.bytes"; return len(bytes); });
show("read missing", () => { file action="read" file=dir & "none" variable="local.text"; });
show("read no variable", () => { file action="read" file=dir & "a"; });
show("copy", () => { file action="copy" source=dir & "a" destination="c"; return hex("c"); });
show("copy conflict", () => { file action="copy" source=dir & "a" destination="c" nameConflict="error"; });
show("copy missing", () => { file action="copy" source=dir & "none" destination="c"; });
show("rename", () => { file action="rename" source=dir & "c" destination=dir & "d"; return [fileExists(dir & "c"), fileExists(dir & "d")]; });
show("move", () => { file action="move" source=dir & "d" destination=dir & "p"; return hex("p/d"); });
show("info", () => { file action="info" file=dir & "a" variable="local.info"; return info.size; });
show("touch", () => { file action="touch" file=dir & "t"; return fileExists(dir & "t"); });
show("delete", () => { file action="delete" file=dir & "t"; return fileExists(dir & "t"); });
show("delete missing", () => { file action="delete" file=dir & "t"; });
show("bad action", () => { file action="x" file=dir & "t"; });
directoryDelete(dir, true);
</cfscript>
