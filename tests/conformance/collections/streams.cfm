<cfscript>
function show(value) { writeOutput(value & ";"); }
function failure(action) {
	try { action(); } catch (any error) { return error.message; }
}

// Each element passes through the whole chain before the next starts.
trail = [];
streamNew("d,a").map((s) => { trail.append("map " & s); return s; })
	.filter((s) => { trail.append("filter " & s); return s == "a"; })
	.forEach((s) => trail.append("each " & s));
show(trail.toList()); // expect: map d,filter d,map a,filter a,each a;

// Nothing runs before a terminal operation, and no more than it needs.
calls = 0;
endless = streamNew().generate(() => ++calls).filter((n) => n % 2 == 0);
show(calls); // expect: 0;
show(endless.limit(2).collectAsList() & " " & calls); // expect: 2,4 4;
show(streamNew([1, 2]).flatMap((n) => streamNew().iterate(n, (m) => m + 1)).skip(2).findFirst().get()); // expect: 3;
show(streamNew().iterate(1, (n) => n * 2).dropWhile((n) => n < 4).takeWhile((n) => n < 20).collectAsList()); // expect: 4,8,16;
show(streamNew([1]).skip(1e18).count() & streamNew().range(3, 1).count() & streamNew([1]).limit(0).count()); // expect: 000;

// Sources.
show(streamNew(["a": 1, "b": 2]).map((it) => it.key & it.getValue()).collectAsList()); // expect: a1,b2;
show(streamNew(query(n: [1, 2])).collectSum((row) => row.n)); // expect: 3;
show(streamNew().ofChars("aé😀").count()); // expect: 3;
show(serializeJSON(streamNew("1.9,2", true, "int").collect())); // expect: [1,2];
show(streamNew().concat(streamNew([1]), streamNew([2])).collectAsList()); // expect: 1,2;
show(serializeJSON(streamNew([[1], { a: 1 }, [1], { a: 1 }]).distinct().collect())); // expect: [[1],{"A":1}];
show(streamNew("bb,a,cc,d").sorted((a, b) => len(a) - len(b)).collectAsList()); // expect: a,d,bb,cc;
for (n in streamNew().rangeClosed(1, 1e15)) if (n == 3) break;
show(n); // expect: 3;

// A stream is read once.
spent = streamNew([1]);
spent.map((n) => n);
show(failure(() => spent.count())); // expect: the stream has already been used or closed;
twice = streamNew([1]);
show(failure(() => twice.concat(twice))); // expect: the stream has already been used or closed;
show(failure(() => streamNew().findFirst().get())); // expect: No value present;

// Every close handler runs, once.
trail = [];
closing = streamNew([1]).onClose(() => { throw("first"); }).concat(streamNew().onClose(() => trail.append("second")));
show(failure(() => closing.close())); // expect: first;
closing.close();
show(trail.toList()); // expect: second;
show(streamNew().reduce((a, b) => a + b).isEmpty() & serializeJSON(streamNew().summaryStatistics().count)); // expect: true0;
</cfscript>
