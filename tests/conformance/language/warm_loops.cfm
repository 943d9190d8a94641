<cfscript>
// Each piece runs often enough to be specialised, and then meets something that its form did not expect.
function say(label, value) { writeOutput(label & ": " & value & chr(10)); }

level = "page";
function tabled(given) {
	var seen = "";
	for (var i = 1; i <= 9; i++) {
		if (i == 4) arguments["level"] = "argument";
		if (i == 6) local["level"] = "local";
		if (i == 8) structDelete(local, "level");
		level &= i;
		given += i;
		seen = listAppend(seen, level);
	}
	return seen & " " & arguments.given;
}
say("names in tables", tabled(0) & " " & variables.level);

function shadowed() {
	var rows = queryNew("title", "varchar", [["column"]]);
	var seen = "";
	for (var i = 1; i <= 5; i++) {
		evaluate("1");
		loop query=rows { seen &= title & ","; }
		seen &= title & ";";
		if (i == 3) local["title"] = "local";
	}
	return seen;
}
title = "page";
say("names in a query loop", shadowed());

joined = [];
for (head in ["", "a", "abcdefgh", "abcdefghijklmno", "abcdefghijklmnop", "é"]) {
	for (tail in [0, 7, 99999999, 100000000, -1, 2.5, "Z", "ü", true]) joined.append(head & tail & len(head & tail));
}
say("joins", joined.toList(" "));

keyed = {};
others = {};
for (i = 1; i <= 40; i++) {
	key = "Key" & i;
	keyed[key] = i;
	others["key" & (41 - i)] = -i;
	if (i % 3 == 0) structDelete(keyed, "KEY" & (i - 1));
}
total = 0;
for (key in others) total += others[key] + (keyed[key] ?: 100) * 2 + others[key];
say("one key in two structs", total & " " & keyed.count());

orders = "";
for (a in ["apple", "APPLE", "apples", "applesauce and cream", "APPLESAUCE AND custard", "10", "9", "1"]) {
	for (b in ["Apple", "applesauce and Cream", "9.0", "YES"]) orders &= a == b ? "=" : (a < b ? "<" : ">");
}
say("comparisons", orders);

outcomes = "";
for (count in [1, 2, 3, "x", 4, 0, 5]) {
	try { outcomes &= left("abcdef", count) & "abcdef".right(count) & " "; } catch (any error) { outcomes &= error.type & " "; }
}
say("builtins that fail", outcomes);

savecontent variable="written" { for (i = 1; i <= 9000; i++) { writeOutput("<b>"); writeOutput(i); writeOutput(i % 2 ? "é" : " and a rather longer piece"); } }
say("output", len(written) & " " & hash(written));
say("escapes", htmlEditFormat(repeatString('<a href="x">&', 7)) & urlEncodedFormat(repeatString("a b/", 9)) & xmlFormat("plain"));
</cfscript>
