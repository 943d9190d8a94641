<cfscript>
dir = getCanonicalPath(getTempDirectory()) & createUUID() & "/";
directoryCreate(dir);
function show(label, action) {
    try { var result = action(); result = isNull(result) ? "null" : isSimpleValue(result) ? result : serializeJSON(result); }
    catch (any error) { var result = "error " & error.type; }
    writeOutput(label & ": " & replace(result, dir, "DIR/", "all") & chr(10));
}
show("list", () => { execute name="printf" arguments=["%s|", "a b", "$HOME;*"] variable="local.out" timeout=10; return out; });
show("text", () => { execute name="printf" arguments="%s| 'a b' ""c d"" e" variable="local.out" timeout=10; return out; });
show("in the name", () => { execute name="printf abc" variable="local.out" timeout=10; return out; });
show("to the page", () => { execute name="printf" arguments=["page"] timeout=10; });
show("errors", () => { execute name="ls" arguments=[dir & "none"] variable="local.out" errorVariable="local.err" timeout=10; return [out, len(err) > 0]; });
show("errors uncaught", () => { execute name="ls" arguments=[dir & "none"] variable="local.out" timeout=10; return out; });
show("failure", () => { execute name="false" variable="local.out" timeout=10; return out; });
show("folder", () => { execute name="pwd" directory=dir variable="local.out" timeout=10; return trim(out) & "/"; });
show("to a file", () => { execute name="printf" arguments=["abc"] outputFile=dir & "out" timeout=10; return fileRead(dir & "out"); });
show("too slow", () => { execute name="sleep" arguments=["5"] timeout=0.1 terminateOnTimeout=true; });
show("negative", () => { execute name="true" timeout=-1; });
show("timer", () => { savecontent variable="local.text" { timer label="a" type="inline" unit="second" { writeOutput("x"); } timer label="b" type="comment" {} timer label="c" type="outline" unit="nano" variable="local.took" {} timer label="d" {} } return reReplace(text, "\d+", "N", "all") & isNumeric(took); });
show("timer bad type", () => { timer type="x" {} });
show("timer bad unit", () => { timer unit="x" {} });
show("log bad type", () => writeLog(text = "a", type = "x"));
show("log bad file", () => writeLog(text = "a", file = "a/b"));
directoryDelete(dir, true);
</cfscript>
