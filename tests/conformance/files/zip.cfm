<cfscript>
// cfzip. Lucee has it only as an extension, so these answers come from its manual.
folder = getTempDirectory() & createUUID() & "/";
directoryCreate(folder & "site/css");
fileWrite(folder & "site/index.cfm", "home");
fileWrite(folder & "site/css/é.css", repeatString("style ", 100));
archive = folder & "site/site.zip";

function names() {
	zip action="list" file=archive name="local.entries" attributeCollection=arguments;
	return "[" & valueList(entries.name) & "]";
}
function read(path, password = "") {
	try { zip action="read" file=archive entryPath=path variable="local.text" password=password; }
	catch (any error) { return error.type; }
	return text;
}
function unzipped() {
	var target = folder & createUUID();
	zip action="unzip" file=archive destination=target attributeCollection=arguments;
	return "[" & directoryList(path = target, recurse = true, type = "file").toList().replace(target & "/", "", "all") & "]";
}

zip file=archive source=folder & "site";
writeOutput(names()); // expect: [css/é.css,index.cfm]
writeOutput(isZipFile(archive) & isZipFile(folder & "site/index.cfm") & isZipFile(folder)); // expect: truefalsefalse

// Without `overwrite` it adds, and a name that is there is replaced.
zip file=archive {
	zipparam entryPath="index.cfm" content="new";
	zipparam entryPath="../../up.bin" content=toBinary("AP8=");
	zipparam source=folder & "site" prefix="old" filter="*.cfm,*.zip";
}
writeOutput(names()); // expect: [css/é.css,index.cfm,up.bin,old/index.cfm]
writeOutput(read("index.cfm") & read("/old/index.cfm") & read("missing")); // expect: newhomeapplication
zip action="readBinary" file=archive entryPath="up.bin" variable="bytes";
writeOutput(toBase64(bytes)); // expect: AP8=

writeOutput(names(filter = "*.cfm") & names(recurse = false)); // expect: [index.cfm,old/index.cfm][index.cfm,up.bin]
zip action="list" file=archive name="entries";
writeOutput("#entries.size# #entries.compressedSize < 100# #entries.directory# #entries.type#"); // expect: 600 true css file

writeOutput(unzipped()); // expect: [css/é.css,index.cfm,old/index.cfm,up.bin]
writeOutput(unzipped(entryPath = "css") & unzipped(filter = "*.css", storePath = false)); // expect: [css/é.css][é.css]
zip action="unzip" file=archive destination=folder & "site";
writeOutput(fileRead(folder & "site/index.cfm")); // expect: home
zip action="unzip" file=archive destination=folder & "site" overwrite=true;
writeOutput(fileRead(folder & "site/index.cfm")); // expect: new

zip action="delete" file=archive { zipparam entryPath="old/"; zipparam filter="*.bin"; }
writeOutput(names()); // expect: [css/é.css,index.cfm]

for (cipher in ["aes", "aes128", "standard"]) {
	zip file=archive source=folder & "site/index.cfm" overwrite=true password="secret" encryptionAlgorithm=cipher;
	// Changing the file must not damage the entries that it keeps.
	try { zip file=archive compressionMethod="store" { zipparam entryPath="open.txt" content="open"; } }
	catch (fusor.unsupported error) { writeOutput("refused:"); }
	writeOutput([read("index.cfm", "secret"), read("index.cfm"), read("open.txt")].toList());
}
// expect: new,java.io.IOException,open
// expect: new,java.io.IOException,open
// expect: refused:new,java.io.IOException,application

// A failure leaves the file as it was.
try { zip file=archive overwrite=true source=folder & "missing"; } catch (any error) { writeOutput(names()); } // expect: [index.cfm]
directoryDelete(folder, true);
zipparam content="alone"; // expect error: application
</cfscript>
