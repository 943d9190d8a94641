<cfscript>
// An application can give CFML's functions Java's syntax.
include "../support/probe.cfm";
application action="update" regex={ engine: "java" };
texts = ["ab" & chr(10) & "Cd", "é1"];
grid("reMatch", (pattern, text) => reMatch(pattern, text), [".+", "\w+", "(?<=a)b", "\p{Lu}", "[a-z&&[^b]]", "("], texts);
grid("reReplace", (by, text) => reReplace(text, "(\w)", by, "all"), ["-", "$1$1"], texts);
table([first: (s) => reFind("(?<=a)b", s), anyCase: (s) => reFindNoCase("c", s)], texts);
application action="update" regex={ engine: "perl" };
one("back", () => reReplace("ab", "(a)", "\1\1"));
</cfscript>
