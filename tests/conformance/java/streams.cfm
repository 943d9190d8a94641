<cfscript>
// Java's streams, readers and writers, and properties files.
include "../support/probe.cfm";

function java(name) { return createObject("java", "java." & name); }
path = getTempFile(getTempDirectory(), "streams");
one("a chain of writers", () => {
	var file = java("io.BufferedWriter").init(java("io.OutputStreamWriter").init(java("io.FileOutputStream").init(path), "UTF-16LE"));
	file.write("é");
	file.newLine();
	file.append("a").append("b");
	file.close();
	return fileReadBinary(path);
});
one("appending", () => {
	fileWrite(path, "a");
	var file = java("io.PrintWriter").init(java("io.FileWriter").init(path, true));
	file.println("b");
	file.close();
	return fileRead(path);
});
row("lines", (text) => {
	fileWrite(path, text, "UTF-8");
	var file = java("io.BufferedReader").init(java("io.InputStreamReader").init(java("io.FileInputStream").init(path), "UTF-8"));
	var lines = [];
	for (var next = file.readLine(); !isNull(local.next); next = file.readLine()) lines.append(next);
	file.close();
	return lines;
}, ["", "é", "a#chr(13)##chr(10)#b#chr(13)##chr(13)#c#chr(10)#"]);
fileDelete(path);
one("a missing file", () => java("io.FileInputStream").init(path));
one("gzip", () => {
	var bytes = java("io.ByteArrayOutputStream").init();
	var packer = java("util.zip.GZIPOutputStream").init(bytes);
	packer.write(repeatString("ab", 500).getBytes());
	packer.close();
	var unpacked = java("util.zip.GZIPInputStream").init(java("io.ByteArrayInputStream").init(bytes.toByteArray())).readAllBytes();
	return [bytes.size() < 100, toString(unpacked) == repeatString("ab", 500)];
});
row("properties", (text) => {
	var all = java("util.Properties").init();
	all.load(java("io.StringReader").init(text.replace("~", chr(10), "all")));
	return all;
}, ["a=1~ b : two words ~c 3~d", "## no~! no\~a\ b\=c==\u00e9\t", "a=one\~   two\\~b=", "a=\u00zz"]);
one("a matcher's region", () => {
	var found = java("util.regex.Pattern").compile("^a|b$|c").matcher("céacbb").region(2, 5);
	var starts = [];
	while (found.find()) starts.append(found.start());
	return [starts, found.reset().find(), found.start()];
});
one("a map without init", () => { var map = java("util.LinkedHashMap"); map["a"] = 1; return map.size(); });
one("a range", () => java("util.stream.IntStream").rangeClosed(1, 4).sum());
</cfscript>
