<cfscript>
// compress and extract, in every format.
include "../support/probe.cfm";
folder = getTempDirectory() & createUUID() & "/";
directoryCreate(folder & "site/css");
fileWrite(folder & "site/index.cfm", "home");
fileWrite(folder & "site/css/" & repeatString("long", 30) & ".css", repeatString("style ", 100));
fileWrite(folder & "empty.txt", "");
function roundTrip(format, sources, withBase = true) {
	var target = folder & createUUID();
	directoryCreate(target);
	compress(format, listMap(sources, (name) => folder & name), target & ".packed", withBase);
	extract(format, target & ".packed", target);
	var files = directoryList(path = target, recurse = true, type = "file").sort("text");
	return files.map((path) => replace(path, target, "").left(20) & ":" & len(fileRead(path)));
}
grid("folders", (format, sources) => roundTrip(format, sources), ["zip", "tar", "TGZ", "tbz", "rar"], ["site", "site/index.cfm", "site/css,empty.txt", "missing"]);
row("without the base", (format) => roundTrip(format, "site", false), ["zip", "tgz"]);
grid("one file", (format, name) => {
	compress(format, folder & name, folder & "one.packed");
	extract(format, folder & "one.packed", folder & "one.txt");
	return fileRead(folder & "one.txt");
}, ["gzip", "bzip2"], ["site/index.cfm", "empty.txt"]);
one("a folder in a gzip", () => compress("gzip", folder & "site", folder & "site.gz"));
one("into a missing folder", () => compress("zip", folder & "site", folder & "missing/site.zip"));
directoryDelete(folder, true);
</cfscript>
