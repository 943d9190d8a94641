<cfscript>
// Building CSV text, reading it back with list functions, and summing numbers held in strings.
regions = "north,south,east,west,central";
csv = "";
for (i = 1; i <= 20000; i++) {
	csv &= i & "," & listGetAt(regions, i % 5 + 1) & ",item" & (i * 7 % 300) & "," & (i % 9 + 1) & "," & ((i * 13 % 2000) / 4) & chr(10);
}
for (pass = 1; pass <= 5; pass++) {
	totals = {};
	for (line in listToArray(csv, chr(10))) {
		fields = listToArray(line);
		region = uCase(trim(fields[2]));
		if (!structKeyExists(totals, region)) totals[region] = { orders: 0, revenue: 0, largest: 0 };
		amount = fields[4] * fields[5];
		totals[region].orders++;
		totals[region].revenue += amount;
		if (isNumeric(fields[5]) && fields[5] > totals[region].largest) totals[region].largest = fields[5];
	}
}
names = structKeyArray(totals);
arraySort(names, "text");
for (name in names) writeOutput("#name# #totals[name].orders# #numberFormat(totals[name].revenue, '0.00')# #totals[name].largest#;");
</cfscript>
