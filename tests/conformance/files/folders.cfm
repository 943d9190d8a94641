<cfscript>
dir = getCanonicalPath(getTempDirectory()) & createUUID() & "/";
directoryCreate(dir);
function show(label, action) {
    try { var result = action(); result = isNull(result) ? "null" : isSimpleValue(result) ? result : serializeJSON(result); }
    catch (any error) { var result = "error " & error.type; }
    writeOutput(label & ": " & replace(result, dir, "DIR/", "all") & chr(10));
}
function sorted(names) { return listSort(arrayToList(names), "text"); }
function names(path) { return sorted(directoryList(dir & path, true, "name")); }
show("create", () => directoryCreate(dir & "a/b/c"));
show("create again", () => directoryCreate(dir & "a"));
show("create ignoring", () => directoryCreate(dir & "a", true, true));
show("create no parent", () => directoryCreate(dir & "x/y", false));
for (name in ["a/one.txt", "a/Two.TXT", "a/b/three.cfm", "a/.hidden"]) fileWrite(dir & name, name);
show("create on file", () => directoryCreate(dir & "a/one.txt"));
show("exists", () => [directoryExists(dir), directoryExists(""), directoryExists(dir & "a/one.txt"), directoryExists("../files"), directoryExists("../files", false)]);
show("list", () => sorted(directoryList(dir & "a")));
show("list slash", () => sorted(directoryList(dir & "a/", true)));
show("list dots", () => sorted(directoryList(dir & "a/b/../b")));
show("list names", () => names("a"));
show("list missing", () => directoryList(dir & "none"));
show("list file", () => directoryList(dir & "a/one.txt"));
show("filters", () => ["*.txt", "*.cfm|one*", "t*", "?ne.txt", "!*.txt", "", "*", "*.txt,*.cfm", "*e*.*"].map((filter) => sorted(directoryList(dir & "a", true, "name", filter))));
show("filter function", () => sorted(directoryList(dir & "a", true, "name", (path) => path.endsWith(".txt"))));
show("filter arguments", () => sorted(directoryList(dir & "a", true, "name", (path, type, ext) => type == "directory" || ext == "cfm")));
show("types", () => ["file", "dir", "directory", "all", ""].map((type) => sorted(directoryList(path = dir & "a", listInfo = "name", type = type))));
show("type bad", () => directoryList(path = dir & "a", type = "x"));
show("columns", () => directoryList(dir & "a", false, "query").columnList);
show("query", () => { var rows = []; for (var row in directoryList(dir & "a", true, "query", "", "type desc, name asc")) rows.append([row.name, row.size, row.type, row.attributes, row.directory, isDate(row.dateLastModified)].toList("|")); return rows.toList(chr(10)); });
show("by size", () => queryColumnData(directoryList(dir & "a", true, "query", "*.txt|*.cfm", "size desc, name desc"), "name"));
show("tag names", () => { directory directory=dir & "a" name="local.q" listInfo="name" recurse=true filter="*.cfm,one.*" filterDelimiters=","; return q.columnList & listSort(valueList(q.name), "text"); });
show("tag bad action", () => { directory action="x" directory=dir; });
show("tag create", () => { directory action="create" directory=dir & "m" mode="700"; return directoryInfo(dir & "m").mode & ""; });
show("tag create skip", () => { directory action="create" directory=dir & "m" nameConflict="skip"; });
show("tag copy conflict", () => { directory action="copy" directory=dir & "a" destination=dir & "m" nameConflict="error"; });
show("tag info", () => { directory action="info" directory=dir & "m" name="local.info"; return listSort(structKeyList(info), "textnocase") & info.directoryName; });
show("info file", () => directoryInfo(dir & "a/one.txt"));
show("info missing", () => directoryInfo(dir & "none"));
show("copy", () => { directoryCopy(dir & "a", dir & "c1"); return names("c1"); });
show("copy deep", () => { directoryCopy(dir & "a", "c2", true); return names("c2"); });
show("copy filtered", () => { directoryCopy(dir & "a", dir & "c3", true, "*.cfm"); return names("c3"); });
show("copy no parent", () => directoryCopy(dir & "a", dir & "p/q", true, "", false));
show("copy missing", () => directoryCopy(dir & "none", dir & "q"));
show("rename", () => directoryRename(dir & "c1", "r1") & names("r1"));
show("rename deep", () => directoryRename(dir & "r1", dir & "r/r2"));
show("rename onto", () => directoryRename(dir & "c2", dir & "c3"));
show("rename missing", () => directoryRename(dir & "none", dir & "z"));
show("delete full", () => directoryDelete(dir & "c2"));
show("delete file", () => directoryDelete(dir & "a/one.txt"));
show("delete missing", () => directoryDelete(dir & "none"));
show("delete", () => { directoryDelete(dir & "c2", true); return directoryExists(dir & "c2"); });
show("tag force delete", () => { directory action="forceDelete" directory=dir & "c3"; return directoryExists(dir & "c3"); });
samples = ["", "a", "/", "/a/b.c", "/a/b/", "a\b\c.d", ".", "..", "a/..", "a/b.", "é/ü.x", "c:\x", "a//b"];
show("directory part", () => samples.map((path) => getDirectoryFromPath(path)).toList("|"));
show("file part", () => samples.map((path) => getFileFromPath(path)).toList("|"));
here = getDirectoryFromPath(getCurrentTemplatePath());
show("expand", () => ["a", "./a/", "a\b", "x/../y", "./", "a//b", "../files/z"].map((path) => replace(expandPath(path), here, "HERE/")).toList("|"));
show("expand dot", () => expandPath(".") & "/" == here);
show("expand empty", () => expandPath("") & "/" == here);
show("expand absolute", () => expandPath(dir & "a/") & expandPath(dir & "a/one.txt"));
show("canonical", () => [dir & "a", dir & "a/b/../one.txt", dir & "none/", dir & "none/./x"].map((path) => getCanonicalPath(path)).toList("|"));
show("contract", () => right(contractPath(getCurrentTemplatePath()), 12) & contractPath(dir & "none"));
directoryDelete(dir, true);
</cfscript>
