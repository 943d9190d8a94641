<cfscript>
// Calls and returns, after their instructions have been specialised for something else.
function show(value) { writeOutput(value & chr(10)); }
function forwards(a, b, c = "c") { return "#a#/#b#/#c#"; }
function backwards(c = "C", b, a) { var extra = "!"; return "#a#/#b#/#c##extra#"; }
function lacking(a) { return a & "/" & b; }
function byName(callee) { return callee(b = "b" & 1, a = [1].len()); }
for (round = 1; round <= 3; round++) {
	for (callee in [forwards, forwards, backwards, lacking, (b, a) => a & "+" & b]) show(byName(callee));
}

function typed(required numeric n, required string s, required array list, any rest) { return n & s & list.len(); }
for (given in [[1, "a", []], [2, "b", [1]], [3, "c", []], ["4", 5, [1, 2]], ["x", "d", []], [6, [], []], [7, "e", "f"]]) {
	try {
		show(typed(given[1], given[2], given[3], 0));
	} catch (expression error) {
		show("refused " & serializeJSON(given));
	}
}

// A function that nothing else holds ends while its result is one of its own variables.
function vanishing() {
	variables.once = function(n) { var made = [n]; structDelete(variables, "once"); return made; };
	return once(5)[1];
}
show(vanishing() + vanishing() + vanishing());

// Callbacks with fewer, and with more, parameters than they are given.
show([3, 1, 2].map(() => 0).toList());
show([3, 1, 2].map((item, position, all, more) => item & position & all.len() & isNull(more)).toList());

function remainder(number) { return number % 7; }
for (number in [0, 6, 7, 48, 49, 50, 7.5, 2 ^ 51 - 1, 2 ^ 51, 2 ^ 53 - 1, -1, -7.5, "15"]) show(remainder(number));

function isLate(text) { return text >= "m" ? "late" : "early"; }
function isBig(text) { if (text > "9") return "big"; return "small"; }
for (text in ["a", "z", "M", "", "10", "8", 11, "ma"]) show(isLate(text) & " " & isBig(text));

function filled(count) {
	var list = [];
	for (var i = 1; i <= count; i++) list[i] = i;
	for (var position in [1, count + 1, count + 3]) list[position] = 0;
	return serializeJSON(list);
}
show(filled(4));
</cfscript>
