<cfscript>
// Merging layers of settings from JSON, filling in their placeholders, and flattening the result.
struct function merge(required struct base, required struct overrides) {
	var merged = duplicate(arguments.base);
	for (var key in arguments.overrides) {
		var value = arguments.overrides[key];
		var isNested = isStruct(value) && structKeyExists(merged, key) && isStruct(merged[key]);
		merged[key] = isNested ? merge(merged[key], value) : value;
	}
	return merged;
}
struct function flatten(required struct source, string prefix = "", struct into = {}) {
	structEach(source, function(key, value) {
		var path = listAppend(prefix, key, ".");
		if (isStruct(value)) flatten(value, path, into);
		else into[path] = isArray(value) ? arrayToList(value) : value;
	});
	return into;
}
string function expand(required string text, required struct values) {
	var start = find("${", text);
	while (start > 0) {
		var name = mid(text, start + 2, find("}", text, start) - start - 2);
		text = replace(text, "${#name#}", values[name], "all");
		start = find("${", text);
	}
	return text;
}
defaults = deserializeJSON('{"app":{"name":"shop","locales":["en","de","fr"],"debug":false},
	"database":{"host":"localhost","port":5432,"pool":{"least":1,"most":10},"address":"${database.host}:${database.port}/${app.name}"},
	"mail":{"from":"${app.name}@example.com","retries":3},"cache":{"minutes":60,"prefix":"${app.name}-${tenant}"},"tenant":"none"}');
total = 0;
for (n = 1; n <= 4000; n++) {
	layer = deserializeJSON('{"tenant":"t#n#","database":{"host":"db#n % 7#","pool":{"most":#n % 50#}},"mail":{"retries":#n % 5#}}');
	flat = flatten(merge(defaults, layer));
	names = structKeyArray(flat);
	arraySort(names, "textnocase");
	for (name in names) {
		total += isNumeric(flat[name]) ? flat[name] : len(expand(flat[name], flat));
	}
}
writeOutput(total & " " & arrayToList(names, " "));
</cfscript>
