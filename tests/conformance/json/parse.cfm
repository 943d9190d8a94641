<cfscript>
// What deserializeJSON and isJSON accept, leniently and strictly.
function attempt(text, format) {
	try { return serializeJSON(deserializeJSON(text, true, format)); } catch (any e) { return "error " & e.type; }
}
texts = [
	'1', '-0', '1.50', '1e3', '1E+2', '1.5e-3', '+1', '.5', '5.', '-.5', '007', '0x1F', '- 1', '1 2', '1+1', '1e', '--1', '1.2.3',
	'12345678901234567890', '9007199254740993', '123456789012345678', '0.12345678901234567890', 'NaN', 'Infinity',
	'true', 'TRUE', 'False', 'yes', 'no', 'null', 'NULL', 'undefined', 'abc', '', '  ', ' 1 ',
	'"a"', "'a'", '"a', '"a"b', '"a""b"', '"\u00e9\ud83d\ude00"', '"\uZZZZ"', '"\x41\q"', '"\/\''\\"', '"##a##"',
	'"a' & chr(10) & 'b"', '"a' & chr(9) & 'b"', chr(160) & '1',
	'[]', '{}', '[1,]', '[,1]', '[1,,2]', '[,]', '[1 2]', '[1', '[1]]', '[null]', '[a]', '[:]', '(1)',
	'{"a":1,}', '{,}', '{a:1}', "{'a':1}", '{a=1}', '{"a"=1}', '{1:2}', '{$a_b:1}', '{a.b:1}', '{a-b:1}', '{é:1}', '{"a"}', '{"a":}', '{"a":b}',
	'{"a":1 "b":2}', '{"a":1,"a":2}', '{"a":1,"A":2}', '{"z":1,"y":2,"b":3,"a":4}', '{"a.b":1}', '{"":1}', '{"a":null}', '{true:1}',
	'/* c */ [1, /* d */ 2]', '[1] // c', '// c' & chr(10) & '[1]', '// [1]', '[1] /* c', '{/* c */"a"/* c */:/* c */1}',
	'now()', '[len("a")]', '"a" & "b"', '2024-01-02', "{ts '2024-01-02 03:04:05'}"
];
for (text in texts) {
	writeOutput(serializeJSON(text) & " => " & attempt(text, "json5") & " " & isJSON(text) & " | " & attempt(text, "json") & " " & isJSON(text, "json") & chr(10));
}
writeOutput(isJSON([]) & isJSON({}) & isJSON(1) & isJSON(true) & isJSON(nullValue()) & isJSON(now()) & chr(10));
writeOutput(attempt("1", "yaml") & " " & '{"a":7}'.deserializeJSON().a & " " & getMetadata(deserializeJSON("{}")).ordered & chr(10));
</cfscript>
