<cfscript>
// Escaping text for other languages, and undoing it.
include "../support/probe.cfm";
ascii = "";
for (code = 32; code < 127; code++) if (!reFind("[b-yB-Y1-8]", chr(code))) ascii &= chr(code);
texts = ["", ascii, chr(9) & chr(10) & chr(13) & chr(1) & chr(127), "é ÿ €" & chr(160) & chr(8232), "日本", "&amp; &##65; %41", " ##a ", "</script>", 1.5, []];
table([html: (s) => encodeForHTML(s), attribute: (s) => encodeForHTMLAttribute(s), xml: (s) => encodeForXML(s), xmlAttribute: (s) => encodeForXMLAttribute(s), xpath: (s) => encodeForXPath(s)], texts);
table([script: (s) => encodeForJavaScript(s), css: (s) => encodeForCSS(s), url: (s) => encodeForURL(s), dn: (s) => encodeForDN(s), ldap: (s) => encodeForLDAP(s)], texts);
table([edit: (s) => htmlEditFormat(s), code: (s) => htmlCodeFormat(s), xml: (s) => xmlFormat(s), js: (s) => jsStringFormat(s), format: (s) => urlEncodedFormat(s), form: (s) => urlEncode(s), latin: (s) => urlEncodedFormat(s, "iso-8859-1"), base64: (s) => toBase64(s), wide: (s) => toBase64(s, "utf-16")], texts);
encoded = ["", "a+b%20c", "%C3%A9", "%e9", "%", "%4", "%zz", "100%", "%u00e9", "%2541", "&lt;&gt;&amp;amp;", "&eacute;&Eacute;&nbsp;&euro;", "&##65;&##x42;&##128512;", "&lt", "&unknown;", "&", "&##;", "\x41\u0042", "%26lt;", "é"];
table([url: (s) => urlDecode(s), latin: (s) => urlDecode(s, "iso-8859-1"), html: (s) => decodeForHTML(s)], encoded);
table([canonical: (s) => canonicalize(s, false, false), first: (s) => encodeForHTML(s, true)], ["a%20b", "%e9", "%2541", "&lt;&amp;amp;", "\x41\u0042", "%26lt;"]);
row("decodeFromURL", (s) => decodeFromURL(s), ["", "a+b%20c", "é"]);
table([html: (s) => encodeForHTML(s), script: (s) => encodeForJavaScript(s), url: (s) => encodeForURL(s), form: (s) => urlEncodedFormat(s)], ["😀"]);
one("writeOutput", () => { savecontent variable="local.written" { writeOutput("<a>", "html"); } return written; });
row("toScript", (v) => toScript(v, "x"), ["a""b'é" & chr(10), 1.5, "1.5", true, [1, ["a"]], ["Key": 1], createDateTime(2020, 1, 2, 3, 4, 5), queryNew("a", "integer", [[1], [2]])]);
table([html: (s) => s.encodeForHTML(), url: (s) => s.urlEncodedFormat(), decode: (s) => s.urlDecode(), base64: (s) => s.toBase64()], ["< a%20"]);
</cfscript>
