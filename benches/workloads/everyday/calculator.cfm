<cfscript>
// A formula language for a price list: a tokeniser, a recursive parser, and a walk over the tree.
function tokensOf(formula) {
	var tokens = [];
	var word = "";
	for (var i = 1; i <= len(formula) + 1; i++) {
		var letter = mid(formula & " ", i, 1);
		if (find(letter, "+-*/() ")) {
			if (len(word)) arrayAppend(tokens, word);
			if (letter != " ") arrayAppend(tokens, letter);
			word = "";
		} else {
			word &= letter;
		}
	}
	return tokens;
}
function parseTerm(state) {
	var token = state.tokens[state.at++];
	if (token != "(") return isNumeric(token) ? { type: "number", value: token } : { type: "name", value: token };
	var inner = parseLevel(state, 1);
	state.at++;
	return inner;
}
function parseLevel(state, level) {
	if (level > 2) return parseTerm(state);
	var node = parseLevel(state, level + 1);
	while (state.at <= arrayLen(state.tokens) && listFind(level == 1 ? "+,-" : "*,/", state.tokens[state.at])) {
		node = { type: state.tokens[state.at++], first: node, second: parseLevel(state, level + 1) };
	}
	return node;
}
function valueOf(node, names) {
	switch (node.type) {
		case "number": return node.value;
		case "name": return names[node.value];
		case "+": return valueOf(node.first, names) + valueOf(node.second, names);
		case "-": return valueOf(node.first, names) - valueOf(node.second, names);
		case "*": return valueOf(node.first, names) * valueOf(node.second, names);
		default: return valueOf(node.first, names) / valueOf(node.second, names);
	}
}
total = 0;
for (item = 1; item <= 4000; item++) {
	tree = parseLevel({ tokens: tokensOf("(cost + #item % 20# * weight) * (100 + margin) / 100 - #item % 5#"), at: 1 }, 1);
	for (margin = 5; margin <= 50; margin += 5) total += int(valueOf(tree, { cost: item, weight: 1.5, margin: margin }));
}
writeOutput(total);
</cfscript>
