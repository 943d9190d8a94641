<cfscript>
include "matrix.cfm";
function show(label, action) {
	try { var result = action(); } catch (any error) { var result = "error"; }
	writeOutput("#label#: #shown(result ?: javaCast("null", 0))##chr(10)#");
}
function after(subject, action) { action(subject); return subject; }

show("two dimensions", () => after(arrayNew(2), (grid) => { grid[2][3] = 1; }));
show("three dimensions", () => after(arrayNew(3), (cube) => { cube[1][2][2] = 1; }));
show("append to a row", () => after(arrayNew(2), (grid) => arrayAppend(grid[1], 5)));
show("a copy keeps its dimensions", () => after(duplicate(arrayNew(2)), (grid) => { grid[1][1] = 1; }));
show("dimensions", () => [getMetadata(arrayNew(3)).dimensions, isArray(arrayNew(2), 2), isArray(arrayNew(2), 3)]);
show("typed", () => serializeJSON(after(arrayNew(1, "numeric"), (list) => { list.append("1"); list[2] = "2"; })));
show("typed refuses", () => arrayNew(1, "numeric").append("x"));
show("typed refuses an index", () => after(arrayNew(1, "struct"), (list) => { list[1] = []; }));
show("typed metadata", () => getMetadata(arrayNew(1, "string")).datatype);
show("typed callbacks", () => arrayNew(1, "string").append("b").append("a").sort("text").map((it) => ucase(it)));

function positional(action) { return ((function() { return [action(arguments) ?: "", arrayToList(arguments)]; })(3, 1, 2)); }
show("arguments read", () => positional((it) => [arrayLen(it), arraySum(it), arrayFind(it, 2), arrayLast(it)]));
show("arguments append", () => positional((it) => arrayAppend(it, 4)));
show("arguments prepend", () => positional((it) => arrayPrepend(it, 4)));
show("arguments delete", () => positional((it) => arrayDeleteAt(it, 1)));
show("arguments swap", () => positional((it) => arraySwap(it, 1, 3)));
show("arguments map", () => positional((it) => arrayMap(it, (n) => n * 2)));
function named(a, b, c) { arrayDeleteAt(arguments, 2); return [structKeyList(arguments), arguments.c]; }
show("named arguments delete", () => named(1, 2, 3));

show("named", () => [arraySlice(array = [1, 2, 3], offset = 2, length = 2), listGetAt(list = "a;b", position = 2, delimiters = ";"), [1, 2].toList(delimiter = "-")]);
show("shrunk on the way", () => [1, 2, 3].map((n, position, all) => all.len() & n));
show("negative index", () => [[1, 2, 3][-1]]);

function java(name) { return createObject("java", "java.util." & name); }
calls = [
	'size()', 'get(0)', 'add("q")', 'add(0, "q")', 'remove("a")', 'indexOf("b")', 'indexOf("1")', 'lastIndexOf("a")', 'subList(0, 2)',
	'toString()', 'isEmpty()', 'contains("b")', 'containsAll(["a", "b"])', 'addAll([3])', 'addAll(1, [3])', 'removeAll(["b"])',
	'retainAll(["a"])', 'toArray()', 'iterator().next()', 'listIterator(2).previous()', 'len()', 'sort("text")'
];
for (call in calls) for (list in [["a", "b", "a", 1], java("ArrayList").init(["a", "b", "a", 1])]) {
	show(call, () => [evaluate("list." & call) ?: "true", list]);
}
for (call in ['addFirst("q")', 'offer("q")', 'peek()', 'peekLast()', 'poll()', 'pollLast()', 'removeFirst()', 'getLast()']) {
	list = java("LinkedList").init(["a", "b"]);
	show(call, () => [evaluate("list." & call) ?: "true", list]);
}
collections = java("Collections");
show("class", () => [java("ArrayList").init().getClass().getName(), isArray(java("LinkedList").init())]);
show("sort", () => after(["b", "B", "a"], (list) => collections.sort(list)));
show("sort backwards", () => after(["b", "B", "a"], (list) => collections.sort(list, collections.reverseOrder())));
show("reverse", () => after([1, 2, 3], (list) => collections.reverse(list)));
show("rotate", () => after([1, 2, 3], (list) => collections.rotate(list, -1)));
show("seeded shuffle", () => after([1, 2, 3, 4, 5, 6], (list) => collections.shuffle(list, java("Random").init(javaCast("long", 7)))));
show("searches", () => [collections.max(["a", "B"]), collections.frequency(["a", "A"], "a"), collections.binarySearch(["a", "c"], "b")]);
show("iterator removes", () => after(java("ArrayList").init([1, 2, 3]), (list) => {
	var cursor = list.iterator();
	while (cursor.hasNext()) if (cursor.next() != 2) cursor.remove();
}));
show("past the end", () => [].iterator().next());
</cfscript>
