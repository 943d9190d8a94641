<cfscript>
// Fresh values for each builtin, which is free to ruin them.
function values() {
	var array = [3, "b", 1, 2];
	var struct = ["a": 1, "b": { c: [1] }, "d": 2];
	var query = queryNew("a,b", "integer,varchar", [[1, "x"], [2, "y"], [3, "z"]]);
	var xml = xmlParse("<a b='c'><d>e</d><d/></a>");
	var selfArray = [1];
	selfArray.append(selfArray);
	var selfStruct = { a: 1 };
	selfStruct.self = selfStruct;
	var selfQuery = queryNew("a");
	queryAddRow(selfQuery);
	querySetCell(selfQuery, "a", selfQuery);
	var gaps = [];
	gaps[5] = 1;
	var sorted = structNew("ordered", "text");
	sorted.append(struct);
	var calls = 0;
	return [
		array, struct, query, xml, xml.a.d, selfArray, selfStruct, selfQuery, gaps, sorted, [], {}, queryNew(""),
		[[1, 2], [3]], [{ a: 1 }], [1e308, -1e308], toBinary(""), toBinary("AP9h"), createTimeSpan(1, 2, 3, 4),
		createTimeSpan(99999999, 0, 0, 0), createDate(9999, 12, 31), createDate(100, 1, 1), createDate(2024, 2, 29),
		(function(a, b) { return arguments; })(1), new Thing(), fileOpen("data.txt"), fileOpen("data.txt", "append"),
		runAsync(() => 1), getTimeZone(), getPageContext(), createObject("java", "java.lang.StringBuilder").init("ab"),
		createObject("java", "java.math.BigInteger").init("7"), createObject("java", "java.math.BigDecimal").init("1.5"),
		createObject("java", "java.util.regex.Pattern").compile("(a)|b").matcher("ab"),
		() => true, () => false, () => {}, () => ++calls % 3 - 1, (a, b) => a ?: b ?: 0, () => selfArray, uCase,
		() => { throw(message = "from a callback"); },
		() => { array.clear(); struct.clear(); sorted.clear(); queryClear(query); return calls++ % 2; },
		() => {
			if (++calls < 30) { array.append(calls); struct[calls] = 1; sorted[calls] = 1; queryAddRow(query); }
			return 1;
		},
		() => { array.pop(0); struct.delete("b"); if (query.recordCount) queryDeleteRow(query, 1); return -1; },
		() => { if (queryColumnCount(query)) queryDeleteColumn(query, listFirst(query.columnList)); return true; }
	];
}

// A function that names its variables at run time, so that the builtins which reach them find a frame.
function probe(driver) {
	evaluate("driver");
	driver.run(values());
}
driver = request.driver;
for (rounds = request.rounds; rounds > 0; rounds--) probe(driver);
</cfscript>
