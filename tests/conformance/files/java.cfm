<cfscript>
dir = getCanonicalPath(getTempDirectory()) & createUUID() & "/";
directoryCreate(dir);
function show(label, action) {
    try { var result = action(); result = isNull(result) ? "null" : isSimpleValue(result) ? result : serializeJSON(result); }
    catch (any error) { var result = "error " & error.type; }
    writeOutput(label & ": " & replace(result, dir, "DIR/", "all") & chr(10));
}
function file(path) { return createObject("java", "java.io.File").init(path); }
function path(text) { return createObject("java", "java.nio.file.Paths").get(text, []); }
Files = createObject("java", "java.nio.file.Files");
show("parts", () => ["a/b.txt", "/a//b/", "b", "", "/"].map((text) => { var it = file(text); return [it.getName(), it.getPath(), it.getParent() ?: "null", it.isAbsolute(), it.toString()].toList("|"); }).toList(" "));
show("child", () => createObject("java", "java.io.File").init(file(dir), "x").getAbsolutePath());
show("separators", () => file("a").separator & createObject("java", "java.io.File").pathSeparator);
show("canonical", () => file(dir & "x/../y").getCanonicalPath());
show("create", () => [file(dir & "a").createNewFile(), file(dir & "a").createNewFile(), file(dir & "d/e").mkdir(), file(dir & "d/e").mkdirs(), file(dir & "d/e").mkdirs()]);
show("tests", () => [file(dir & "a").exists(), file(dir & "a").isFile(), file(dir & "a").isDirectory(), file(dir & "a").canRead(), file(dir & "z").canWrite(), file(dir & "z").length(), file(dir & "z").lastModified()]);
show("list", () => [arrayLen(file(dir).list()), file(dir & "d").listFiles()[1].getName(), isNull(file(dir & "a").list())]);
show("as a path", () => { fileWrite(file(dir & "a"), "abc"); return fileRead(file(dir & "a")) & file(dir & "a").length(); });
show("modified", () => { file(dir & "a").setLastModified(86400000); return file(dir & "a").lastModified(); });
show("rename", () => [file(dir & "a").renameTo(file(dir & "b")), file(dir & "a").renameTo(file(dir & "b"))]);
show("delete", () => [file(dir & "d").delete(), file(dir & "d/e").delete(), file(dir & "z").delete()]);
show("path", () => [path("/a/./b/../c").normalize().toString(), path("../a/../../b").normalize().toString(), path("/a/b").resolve("c").toString(), path("/a/b").relativize(path("/a/c/d")).toString(), path("/a/b").getFileName().toString(), path("/a/b").getParent().toString(), path("/a/b").getNameCount(), path("/a/b").startsWith("/a"), path("/a/b").toFile().getName()].toList("|"));
show("joined", () => createObject("java", "java.nio.file.Paths").get("a", ["b", "c"]).toString());
show("files", () => [Files.exists(path(dir & "b"), []), Files.isDirectory(path(dir), []), Files.size(path(dir & "b")), len(Files.readAllBytes(file(dir & "b").toPath())), Files.isSymbolicLink(path(dir & "b"))]);
System = createObject("java", "java.lang.System");
show("properties", () => [System.getProperty("file.separator"), System.getProperty("no.such") ?: "null", System.getProperty("no.such", "x"), asc(System.lineSeparator()), System.getenv("NO_SUCH_NAME") ?: "null"].toList());
show("set property", () => [System.setProperty("a.b", "1") ?: "null", System.setProperty("a.b", "2"), System.getProperties()["a.b"], getSystemPropOrEnvVar("a.b"), System.clearProperty("a.b"), System.getProperty("a.b", "gone")]);
show("no setting", () => getSystemPropOrEnvVar("no.such"));
show("environment", () => System.getenv()["PATH"] == System.getenv("PATH"));
show("identity", () => { var a = {}; return [System.identityHashCode(a) == System.identityHashCode(a), System.identityHashCode(a) == System.identityHashCode({})]; });
show("clocks", () => [System.nanoTime() <= System.nanoTime(), abs(System.currentTimeMillis() - getTickCount()) < 5000]);
show("processors", () => createObject("java", "java.lang.Runtime").getRuntime().availableProcessors() > 0);
directoryDelete(dir, true);
</cfscript>
