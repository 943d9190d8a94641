<cfscript>
// Finding, comparing and replacing plain text.
include "../support/probe.cfm";
needles = ["", "a", "A", "ab", "É", "😀", "z", 1];
texts = ["", "abAB1ab", "éa😀É", 1.10];
grid("find", (s, n) => find(n, s), texts, needles);
grid("findNoCase", (s, n) => findNoCase(n, s), texts, needles);
grid("findLast", (s, n) => findLast(n, s), texts, needles);
grid("findLastNoCase", (s, n) => findLastNoCase(n, s), texts, needles);
grid("findOneOf", (s, n) => findOneOf(n, s), texts, needles);
starts = [-1, 0, 1, 1.9, 2, 6, 7, 8, 99, "x"];
grid("find from", (n, at) => find(n, "abAB1ab", at), ["", "a", "b"], starts);
grid("findNoCase from", (n, at) => findNoCase(n, "abAB1ab", at), ["", "a", "b"], starts);
grid("findLast from", (n, at) => findLast(n, "abAB1ab", at), ["", "a", "b"], starts);
grid("findLastNoCase from", (n, at) => findLastNoCase(n, "abAB1ab", at), ["", "a", "b"], starts);
grid("findOneOf from", (n, at) => findOneOf(n, "abAB1ab", at), ["", "a1", "b"], starts);
words = ["", "a", "A", "ab", "B", "_", "é", "É", "10", 9, true, []];
grid("compare", (a, b) => compare(a, b), words, words);
grid("compareNoCase", (a, b) => compareNoCase(a, b), words, words);
grid("replace", (s, n) => replace(s, n, "-"), texts, needles);
grid("replace all", (s, n) => replace(s, n, "-a", "all"), texts, needles);
grid("replaceNoCase", (s, n) => replaceNoCase(s, n, "-"), texts, needles);
grid("replaceNoCase all", (s, n) => replaceNoCase(s, n, "", "ALL"), texts, needles);
row("replace scope", (scope) => replace("aaa", "a", "b", scope), ["one", "all", "", "x", true, " all"]);
row("replace with", (value) => replace("aaa", "a", value), [1.5, true, [], "\1$1"]);
row("replace keys", (keys) => [replace("a ab B", keys), replaceNoCase("a ab B", keys)], [{}, ["a": 1], ["a": "b", "b": "c"], ["ab": "x", "a": "y"], ["a": []], "a"]);
one("replace callback", () => replace("a-a", "a", (found, at, whole) => "<#found#,#at#,#whole#>", "all"));
grid("replaceList", (from, to) => replaceList("a,b c A", from, to), ["", "a", "a,b", "b,a", "a,,c", " "], ["", "1", "b,c", ",2", "1,,3"]);
grid("replaceListNoCase", (from, to) => replaceListNoCase("a,b c A", from, to), ["", "a", "B,a"], ["", "1", "b,c"]);
one("replaceList delimiters", () => [replaceList("abc", "a|b", "1|2", "|"), replaceList("abc", "a|b", "1;2", "|", ";"), replaceList("abc", "a,b,c", "1,,3", ",", ",", true), replaceList("abc", "a,b,c", "1,,3", true)]);
one("members", () => ["abc".find("b"), "abc".findNoCase("B", 2), "abc".findOneOf("cb"), "abab".findLast("a"), "a".compare("b"), "aa".replace("a", "b"), "aa".replace("a", "b", "all"), "ab".replaceList("a,b", "1,2"), "ab".hasPrefix("a"), "ab".hasSuffix("B", true)]);
</cfscript>
