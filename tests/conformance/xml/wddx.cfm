<cfscript>
// WDDX packets, written and read.
include "../support/probe.cfm";

function written(value) { wddx action="cfml2wddx" input=value output="local.packet"; return local.packet; }
function read(packet) { wddx action="wddx2cfml" input=packet output="local.value"; return local.value; }
values = ["<a & 'b'>", 1.5, true, [], [1, ["x"]], ["key": 1, "it's": { a: "" }], createDateTime(2020, 1, 2, 3, 4, 5), toBinary("YWI="), queryNew("A,B", "integer,varchar", [[1, "x"], [2, "y"]])];
table([written: (value) => written(value), back: (value) => read(written(value))], values);
one("character", () => read("<wddxPacket version='1.0'><header/><data><string>a<char code='0a'/>b</string></data></wddxPacket>"));
one("offset", () => read("<wddxPacket version='1.0'><header/><data><dateTime>2020-1-2T3:4:5+2:0</dateTime></data></wddxPacket>"));
one("no packet", () => read("<a/>"));
row("isWddx", (text) => isWddx(text), [written(1), "<a/>", "a", []]);
</cfscript>
