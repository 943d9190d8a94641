<cfscript>
// Taking strings apart and padding them, with counts on both sides of every edge.
include "../support/probe.cfm";
texts = ["", "a", "abcdef", "é😀z", 12345];
counts = [-7, -6, -2, -1, 0, 0.5, 1, 2, 2.9, 6, 7, "3", "x", "", true];
grid("left", (s, n) => left(s, n), texts, counts);
grid("right", (s, n) => right(s, n), texts, counts);
grid("mid from", (s, n) => mid(s, n), texts, counts);
grid("mid count", (s, n) => mid(s, 2, n), texts, counts);
grid("insert", (s, n) => insert("-", s, n), texts, counts);
grid("removeChars from", (s, n) => removeChars(s, n, 2), texts, counts);
grid("removeChars count", (s, n) => removeChars(s, 1, n), texts, counts);
grid("repeatString", (s, n) => repeatString(s, n), ["", "é"], counts);
grid("lJustify", (s, n) => lJustify(s, n), texts, counts);
grid("cJustify", (s, n) => cJustify(s, n), texts, counts);
grid("rJustify", (s, n) => rJustify(s, n), texts, counts);
grid("getToken", (s, n) => getToken(s, n), ["", "a b", " a  b" & chr(9) & "c,d"], counts);
grid("getToken by", (s, by) => getToken(s, 2, by), ["a,b;c", ",,a,,b", "a b"], ["", ",", ";,", "é"]);
paragraphs = ["", "one two three four", "abcdefghijkl m", "a  b   c    d", " lead and trail "];
grid("wrap", (s, n) => wrap(s, n), paragraphs, [-1, 0, 1, 3, 5, 7, 100]);
grid("wrap stripped", (s, n) => wrap(s, n, true), paragraphs, [3, 7, 100]);
grid("spanIncluding", (s, set) => spanIncluding(s, set), ["", "aabc", "éa"], ["", "a", "A", "abc", "é"]);
grid("spanExcluding", (s, set) => spanExcluding(s, set), ["", "aabc", "éa"], ["", "a", "B", "cb", "é"]);
one("named", () => [mid(count = 2, string = "abcd", start = 2), left(count = 1, string = "ab"), insert(position = 1, string = "ab", substring = "-")]);
one("members", () => ["abcd".mid(2, 2), "abcd".insert("-", 2), "abcd".removeChars(2, 1), "ab".repeatString(2), "ab".cJustify(5), "a b".getToken(2), "ab c".wrap(2), "abc".spanExcluding("c")]);
</cfscript>
