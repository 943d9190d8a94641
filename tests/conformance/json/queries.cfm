<cfscript>
// Queries in each JSON layout, and back.
function say(value) { writeOutput(value & chr(10)); }
people = queryNew("id,fullName", "integer,varchar", [[1, "Ada"], [2, nullValue()]]);
for (layout in ["row", "column", "struct", true, false]) say(serializeJSON(people, layout));
say(serializeJSON(people));
say(serializeJSON(queryNew("a")) & serializeJSON(queryNew("a"), true) & serializeJSON(queryNew("a"), "struct"));
say(serializeJSON(var = people, compact = false));
for (layout in ["row", "column", "struct"]) {
	text = serializeJSON({ "nested": [people] }, layout);
	back = deserializeJSON(text, false).nested[1];
	say(isQuery(deserializeJSON(text).nested[1]) & " " & isQuery(back) & " " & serializeJSON(back));
}
say(isQuery(deserializeJSON('{"COLUMNS":["a"],"DATA":[[1,2]]}', false)));
say(isQuery(deserializeJSON('{"COLUMNS":["a"],"DATA":[],"more":1}', false)));
say(serializeJSON(deserializeJSON('{"COLUMNLIST":"a, b","RECORDCOUNT":1,"DATA":{"a":[1],"b":[2]}}', false)));
</cfscript>
