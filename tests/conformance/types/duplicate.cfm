<cfscript>
// Deep copies and deep equality.
function show(label, action) {
	try { var result = serializeJSON(action()); } catch (any e) { var result = "error " & e.type; }
	writeOutput(label & ": " & result & chr(10));
}
show("deep", () => { var a = ["k": [1]]; var b = duplicate(a); b.k.append(2); return [a, b]; });
show("shallow", () => { var a = ["k": [1]]; var b = duplicate(a, false); b.k.append(2); b["n"] = 1; return [a, b]; });
show("member", () => ["k": [1]].duplicate());
show("shared parts", () => { var part = [1]; var b = duplicate([part, part]); b[1].append(2); return [b, part]; });
show("cycle", () => { var a = { n: 1 }; a.self = a; var b = duplicate(a); b.n = 2; return [a.self.n, b.self.n]; });
show("null", () => duplicate([nullValue(), ["a": nullValue()]]));
show("component", () => {
	var a = new Derived(); a.bump();
	var b = duplicate(a); b.items.append(2); b.bump(); b.self().mark = 1;
	return [a.bump(), b.bump(), a.items, b.items, structKeyExists(a, "mark"), structKeyExists(b, "mark"), isInstanceOf(b, "Base")];
});
show("closure", () => { var n = 0; var a = { next: () => ++n }; var b = duplicate(a); a.next(); return b.next(); });
show("arguments", () => (function(a, b) { var copy = duplicate(arguments); return [copy, copy[2], isArray(copy)]; })(1, 2));
show("query", () => { var a = queryNew("x", "", [[1]]); var b = duplicate(a); b.x[1] = 2; return [a.x[1], b.x[1]]; });
bumped = new Derived(); bumped.bump();
ring = []; ring.append(ring);
pairs = [
	[1, "1"], [1, 1.0], ["a", "A"], ["1.0", "1"], [true, "yes"], [true, 1], ["", []], [[], {}], [[1], { "1": 1 }], [[1, 2], [2, 1]], [["a"], ["A"]], [[1], ["1"]],
	[{ a: 1 }, { A: 1 }], [["a": 1, "b": 2], ["b": 2, "a": 1]], [{ a: 1 }, { a: 1, b: 2 }], [{ a: nullValue() }, { a: nullValue() }], [{ a: nullValue() }, {}],
	[[nullValue()], [nullValue()]], [new Derived(), new Derived()], [new Derived(), bumped], [new Derived(), new Base()], [show, show], [() => 1, () => 2],
	[createDate(2024, 1, 2), "2024-01-02"], [queryNew("a", "", [[1]]), queryNew("a", "", [[1]])], [queryNew("a", "", [[1]]), queryNew("a", "", [[2]])],
	[ring, ring]
];
pairs.each((pair, i) => show("equal " & i, () => objectEquals(pair[1], pair[2])));
</cfscript>
