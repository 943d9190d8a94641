<cfscript>
// Reading a web server's log: regular expressions with groups, query strings, and totals by hour.
paths = ["/", "/products", "/products/42", "/cart", "/search", "/img/logo.png"];
agents = ["Mozilla/5.0 (Windows NT 10.0)", "curl/8.4.0", "Googlebot/2.1"];
lines = [];
for (i = 1; i <= 4000; i++) {
	stamp = dateTimeFormat(dateAdd("s", i * 19, createDate(2025, 3, 1)), "yyyy-mm-dd HH:nn:ss");
	query = i % 3 ? "" : "?q=#urlEncodedFormat('blue shoes ' & i % 9)#&page=#i % 4 + 1#";
	lines.append('10.0.#i % 7#.#i % 200# [#stamp#] "GET #paths[i % 6 + 1]##query#" #i % 23 ? 200 : 404# #i * 37 % 5000# "#agents[i % 3 + 1]#"');
}
function parseLine(line) {
	var found = reFind('^(\S+) \[([^\]]+)\] "(\w+) ([^"]*)" (\d+) (\d+) "([^"]*)"', line, 1, true);
	var parts = [];
	for (var n = 2; n <= arrayLen(found.pos); n++) arrayAppend(parts, mid(line, found.pos[n], found.len[n]));
	var hit = { address: parts[1], at: parseDateTime(parts[2]), path: listFirst(parts[4], "?"), status: parts[5], bytes: parts[6], params: {} };
	hit.isBot = findNoCase("bot", parts[7]) > 0;
	for (var pair in listToArray(listRest(parts[4], "?"), "&")) hit.params[listFirst(pair, "=")] = urlDecode(listLast(pair, "="));
	return hit;
}
checksum = 0;
for (pass = 1; pass <= 8; pass++) {
	hours = {};
	for (line in lines) {
		hit = parseLine(line);
		if (hit.isBot && hit.status != 200) continue;
		key = hour(hit.at);
		if (!structKeyExists(hours, key)) hours[key] = { hits: 0, bytes: 0, visitors: {} };
		hours[key].hits++;
		hours[key].bytes += hit.bytes + len(hit.params.q ?: "");
		hours[key].visitors[hit.address] = true;
	}
	for (key in hours) checksum += hours[key].hits + hours[key].bytes + structCount(hours[key].visitors);
}
writeOutput(checksum);
</cfscript>
