<cfscript>
dir = getCanonicalPath(getTempDirectory()) & createUUID() & "/";
directoryCreate(dir);
function show(label, action) {
    try { var result = action(); result = isNull(result) ? "null" : isSimpleValue(result) ? result : serializeJSON(result); }
    catch (any error) { var result = "error " & error.type; }
    writeOutput(label & ": " & replace(result, dir, "DIR/", "all") & chr(10));
}
function hex(name) { return binaryEncode(fileReadBinary(dir & name), "hex"); }
show("write", () => fileWrite(dir & "a.txt", "héllo"));
show("read", () => fileRead(dir & "a.txt"));
show("read latin", () => fileRead(dir & "a.txt", "iso-8859-1"));
show("read named", () => fileRead(file = dir & "a.txt", charsetOrBufferSize = "utf-8"));
show("read missing", () => fileRead(dir & "none.txt"));
show("read folder", () => fileRead(dir));
show("read array", () => fileRead([]));
show("read binary missing", () => fileReadBinary(dir & "none.txt"));
show("read backslashes", () => fileRead(replace(dir, "/", "\", "all") & "a.txt"));
show("write number", () => { fileWrite(dir & "n.txt", 1.50); return hex("n.txt"); });
show("write empty", () => { fileWrite(dir & "n.txt", ""); return len(fileRead(dir & "n.txt")); });
show("write binary", () => { fileWrite(dir & "n.txt", binaryDecode("00FF10", "hex")); return hex("n.txt"); });
show("write latin", () => { fileWrite(dir & "n.txt", "é€", "iso-8859-1"); return hex("n.txt"); });
show("write utf-16", () => { fileWrite(dir & "n.txt", "é", "utf-16"); return hex("n.txt") & fileRead(dir & "n.txt", "utf-16"); });
show("write struct", () => fileWrite(dir & "s.txt", {}));
show("write bad charset", () => fileWrite(dir & "s.txt", "x", "nope"));
show("write no parent", () => fileWrite(dir & "no/s.txt", "x"));
show("write folder", () => fileWrite(dir, "x"));
show("bom utf-8", () => { fileWrite(dir & "b.txt", binaryDecode("EFBBBF6162", "hex")); return len(fileRead(dir & "b.txt")); });
show("bom beats charset", () => len(fileRead(dir & "b.txt", "iso-8859-1")));
show("bom utf-16le", () => { fileWrite(dir & "b.txt", binaryDecode("FFFE61006200", "hex")); return fileRead(dir & "b.txt"); });
show("bom utf-16be", () => { fileWrite(dir & "b.txt", binaryDecode("FEFF00610062", "hex")); return fileRead(dir & "b.txt"); });
show("append new", () => { fileAppend(dir & "c.txt", "a"); fileAppend(dir & "c.txt", "é", "iso-8859-1"); return hex("c.txt"); });
show("append no parent", () => fileAppend(dir & "no/s.txt", "x"));
show("write line", () => { fileWriteLine(dir & "c.txt", "a"); return hex("c.txt"); });
show("exists", () => [fileExists(dir & "a.txt"), fileExists(dir), fileExists(""), fileExists(dir & "none"), fileExists("contents.cfm"), fileExists("contents.cfm", false)]);
show("copy", () => { fileCopy(dir & "a.txt", dir & "copy.txt"); return fileRead(dir & "copy.txt"); });
show("copy bare name", () => { fileCopy(dir & "a.txt", "bare.txt"); return fileRead(dir & "bare.txt"); });
show("copy into folder", () => { directoryCreate(dir & "sub"); fileCopy(dir & "a.txt", dir & "sub"); return fileRead(dir & "sub/a.txt"); });
show("copy over", () => { fileCopy(dir & "c.txt", dir & "copy.txt"); return hex("copy.txt"); });
show("copy missing", () => fileCopy(dir & "none", dir & "x"));
show("copy folder", () => fileCopy(dir & "sub", dir & "x"));
show("copy no parent", () => fileCopy(dir & "a.txt", dir & "no/x"));
show("copy no target", () => fileCopy(dir & "a.txt", ""));
show("move", () => { fileMove(dir & "bare.txt", "moved.txt"); return [fileExists(dir & "bare.txt"), fileRead(dir & "moved.txt")]; });
show("move onto itself", () => { fileMove(dir & "moved.txt", dir & "moved.txt"); return fileRead(dir & "moved.txt"); });
show("move missing", () => fileMove(dir & "none", dir & "x"));
show("move no parent", () => fileMove(dir & "moved.txt", dir & "no2/x"));
show("delete", () => { fileDelete(dir & "copy.txt"); return fileExists(dir & "copy.txt"); });
show("delete missing", () => fileDelete(dir & "copy.txt"));
show("delete full folder", () => fileDelete(dir & "sub"));
show("touch no parent", () => fileTouch(dir & "u/t.txt", false));
show("mode", () => { fileSetAccessMode(dir & "a.txt", "640"); return fileInfo(dir & "a.txt").mode & ""; });
show("mode bad", () => fileSetAccessMode(dir & "a.txt", "999"));
show("mode missing", () => fileSetAccessMode(dir & "none", "644"));
show("attribute", () => { fileSetAttribute(dir & "a.txt", "readOnly"); return fileInfo(dir & "a.txt").mode & ""; });
show("attribute bad", () => fileSetAttribute(dir & "a.txt", "x"));
show("modified", () => { fileSetLastModified(dir & "a.txt", createDateTime(2020, 1, 2, 3, 4, 5)); return getFileInfo(dir & "a.txt").lastModified; });
show("modified missing", () => fileSetLastModified(dir & "none", now()));
show("info keys", () => listSort(structKeyList(getFileInfo(dir & "a.txt")), "textnocase"));
show("info", () => ["name", "path", "size", "type", "canRead", "canWrite", "isHidden", "scheme"].map((key) => getFileInfo(dir & "a.txt")[key]).toList());
show("info folder", () => getFileInfo(dir & "sub/").type & getFileInfo(dir & "sub/").name);
show("info missing", () => getFileInfo(dir & "none"));
show("fileInfo keys", () => listSort(structKeyList(fileInfo(dir & "a.txt")), "textnocase"));
show("fileInfo", () => ["name", "path", "size", "type", "read", "write", "execute", "attributes", "checksum"].map((key) => fileInfo(dir & "a.txt")[key]).toList());
show("fileInfo folder", () => fileInfo(dir));
show("fileInfo missing", () => fileInfo(dir & "none"));
show("mime text", () => fileGetMimeType(dir & "a.txt"));
show("mime by name", () => ["a.json", "a.PNG", "a.html", "a.pdf", "a.css", "a.csv", "a.xml", "a.zip", "a.jpg", "a.js"].map((name) => fileGetMimeType(dir & "x" & name, false)).toList());
show("mime missing", () => fileGetMimeType(dir & "none.txt"));
show("mime by content", () => { fileWrite(dir & "p.txt", binaryDecode("89504E470D0A1A0A0000000D49484452", "hex")); return fileGetMimeType(dir & "p.txt"); });
show("temp file", () => { var path = getTempFile(dir, "pre", "txt"); return [fileExists(path), left(getFileFromPath(path), 3), right(path, 4), right(getTempFile(dir, ""), 4)]; });
show("temp file missing", () => getTempFile(dir & "none", "pre"));
fileWrite(dir & "a.ini", "; note#chr(10)#[Main]#chr(13)##chr(10)#Name = Ada = 1#chr(10)#b=#chr(10)#[other]#chr(10)#x=1");
show("ini", () => [getProfileString(dir & "a.ini", "MAIN", "name"), getProfileString(dir & "a.ini", "main", "none"), getProfileString(dir & "none.ini", "a", "b")]);
show("ini sections", () => getProfileSections(dir & "a.ini").main & ";" & getProfileSections(dir & "a.ini").other);
show("ini sections missing", () => getProfileSections(dir & "none.ini"));
show("ini set", () => { setProfileString(dir & "a.ini", "main", "b", "2"); setProfileString(dir & "a.ini", "new", "c", "3"); return getProfileString(dir & "a.ini", "main", "b") & getProfileString(dir & "a.ini", "new", "c"); });
directoryDelete(dir, true);
</cfscript>
