<cfscript>
// Computed keys, after their instructions have been specialised for something else.
function show(value) { writeOutput(value & chr(10)); }
function put(holder, key, value) { holder[key] = value; }
function get(holder, key) { return holder[key] ?: "none"; }
function has(holder, key) { return structKeyExists(holder, key); }
function drop(holder, key) { return structDelete(holder, key); }
function dropMember(holder, key) { holder.delete(key); }
function keysOf(holder) { var seen = []; for (var key in holder) seen.append(key); return seen.toList(); }

for (size in [3, 40]) {
	table = structNew("ordered");
	for (i = 1; i <= size; i++) put(table, "Key" & i, i);
	for (i = 1; i <= size; i += 2) drop(table, "kEY" & i);
	put(table, "KEY2", "again");
	put(table, 7, "seven");
	put(table, "a key that is longer than sixteen bytes", "long");
	put(table, "Ärger", "accent");
	put(table, "a@", "at");
	dropMember(table, "key4");
	show(keysOf(table));
	for (key in ["key1", "key2", "7", 7, "A KEY that is longer than sixteen bytes", "a@", "a`", "A@"]) {
		show("#key#: #has(table, key)# #get(table, key)#");
	}
	show(drop(table, "missing") & " " & drop(table, 7) & " " & has(table, "7") & " " & table.count());
}

// A window that slides far enough to be compacted many times.
window = structNew("ordered");
for (i = 1; i <= 2000; i++) {
	put(window, "id" & i, i);
	if (i > 20) drop(window, "id" & (i - 20));
}
show(keysOf(window));
show(has(window, "id1980") & " " & get(window, "id1981"));

// The key is itself the value that goes.
self = { name: "name" };
for (i = 1; i <= 3; i++) { self.name = "na" & "me"; structDelete(self, self.name); }
show(self.isEmpty());

// Text that is joined into a register again and again must leave earlier results alone.
function labels() {
	var kept = [];
	var byLabel = {};
	for (var i = 999; i <= 1002; i++) {
		var label = "n" & i;
		if (i % 2) kept.append(label);
		show(label & " " & byLabel.keyExists(label) & " " & len(label));
		label = label & "é";
		label = "n" & (i + 1);
		byLabel[label] = i;
	}
	return kept.toList();
}
show(labels());

// Members are added to structs of other kinds by the same instruction.
function fill(holder) { holder.first = 1; holder.second = 2; holder.first = 3; return holder; }
for (i = 1; i <= 40; i++) fill({ pad: i });
show(serializeJSON(fill(["second": 0])));
show(fill({ a: 1, b: 2, c: 3, d: 4, e: 5, f: 6, g: 7, h: 8 }).second);
</cfscript>
