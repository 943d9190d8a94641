<cfscript>
include "matrix.cfm";
function java(name) { return createObject("java", "java.util." & name); }
function attempt(subject, calls) {
	var results = [];
	for (var call in calls) {
		variables.it = subject();
		try { var result = evaluate("variables.it." & call); } catch (any error) { var result = "error"; }
		arrayAppend(results, "#call# = #shown(result ?: "null")# #variables.it.toString()#");
		structDelete(local, "result");
	}
	writeOutput(arrayToList(results, chr(10)) & chr(10));
}
function filled(name) {
	return function() {
		var made = java(name).init();
		for (var key in ["b", "a", "B", "é"]) name contains "Map" ? made.put(key, key & "!") : made.add(key);
		return made;
	};
}
for (name in ["LinkedHashMap", "TreeMap"]) attempt(filled(name), [
	'size()', 'get("B")', 'get("A")', 'containsKey("A")', 'containsValue("a!")', 'put("a", "x")', 'put("", "x")', 'remove("b")', 'remove("z")',
	'putIfAbsent("a", "x")', 'getOrDefault("z", "none")', 'replace("a", "x")', 'replace("z", "x")', 'keySet().toString()', 'values().toString()',
	'entrySet().iterator().next().getKey()', 'keySet().remove("a")', 'clone().toString()', 'isEmpty()'
]);
attempt(filled("TreeMap"), [
	'firstKey()', 'lastKey()', 'floorKey("aa")', 'ceilingKey("z")', 'lowerKey("B")', 'higherKey("B")', 'headMap("b").toString()', 'tailMap("b").toString()',
	'subMap("a", "c").toString()', 'subMap("c", "a")', 'descendingMap().toString()', 'pollFirstEntry().getValue()', 'lastEntry().getKey()'
]);
for (name in ["LinkedHashSet", "TreeSet"]) attempt(filled(name), [
	'size()', 'add("a")', 'add("A")', 'contains("A")', 'remove("b")', 'addAll(["a", "c"])', 'containsAll(["a", "b"])', 'retainAll(["a"])', 'toArray()', 'iterator().next()'
]);
attempt(filled("TreeSet"), ['first()', 'last()', 'floor("aa")', 'higher("b")', 'pollLast()', 'headSet("b").toString()']);
</cfscript>
