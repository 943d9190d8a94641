<cfscript>
// Turning a light markup into HTML, a line at a time, with a table of contents.
function slug(title) {
	return lCase(reReplace(reReplace(trim(title), "[^\w\s]", "", "all"), "\s+", "-", "all"));
}
function inline(text) {
	text = htmlEditFormat(text);
	if (find("**", text)) text = reReplace(text, "\*\*(.+?)\*\*", "<b>\1</b>", "all");
	if (text contains "](") text = reReplace(text, "\[([^\]]+)\]\(([^)]+)\)", '<a href="\2">\1</a>', "all");
	return replace(text, " -- ", " &ndash; ", "all");
}
function toHtml(source) {
	var html = "";
	var contents = "";
	var inList = false;
	for (var line in listToArray(source, chr(10))) {
		var isItem = left(line, 2) == "- ";
		if (isItem != inList) html &= isItem ? "<ul>" : "</ul>";
		inList = isItem;
		if (isItem) {
			html &= "<li>" & inline(removeChars(line, 1, 2)) & "</li>";
		} else if (left(line, 1) == "=") {
			var level = len(spanIncluding(line, "="));
			var title = right(line, len(line) - level);
			html &= '<h#level# id="#slug(title)#">#inline(title)#</h#level#>';
			contents = listAppend(contents, slug(title));
		} else {
			html &= "<p>#inline(line)#</p>";
		}
	}
	return { html: html, sections: listLen(contents) };
}
source = "";
for (i = 1; i <= 40; i++) {
	source &= repeatString("=", i % 3 + 1) & " Part #i#: tea, coffee & more" & chr(10);
	source &= "Boil the water -- then **wait** for #i# minutes before you pour it." & chr(10);
	source &= "A plain sentence follows, with nothing in it that needs any change." & chr(10);
	for (j = 1; j <= 3; j++) source &= "- See [step #j#](/steps/#i#/#j#) for <details>" & chr(10);
}
size = 0;
for (pass = 1; pass <= 250; pass++) {
	page = toHtml(source);
	size += len(page.html) + page.sections;
}
writeOutput(size);
</cfscript>
