<cfscript>
// Where Lucee 6.2 has a plain fault, or throws for no reason.
function show(value) { writeOutput(value & "|"); }

show([].every(() => false)); // expect: true|
show([[1], "a"].findAll("a").toList()); // expect: 2|
show(listSetAt("a,b;c", 1, "X", ";,")); // expect: X,b;c|
show(listDeleteAt("a,,b", 2, ",", true)); // expect: a,b|
show(listDeleteAt("a,,b", 1, ",", true)); // expect: ,b|
show(len(listQualify(",,", "'"))); // expect: 0|
show([0.3, 0.1, 0.2].sort((a, b) => a - b).toList()); // expect: 0.1,0.2,0.3|
q = query(n: [3, 1, 2]);
arraySort(q.n, "numeric");
show(arrayLen(q.n) & arraySum(q["n"]) & arrayToList(q.n, "")); // expect: 36123|
show(replaceList("a cAt", "a,c;t", "o,,x;y", ";")); // expect: a cAy|
</cfscript>
