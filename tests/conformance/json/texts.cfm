<cfscript>
// What deserializeJSON makes of odd texts, and what serializeJSON and serialize make of that.
include "../support/probe.cfm";
texts = ["", " ", "null", "NULL", "true", "True", "yes", "1", "-0", "01", "1.", ".5", "+1", "1.50", "1e3", "1E-2", "1e", "-", "0x10", "12345678901234", "0.1234567890123456", "1 2", "abc", '""', "'a'", '"a""b"', '"\u00e9\ud83d\ude00"', '"\x"', '"\/\b\f"', '"##a##"', '"a' & chr(10) & 'b"', '"a', '"2020-01-02"', '"1"',
	"[]", "[ ]", "[1,]", "[,1]", "[1,,2]", "[1 2]", "[null]", "[[[]]]", "[1", "]", "[1]x", "[1+2]", "[a]", "{}", '{"a":1,}', '{a:1}', "{'a':1}", '{"a"=1}', '{"a":null}', '{"a":1,"A":2}', '{"a":1,"a":2}', '{"":1}', '{1:2}', '{"a.b":1}', '{"a"}', '{"a":}', '{"b":1,"a":{"z":[{}]}}', '/*c*/1', '[1, //c' & chr(10) & '2]', "[" & chr(13) & chr(10) & "1" & chr(13) & chr(10) & "]", '{"COLUMNS":["a"],"DATA":[[1]]}'];
table([is: (s) => isJSON(s), read: (s) => deserializeJSON(s), again: (s) => serializeJSON(deserializeJSON(s)), loose: (s) => deserializeJSON(s, false)], texts);
values = ["", "a""b'c##", "é", "1", 1.5, -1e10, 1 / 3, true, [], [1, "a", [true]], {}, ["b": 1, "a": ["c": []]], createDateTime(2020, 1, 2, 3, 4, 5), createTimeSpan(1, 2, 3, 4), queryNew("a,b", "integer,varchar", [[1, "x"]])];
table([json: (v) => serializeJSON(v), source: (v) => serialize(v), back: (v) => evaluate(serialize(v)), saved: (v) => objectLoad(objectSave(v)), copy: (v) => duplicate(v)], values);
</cfscript>
