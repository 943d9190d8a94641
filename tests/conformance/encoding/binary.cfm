<cfscript>
// Bytes to and from text.
include "../support/probe.cfm";
grid("binaryEncode", (s, kind) => binaryEncode(charsetDecode(s, "utf-8"), kind), ["", "a", "ab", "abc", "é?>ÿ", repeatString("x", 46), repeatString("y", 60)], ["hex", "HEX", "base64", "uu", "x"]);
grid("binaryDecode", (s, kind) => binaryDecode(s, kind), ["", "61", "6", "6g", "aBcD", "YQ==", "YQ", "YQ=", "Y Q==", "YWJj" & chr(10) & "YQ==", "w78-_w", "w78+/w==", "!!!!", "====", "é"], ["hex", "base64"]);
charsets = ["utf-8", "UTF8", "us-ascii", "iso-8859-1", "iso-8859-15", "windows-1252", "utf-16", "utf-16le", "utf-16be", "utf-32", "shift_jis", "euc-kr", "koi8-r", "nonsense"];
grid("charsetDecode", (name, s) => charsetDecode(s, name), charsets, ["", "a", "é€", "日", "😀"]);
grid("charsetEncode", (name, hex) => charsetEncode(binaryDecode(hex, "hex"), name), charsets.slice(1, 9), ["", "6162", "C3A9", "E980", "FEFF0061", "EFBBBF61"]);
table([toBinary: (v) => toBinary(v), toString: (v) => toString(v), toBase64: (v) => toBase64(v), encode: (v) => binaryEncode(v, "hex"), len: (v) => len(v)], ["", "YQ==", "YQ", "a b", 1234, toBinary("w6k="), {}]);
one("bytes", () => { var b = binaryDecode("00FF7F", "hex"); return [b[2], arrayLen(b), isArray(b), isBinary(b), isSimpleValue(b)]; });
</cfscript>
