<cfscript>
// Each type and format of isValid, and the type tests, on values of every kind.
include "../support/probe.cfm";
function named() {}
values = ["", " ", "a", "1", "1.5", "-1", "1e2", "1,000", "007", " 1", "yes", "2020-01-02", "1/2/2020", "12:30", "{}", "<a/>", 0, 1.5, 2147483647, 2147483648, true, createDate(2020, 1, 2), createTimeSpan(1, 0, 0, 0), [], {}, queryNew("a"), toBinary("YQ=="), named];
grid("isValid", (v, type) => isValid(type, v), values, ["any", "array", "binary", "boolean", "component", "date", "time", "float", "function", "json", "numeric", "query", "struct", "usdate", "eurodate", "variableName", "xml", "nonsense"]);
grid("simple types", (v, type) => isValid(type, v), values.filter((v) => !isBinary(v) && !isInstanceOf(v, "java.util.Date")), ["integer", "string"]);
table([simple: (v) => isSimpleValue(v), array: (v) => isArray(v), struct: (v) => isStruct(v), object: (v) => isObject(v), query: (v) => isQuery(v), binary: (v) => isBinary(v), date: (v) => isDate(v), json: (v) => isJSON(v), xml: (v) => isXML(v), closure: (v) => isClosure(v), custom: (v) => isCustomFunction(v), empty: (v) => isEmpty(v), file: (v) => isFileObject(v)], values);
row("email", (s) => isValid("email", s), ["a@b.co", "a.b+c@d-e.example.org", "a@b", "a@b.c", "@b.co", "a@", "a b@c.co", "a..b@c.co", ".a@b.co", "a.@b.co", "a@b..co", "a@b_c.co", "é@é.fr", "o'a@b.co", "a@b.co,c@d.co", "A <a@b.co>", " a@b.co ", "a@@b.co", "a@b.co.", "a@1.2.3.4", """a b""@c.co", ""]);
row("url", (s) => isValid("url", s), ["http://example.org", "https://example.org:8080/a/b?c=d&e##f", "HTTP://EXAMPLE.ORG", "ftp://u:p@example.org/", "example.org", "www.example.org", "http://", "http:/a", "http://a b", "http://a/b c", "http://a/%zz", "http://a_b.example", "http://é.example", "mailto:a@example.org", "file:///a/b", "javascript:a()", "//example.org", "http://example.org:x", ""]);
grid("formats", (s, type) => isValid(type, s), ["12345", "12345-6789", "123456789", "1234", "123-45-6789", "123 45 6789", "555-234-5678", "(555) 234-5678", "1-555-234-5678", "5552345678", "234-5678", "555-123-4567", "555.234.5678 x12", "4111111111111111", "4111 1111 1111 1111", "4111111111111112", "378282246310005", "01234567-89AB-CDEF-0123456789ABCDEF", "01234567-89ab-cdef-0123-456789abcdef", "a.b", "_a$", "1a", "a b", "é"], ["zipcode", "ssn", "creditcard", "uuid", "guid", "variableName"]);
row("telephone", (s) => isValid("telephone", s), ["555-234-5678", "(555) 234-5678", "1-555-234-5678", "5552345678", "234-5678", "555-123-4567", "555.234.5678 x12", "1234", ""]);
row("range", (v) => isValid("range", v, 1, 10), [0, 1, 10, 10.1, "5", "x", "", true]);
row("length", (v) => isValid("string", v, 1, 3), ["", "a", "abc", "abcd", 12]);
grid("regex", (s, pattern) => isValid("regex", s, pattern), ["", "abc", "ABC", "abc" & chr(10), 12], ["b", "[a-c]+", "^abc$", "\d*", ""]);
grid("javaCast", (v, type) => javaCast(type, v), ["", "a", "1", 1.9, -1.9, 300, true, "no", []], ["string", "int", "long", "double", "float", "boolean", "short", "byte", "nonsense"]);
</cfscript>
