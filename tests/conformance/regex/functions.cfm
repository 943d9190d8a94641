<cfscript>
// The options of the regular expression functions.
include "../support/probe.cfm";
patterns = ["", "b", "(a)(x)?(b)", "^a", "z", "b*", "(é)(.)", "$"];
texts = ["", "abab", "xé€ab"];
grid("reFind", (p, s) => reFind(p, s), patterns, texts);
grid("groups", (p, s) => reFind(p, s, 1, true), patterns, texts);
grid("all", (p, s) => reFind(p, s, 1, false, "all"), patterns, texts);
grid("all groups", (p, s) => reFind(p, s, 1, true, "all"), patterns, texts);
grid("from", (p, at) => reFind(p, "abab", at), patterns, [-1, 0, 1, 2, 3.5, 4, 5, 6, "x"]);
grid("groups from", (p, at) => reFindNoCase(p, "ABAB", at, true), ["(a)b", "^a", "\bA"], [0, 2, 3, 5, 6]);
row("scope", (scope) => reFind("a", "aa", 1, false, scope), ["one", "ALL", "", "x"]);
replacements = ["", "-", "\1", "\0", "\2\1", "\3", "\10", "$1", "$", "\\", "\\1", "\\\1", "\", "\n", "\u\1", "\U\1\E\2", "\U\1x\2", "\L\0", "\l\0", "\u", "a\Eb", "&", "\$1", "é\1"];
grid("reReplace", (by, s) => reReplace(s, "([a-z]+)([A-Z]*)", by, "all"), replacements, ["", "abCD ef", "12"]);
grid("empty matches", (p, s) => reReplace(s, p, "-", "all"), ["", "b*", "^", "$", "\b", "(?m)^", "(?m)$", ".*", "x?", "\s*"], ["", "abba c", "a" & chr(10) & "b" & chr(10)]);
row("replace scope", (scope) => [reReplace("aAa", "a", "-", scope), reReplaceNoCase("AAa", "a", "-", scope)], ["one", "ALL", "", "x"]);
row("wrong type", (value) => reReplace(value, "1", 2), [11.1, true, [], {}]);
row("reEscape", (s) => reEscape(s), ["", "a.b*c", "[](){}^$|?+\/-&##", "é _,:=!<>"]);
one("members", () => ["abc".reFind("b"), "abc".reFindNoCase("B", 1, true), "abc".reMatch("[ac]"), "abc".reMatchNoCase("B"), "abc".reReplace("b", "-"), "abc".reReplaceNoCase("B", "-", "all")]);
one("named", () => [reFind(reg_expression = "b", string = "ab", returnSubExpressions = true), reReplace(string = "ab", reg_expression = "b", substring = "-", scope = "all")]);
</cfscript>
