<cfscript>
// What each piece of the pattern syntax matches.
include "../support/probe.cfm";
lf = chr(10);
texts = ["", "abc ABC a_1", "Été ñ 12.5", "one" & lf & "two" & lf, "a-b]c[d\e^$", "aaa" & chr(9) & "<b>x</b><b>y</b>"];
patterns = ["", ".", ".+", "a*", "a+?", "a{2}", "a{1,2}", "a{,2}", "a{", "^.", ".$", "^\w+$", "(?m)^\w+$", "(?m)^", "(?m)$", "(?s)e.t", "(?i)abc", "a(?i)BC", "(?x) a b ## comment",
	"\w+", "\W+", "\d+", "\D+", "\s+", "\S+", "\b\w", "\B\w", "\Aa", "o\Z", "o\z", "\t", "\n", "\x41", "\101", "\e", "\.", "\\", "\^", "\-", "\y", "\cI",
	"[a-c]+", "[^a-c]+", "[]]", "[^]]+", "[a\-c]", "[a-]", "[\d.]+", "[\w-]+", "[\w-.]+", "[a-\d]", "[[]", "[\\]", "[\s\S]{3}", "[a&&b]", "[éñ]", "[à-ÿ]", "[^\x00-\x7F]",
	"[[:alpha:]]+", "[[:upper:]]+", "[[:lower:]]+", "[[:digit:]]+", "[[:alnum:]]+", "[[:space:]]", "[[:punct:]]", "[[:xdigit:]]+", "[[:word:]]+", "[[:print:]]+", "[[:graph:]]+", "[[:cntrl:]]", "[[:ascii:]]+", "[^[:alpha:][:space:]]+", "[:digit:]",
	"a|b|", "(a|ab)(c|bc)", "(a)\1", "(?:a|b)+", "a(?=b)", "a(?!b)", "<b>.*</b>", "<b>.*?</b>", "<(\w)>.*?</\1>", "(?##note)a", "()", "(a*)*", "}", "]", "(", ")", "[", "*", "a**", "[z-a]", "\", "a{2,1}", "\2"];
grid("reMatch", (pattern, text) => reMatch(pattern, text), patterns, texts);
grid("reMatchNoCase", (pattern, text) => reMatchNoCase(pattern, text), ["abc", "[a-c]+", "[^a-z]+", "été", "[[:upper:]]+", "(a)bc \1"], texts);
grid("multiline", (pattern, text) => reMatch(pattern, text, true), ["^.", ".$", ".+"], texts);
</cfscript>
