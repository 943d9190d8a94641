<cfscript>
// Times SQL statements over a million rows. It runs unchanged on Fusor, Lucee and BoxLang.
// The environment can set ROWS, RUNS (the best counts) and ONLY, a list of the statements' names.
function setting(name, fallback) {
	var given = createObject("java", "java.lang.System").getenv(name);
	return isNull(given) ? fallback : given;
}

function salesOf(count) {
	var ids = [];
	var regions = [];
	var customers = [];
	var amounts = [];
	var seed = 11;
	for (var id = 1; id <= count; id++) {
		seed = seed * 171 % 1000003;
		arrayAppend(ids, id);
		arrayAppend(regions, "region" & (seed % 40));
		arrayAppend(customers, seed % 10007);
		arrayAppend(amounts, seed % 499);
	}
	var sales = queryNew("");
	queryAddColumn(sales, "id", "integer", ids);
	queryAddColumn(sales, "region", "varchar", regions);
	queryAddColumn(sales, "customer", "integer", customers);
	queryAddColumn(sales, "amount", "integer", amounts);
	return sales;
}

sales = salesOf(setting("ROWS", 1000000));
regions = queryNew("name,manager", "varchar,varchar");
for (id = 0; id < 40; id++) queryAddRow(regions, { name: "region" & id, manager: "manager" & id });
customers = queryNew("id,title", "integer,varchar");
for (id = 0; id < 10007; id++) queryAddRow(customers, { id: id, title: "customer" & id });

statements = [
	["filter", "SELECT id, amount FROM sales WHERE amount > 400 AND region = 'region7'"],
	["like", "SELECT id, amount FROM sales WHERE region LIKE '%n3_'"],
	["sort", "SELECT id, amount FROM sales ORDER BY region, amount DESC, id"],
	["top", "SELECT TOP 10 id, amount FROM sales ORDER BY amount DESC, id"],
	["group", "SELECT region, COUNT(*) AS orders, SUM(amount) AS amount FROM sales GROUP BY region"],
	["distinct", "SELECT DISTINCT region, amount FROM sales"],
	["union", "SELECT customer, amount FROM sales WHERE amount < 300 UNION SELECT customer, amount FROM sales WHERE amount > 200"],
	["join", "SELECT r.manager, s.amount FROM sales s, regions r WHERE s.region = r.name"],
	["large_join", "SELECT c.title, s.amount FROM sales s, customers c WHERE s.customer = c.id"]
];
// An engine that tests every pair of rows would need most of an hour for large_join, so it runs only if it is named.
only = setting("ONLY", "filter,like,sort,top,group,distinct,union,join");
for (statement in statements) {
	if (!listFind(only, statement[1])) continue;
	times = [];
	for (run = 1; run <= setting("RUNS", 3); run++) {
		result = "";
		started = getTickCount("nano");
		result = queryExecute(statement[2], [], { dbtype: "query" });
		arrayAppend(times, (getTickCount("nano") - started) / 1000000);
	}
	// The count and the sum show that every engine gave the same answer.
	total = arraySum(queryColumnData(result, "amount"));
	writeOutput("#statement[1]#: #numberFormat(arrayMin(times), "0.0")# ms, #result.recordCount# rows, sum #total##chr(10)#");
}
</cfscript>
