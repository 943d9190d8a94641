<cfscript>
// Java's methods on strings, and its classes for text.
include "../support/probe.cfm";
function java(name) { return createObject("java", "java." & name); }
texts = ["", "a,b,,c,,", " Hé llo "];
indexes = [-1, 0, 1, 8, 9];
grid("charAt", (s, i) => toString(s.charAt(i)), texts, indexes);
grid("substring", (s, i) => s.substring(i), texts, indexes);
grid("substring to", (s, i) => s.substring(1, i), texts, indexes);
grid("codePointAt", (s, i) => s.codePointAt(i), texts, indexes);
needles = ["", ",", "l", "L", "é"];
grid("indexOf", (s, n) => [s.indexOf(n), s.lastIndexOf(n), s.indexOf(n, 2), s.lastIndexOf(n, 4)], texts, needles);
grid("tests", (s, n) => [s.contains(n), s.startsWith(n), s.endsWith(n), s.equals(n), s.equalsIgnoreCase(n), s.compareTo(n), s.compareToIgnoreCase(n)], texts, needles);
grid("split", (s, by) => s.split(by), texts, ["", ",", ",+", "\s", "(?=l)", "("]);
grid("split limit", (s, limit) => s.split(",", limit), texts, [-1, 0, 1, 2]);
grid("replaceAll", (pattern, by) => "Ab cd".replaceAll(pattern, by), ["", "(\w)(\w)", "(?i)a", "\p{Upper}", "\p{L}+", "(?<=c)d", "(?<x>b)", "\Q \E", "b*+", "["], ["-", "$1", "$0$0", "\$", "${x}", "$"]);
table([upper: (s) => s.toUpperCase(), length: (s) => s.length(), hash: (s) => s.hashCode(), bytes: (s) => s.getBytes("UTF-8"), blank: (s) => s.isBlank(), strip: (s) => s.strip(), concat: (s) => s.concat("!"), chars: (s) => arrayLen(s.toCharArray()), matches: (s) => s.matches(".*,"), first: (s) => s.replaceFirst("[,l]", "-"), repeat: (s) => s.repeat(2), class: (s) => s.getClass().getName()], texts);
row("format", (pattern) => java("lang.String").format(pattern, ["é", javaCast("int", 1234), 3.14159]), ["%s", "%5s|%-6d|%.2f", "%2$05d %2$,d %2$x", "%3$8.3f %3$e", "%S%%%n", "%b", "%q", "%s %s %s %s"]);
one("String", () => [java("lang.String").init("a").length(), java("lang.String").init(toBinary("w6k="), "UTF-8"), java("lang.String").valueOf(true), java("lang.String").join("-", ["a", "b"])]);
for (class in ["StringBuilder", "StringBuffer"]) {
	row(class, (change) => { var b = java("lang." & class).init("abc"); var result = change(b); return [b.toString(), b.length()]; }, [
		(b) => b.append("d").append(true).append(javaCast("int", 1)), (b) => b.append(1.5), (b) => b.insert(javaCast("int", 1), "-"), (b) => b.reverse(), (b) => b.deleteCharAt(0), (b) => b.deleteCharAt(3), (b) => b.delete(1, 9), (b) => b.replace(0, 1, "xy"), (b) => b.setLength(1), (b) => b.setCharAt(0, javaCast("char", "z")), (b) => b.append(b), (b) => b.ensureCapacity(99), (b) => b.trimToSize()]);
	one(class & " reading", () => { var b = java("lang." & class).init("abca"); return [b.indexOf("a", 1), b.lastIndexOf("a"), b.substring(1, 2), toString(b.charAt(1)), b & "", len(b), java("lang." & class).init(javaCast("int", 5)).length()]; });
}
one("Matcher", () => {
	var m = java("util.regex.Pattern").compile("(\w)(\d)?").matcher("a1 b");
	var found = [m.groupCount(), m.lookingAt(), m.matches()];
	m.reset();
	while (m.find()) found.append([m.group(), m.start(), m.end(), m.group(javaCast("int", 2)) ?: "none", m.start(javaCast("int", 2))]);
	return found;
});
one("Matcher before find", () => java("util.regex.Pattern").compile("a").matcher("a").group());
one("appendReplacement", () => {
	var m = java("util.regex.Pattern").compile("\d+").matcher("a1b22c");
	var b = java("lang.StringBuffer").init();
	while (m.find()) m.appendReplacement(b, m.quoteReplacement("$" & m.group()));
	return m.appendTail(b).toString();
});
grid("flags", (flags, pattern) => java("util.regex.Pattern").compile(pattern, flags).matcher("A" & chr(10) & "b").replaceAll("-"), [0, 2, 8, 32, 16, 4, 42], ["a", "^.", ".", "b ##c"]);
one("Pattern", () => { var P = java("util.regex.Pattern"); return [P.quote("a.b"), P.matches("a+", "aa"), P.compile(",").split("a,b"), P.compile("a").pattern(), P.DOTALL]; });
one("find from", () => { var m = java("util.regex.Pattern").compile("a").matcher("aba"); return [m.find(1), m.start(), m.pattern().pattern()]; });
one("Base64", () => { var B = java("util.Base64"); return [B.getEncoder().encodeToString(toBinary("+/8=")), B.getUrlEncoder().withoutPadding().encodeToString(toBinary("+/8=")), B.getUrlDecoder().decode("-_8")]; });
one("MessageDigest", () => java("security.MessageDigest").getInstance("SHA-1").digest("a".getBytes()));
one("URLEncoder", () => [java("net.URLEncoder").encode("a b*é~", "UTF-8"), java("net.URLDecoder").decode("a+%C3%A9", "UTF-8")]);
one("UUID", () => { var U = java("util.UUID"); return [U.nameUUIDFromBytes("a".getBytes()).toString(), U.fromString("01234567-89AB-CDEF-0123-456789ABCDEF").toString(), len(U.randomUUID().toString()), U.randomUUID().version()]; });
row("Normalizer", (name) => java("text.Normalizer").normalize("éﬁ" & "e" & chr(769), java("text.Normalizer$Form")[name]).getBytes("UTF-8"), ["NFD", "NFC", "NFKD", "NFKC"]);
one("StringTokenizer", () => { var t = java("util.StringTokenizer").init("a, b", ", "); return [t.countTokens(), t.nextToken(), t.hasMoreTokens(), t.nextToken(), t.hasMoreTokens()]; });
one("StringWriter", () => { var w = java("io.StringWriter").init(); w.write("a"); w.append("b"); return w.toString(); });
</cfscript>
