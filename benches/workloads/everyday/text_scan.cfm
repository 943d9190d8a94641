<cfscript>
// Walking text one character at a time, with member functions.
function slug(title) {
	var result = "";
	for (var i = 1; i <= title.len(); i++) {
		var letter = title.mid(i, 1).lCase();
		if ((letter >= "a" && letter <= "z") || find(letter, "0123456789")) result &= letter;
		else if (result.len() && result.right(1) != "-") result &= "-";
	}
	return result;
}
function shift(text, by) {
	var letters = [];
	for (var i = 1; i <= len(text); i++) arrayAppend(letters, chr((asc(mid(text, i, 1)) + by) % 95 + 32));
	return arrayToList(letters, "");
}
checksum = 0;
for (n = 1; n <= 10000; n++) {
	text = slug("The Quick, Brown Fox: chapter #n# (of many) -- revised!");
	checksum += len(text) + asc(right(shift(text, n), 1)) + listLen(text, "-");
}
writeOutput(checksum);
</cfscript>
