<cfscript>
// Matching addresses against a table of routes, and reading their query strings.
function route(required string verb, required string pattern, required string action) {
	var names = reMatch(":[a-z]+", pattern).map((name) => removeChars(name, 1, 1));
	return { verb: verb, names: names, action: action, regex: "^" & reReplace(pattern, ":[a-z]+", "([^/]+)", "all") & "/?$" };
}
function dispatch(required array routes, required string verb, required string address) {
	var path = listFirst(address, "?");
	var params = {};
	for (var pair in listToArray(listRest(address, "?"), "&")) {
		params[listFirst(pair, "=")] = urlDecode(listRest(pair, "="));
	}
	for (var candidate in routes) {
		if (candidate.verb != verb) continue;
		var found = reFindNoCase(candidate.regex, path, 1, true);
		if (found.pos[1] == 0) continue;
		for (var i = 1; i <= arrayLen(candidate.names); i++) {
			params[candidate.names[i]] = mid(path, found.pos[i + 1], found.len[i + 1]);
		}
		return { action: candidate.action, params: params };
	}
	return { action: "missing", params: params };
}
routes = [
	route("GET", "/users", "users.list"),
	route("GET", "/users/:id", "users.show"),
	route("POST", "/users/:id", "users.save"),
	route("GET", "/users/:id/orders/:order", "orders.show"),
	route("GET", "/blog/:year/:slug", "blog.post"),
	route("DELETE", "/orders/:order", "orders.cancel")
];
hits = structNew("ordered");
values = 0;
for (n = 1; n <= 30000; n++) {
	switch (n % 6) {
		case 0: address = "/users?page=#n % 9#&sort=last%20name"; break;
		case 1: case 2: address = "/Users/#n#"; break;
		case 3: address = "/users/#n#/orders/A#n * 3#?format=json"; break;
		case 4: address = "/blog/2024/post-number-#n#/"; break;
		default: address = "/images/logo#n % 4#.png";
	}
	result = dispatch(routes, n % 6 == 2 ? "POST" : "GET", address);
	hits[result.action] = (hits[result.action] ?: 0) + 1;
	for (key in result.params) values += len(result.params[key]);
}
writeOutput(serializeJSON(hits) & " " & values);
</cfscript>
