<cfscript>
// Checking records against rules, with defaults, errors and copies.
function check(required struct record, required struct rules) {
	for (var field in rules) {
		var rule = rules[field];
		var value = record[field] ?: "";
		if ((rule.required ?: false) && !len(value)) throw(type = "Invalid.Missing", message = "#field# is required");
		switch (rule.type) {
			case "number":
				if (!isNumeric(value) || value < (rule?.least ?: 0)) throw(type = "Invalid.Range", message = "#field# is too low");
				break;
			case "code":
				if (!reFindNoCase("^[a-z]{2}-\d+$", value)) throw(type = "Invalid.Code", message = "#field# is no code");
				break;
			default:
				record[field] = left(trim(value), 10);
		}
	}
	return record;
}
rules = [ name: { type: "text", required: true }, age: { type: "number", least: 18 }, code: { type: "code" } ];
blank = { name: "", age: 0, code: "", tags: ["new"] };
accepted = refused = 0;
for (i = 1; i <= 60000; i++) {
	record = duplicate(blank).append({ name: " Person #i# ", age: "#i % 70 + 12#", code: i % 50 ? "ab-#i#" : "none" });
	try {
		accepted += check(record, rules).name.len();
	} catch (Invalid error) {
		refused += len(error.message);
	}
}
writeOutput("#accepted# #refused#");
</cfscript>
