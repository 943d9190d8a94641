<cfscript>
dir = getCanonicalPath(getTempDirectory()) & createUUID() & "/";
directoryCreate(dir);
function show(label, action) {
    try { var result = action(); result = isNull(result) ? "null" : isSimpleValue(result) ? result : serializeJSON(result); }
    catch (any error) { var result = "error " & error.type; }
    writeOutput(label & ": " & replace(result, dir, "DIR/", "all") & chr(10));
}
path = dir & "a.txt";
fileWrite(path, "oné#chr(13)##chr(10)#two#chr(13)##chr(10)##chr(10)#four#chr(13)#five");
show("lines", () => { var f = fileOpen(path); var lines = []; while (!fileIsEOF(f)) lines.append(fileReadLine(f)); fileClose(f); return lines; });
show("keys", () => listSort(structKeyList(fileOpen(path)), "textnocase"));
show("fields", () => { var f = fileOpen(path); var open = f.status; fileClose(f); return [open, f.status, f.mode, f.name, f.size, f.path & "/"]; });
show("is file", () => [isFileObject(fileOpen(path)), isFileObject(path), isFileObject({})]);
show("past the end", () => { var f = fileOpen(path); for (var i = 1; i <= 6; i++) fileReadLine(f); });
show("read some", () => { var f = fileOpen(path); return [fileRead(f, 3), len(fileRead(f, 100)), fileIsEOF(f)]; });
show("read at end", () => { var f = fileOpen(path); fileRead(f, 100); return fileRead(f, 1); });
show("read whole", () => len(fileRead(fileOpen(path))));
show("read closed", () => { var f = fileOpen(path); fileReadLine(f); fileClose(f); return fileReadLine(f); });
show("read binary", () => { var f = fileOpen(path, "readBinary"); return [f.mode, binaryEncode(fileRead(f, 3), "hex"), fileIsEOF(f)]; });
show("binary line", () => fileReadLine(fileOpen(path, "readBinary")));
show("seek", () => { var f = fileOpen(path, "read", "utf-8", true); fileSeek(f, 6); var a = fileRead(f, 1); fileSkipBytes(f, 1); return a & fileReadLine(f); });
show("seek negative", () => fileSeek(fileOpen(path, "read", "utf-8", true), -1));
show("seek unseekable", () => fileSeek(fileOpen(path), 1));
show("write to reader", () => fileWrite(fileOpen(path), "x"));
show("open missing", () => fileOpen(dir & "none"));
show("open bad mode", () => fileOpen(path, "x"));
show("close text", () => fileClose(path));
show("line of text", () => fileReadLine(path));
show("write", () => { var f = fileOpen(dir & "w.txt", "write", "iso-8859-1"); fileWrite(f, "é"); fileWriteLine(f, 1); fileAppend(f, "z"); fileClose(f); return binaryEncode(fileReadBinary(f), "hex"); });
show("append", () => { var f = fileOpen(dir & "w.txt", "append"); fileWrite(f, binaryDecode("00", "hex")); fileClose(f); return f.mode & binaryEncode(fileReadBinary(f), "hex"); });
show("read a writer", () => fileReadLine(fileOpen(dir & "w.txt", "append")));
show("write seekable", () => { fileWrite(dir & "s.txt", "123"); var f = fileOpen(file = dir & "s.txt", mode = "write", seekable = true); fileSeek(f, 2); fileWrite(f, 45); fileClose(f); return fileRead(dir & "s.txt"); });
show("loop", () => { var lines = []; loop file=path item="local.line" { lines.append(line); } return lines; });
show("loop index", () => { var lines = []; loop file=path index="local.line" startLine=2 endLine=4 { lines.append(line); } return lines; });
show("loop both", () => { var lines = []; loop file=path index="local.i" item="local.line" startLine=2 { lines.append(i & line); } return lines; });
show("loop characters", () => { var parts = []; loop file=path item="local.part" characters=8 { parts.append(len(part)); } return parts; });
show("loop break", () => { loop file=path item="local.line" charset="iso-8859-1" { break; } return line; });
show("loop missing", () => { loop file=dir & "none" item="local.line" { } });
directoryDelete(dir, true);
</cfscript>
