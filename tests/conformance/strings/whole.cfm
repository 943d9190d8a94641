<cfscript>
// The functions of one string, on odd text and on values of other types.
include "../support/probe.cfm";
texts = ["", " ", "a", "  Hello  World  ", "ÄÖü straße", "😀x", "ǆ İı ſ", chr(9) & "a" & chr(13) & chr(10) & chr(10) & "b" & chr(160), "o'NEIL mc-donald (jr.) x.y", "ALL CAPS", 12.50, -1, true, createDate(2020, 1, 2), [], {}];
table([len: (s) => len(s), stringLen: (s) => stringLen(s), trim: (s) => trim(s), lTrim: (s) => lTrim(s), rTrim: (s) => rTrim(s), uCase: (s) => uCase(s), lCase: (s) => lCase(s), asc: (s) => asc(s), stripCR: (s) => stripCR(s)], texts);
table([ucFirst: (s) => ucFirst(s), words: (s) => ucFirst(s, true), lowered: (s) => ucFirst(s, true, true), first: (s) => ucFirst(s, false, true), reverse: (s) => reverse(s), white: (s) => trimWhiteSpace(s), paragraph: (s) => paragraphFormat(s), isEmpty: (s) => isEmpty(s), de: (s) => de(s)], texts);
table([len: (s) => s.len(), trim: (s) => s.trim(), uCase: (s) => s.uCase(), ucFirst: (s) => s.ucFirst(), left: (s) => s.left(1), isEmpty: (s) => s.isEmpty(), reverse: (s) => s.reverse(), asc: (s) => s.asc()], ["", "ab ", "é😀"]);
table([soundex: (s) => soundex(s), metaphone: (s) => metaphone(s)], ["", "a", "Robert", "Rupert", "Ashcraft", "Tymczak", "Pfister", "knight", "Wright", "Xavier", "Thomas", "Schmidt", "judge", "laugh", "dumb", "science", "Which", "nation", "123", "O'Hara", "cough tough", "gnome", "signed", "Michael", "Jackson", "Czerny", "é"]);
row("chr", (n) => chr(n), [0, 1, 65, 65.9, "66", 233, 8364, 65535, -1, "x", true]);
grid("asc", (s, n) => asc(s, n), ["", "ab", "😀"], [-1, 0, 1, 2, 2.5, 3]);
table([every: (s) => stringEvery(s, (c) => c == "a"), some: (s) => stringSome(s, (c) => c == "a"), filter: (s) => stringFilter(s, (c) => c != "a"), map: (s) => stringMap(s, (c, i) => c & i), reduce: (s) => stringReduce(s, (sum, c) => c & sum, "!"), sort: (s) => stringSort(s)], ["", "a", "bAa c", "éa", 3121]);
</cfscript>
