<cfscript>
// Nested arrays, a queue and a table of distances, at page level and in a function.
function distance(a, b) {
	var rows = arrayNew(2);
	for (var i = 0; i <= len(a); i++) rows[i + 1][1] = i;
	for (var j = 0; j <= len(b); j++) rows[1][j + 1] = j;
	for (i = 1; i <= len(a); i++) {
		for (j = 1; j <= len(b); j++) {
			var cost = mid(a, i, 1) == mid(b, j, 1) ? 0 : 1;
			rows[i + 1][j + 1] = min(min(rows[i][j + 1] + 1, rows[i + 1][j] + 1), rows[i][j] + cost);
		}
	}
	return rows[len(a) + 1][len(b) + 1];
}
total = 0;
for (n = 1; n <= 1500; n++) total += distance("interpretation#n#", "implementations#n * 7#");
size = 200;
seen = { "1,1": 0 };
queue = [{ x: 1, y: 1 }];
while (!arrayIsEmpty(queue)) {
	cell = queue[1];
	arrayDeleteAt(queue, 1);
	for (step in [[0, 1], [1, 0], [0, -1], [-1, 0]]) {
		x = cell.x + step[1];
		y = cell.y + step[2];
		if (x < 1 || y < 1 || x > size || y > size || (x * 7 + y * 13) % 11 == 0 || seen.keyExists("#x#,#y#")) continue;
		seen["#x#,#y#"] = seen["#cell.x#,#cell.y#"] + 1;
		queue.append({ x: x, y: y });
	}
}
writeOutput("#total# #seen.count()#");
</cfscript>
