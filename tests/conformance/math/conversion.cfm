<cfscript>
// Numbers and booleans from text, and other bases.
include "../support/probe.cfm";
values = ["", " ", "12", "12abc", " 12", "-1.5x", "+3", ".5", "5.", "-.5", "-", ".", "1.2.3", "1e3", "1E-2", "1e", "0x1F", "010", "1,234", "1 2", "$5", "--1", "١", "NaN", "Infinity", "1d", "1f", "yes", "TRUE", " true", "n", 0, 1.5, -0.000001, true, createDate(2020, 1, 2), createTimeSpan(1, 0, 0, 0), [], {}];
table([val: (v) => val(v), isNumeric: (v) => isNumeric(v), isBoolean: (v) => isBoolean(v), toNumeric: (v) => toNumeric(v), parseNumber: (v) => parseNumber(v), yesNo: (v) => yesNoFormat(v), trueFalse: (v) => trueFalseFormat(v), boolean: (v) => booleanFormat(v)], values);
table([is: (v) => lsIsNumeric(v), parse: (v) => lsParseNumber(v)], values.filter((v) => !isSimpleValue(v) || !listFind("1e3,١,NaN", v)));
grid("formatBaseN", (n, radix) => formatBaseN(n, radix), [0, 10, 255.9, -1, -255, 2147483647, 2147483648, 4294967296, "x"], [1, 2, 8, 10, 16, 36, 37]);
grid("inputBaseN", (s, radix) => inputBaseN(s, radix), ["", "0", "101", "-11", "ff", "FF", "0xff", " z ", "1.5", "ffffffff", "100000000000"], [1, 2, 10, 16, 36, 37]);
grid("toNumeric", (s, radix) => toNumeric(s, radix), ["11", "ff", "-7", "1.5", ""], ["bin", "oct", "dec", "hex", 2, 36, 1, "x"]);
grid("parseNumber", (s, radix) => parseNumber(s, radix), ["11", "ff", "-7", "1.5", ""], ["bin", "oct", "dec", "hex", "x"]);
</cfscript>
