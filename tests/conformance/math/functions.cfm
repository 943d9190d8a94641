<cfscript>
// Arithmetic functions on edges, text and wrong types.
include "../support/probe.cfm";
numbers = [0, 1, -1, 0.5, -0.5, 1.5, 2.5, -2.5, 0.1, 1234.567, -1234.567, 0.49999, 2147483648, 1e15, "7", " 8 ", "1e2", "", "x", "1,000", true, "no", createDate(2020, 1, 2), []];
table([abs: (n) => abs(n), sgn: (n) => sgn(n), ceiling: (n) => ceiling(n), floor: (n) => floor(n), int: (n) => int(n), fix: (n) => fix(n), round: (n) => round(n), up: (n) => incrementValue(n), down: (n) => decrementValue(n)], numbers);
table([sqr: (n) => sqr(n), log: (n) => log(n), log10: (n) => log10(n), sin: (n) => sin(n), cos: (n) => cos(n), asin: (n) => asin(n), acos: (n) => acos(n), atn: (n) => atn(n)], numbers);
table([exp: (n) => exp(n), tan: (n) => tan(n)], [0, 1, -1, 0.5, 5, -50, "2", "x"]);
grid("round", (n, places) => round(n, places), [0, 1.005, 2.675, -1.005, 1234.5678, -0.5, 0.045, 1e-7, 123456789.987654], [0, 1, 2, 2.9, 6, 15]);
grid("max", (a, b) => max(a, b), [1, -1.5, "10", true, "x"], [0, "9", ""]);
grid("min", (a, b) => min(a, b), [1, -1.5, "10", true, "x"], [0, "9", ""]);
bits = [0, 1, 5, -1, -6, 255, 2.9, 2147483647, 2147483648, -2147483648, 4294967295, 1099511627776, "x"];
grid("bitAnd", (a, b) => bitAnd(a, b), bits, [0, 6, -1, 4294967296]);
grid("bitOr", (a, b) => bitOr(a, b), bits, [0, 6, -1, 4294967296]);
grid("bitXor", (a, b) => bitXor(a, b), bits, [0, 6, -1, 4294967296]);
one("all 64 bits", () => [toString(bitNot("4611686018427387904")), toString(bitShrn(-2, 1))]);
row("bitNot", (n) => bitNot(n), bits);
grid("bitShln", (n, by) => bitShln(n, by), [0, 1, 5, -1, 255, 2.9], [-1, 0, 1, 31, 32, 40]);
grid("bitShrn", (n, by) => bitShrn(n, by), [0, 1, 255, 2.9, 2147483648, 1099511627776], [-1, 0, 1, 31, 32, 40]);
grid("bitShrn negative", (n, by) => bitShrn(n, by), [-1, -256], [0, 16, 31, 32]);
places = [-1, 0, 1, 4, 31, 32];
grid("bitMaskRead", (start, length) => bitMaskRead(-86, start, length), places, places);
grid("bitMaskClear", (start, length) => bitMaskClear(255, start, length), places, places);
grid("bitMaskSet", (start, length) => bitMaskSet(170, 5, start, length), places, places);
one("seeded", () => [randomize(7, "SHA1PRNG"), rand("SHA1PRNG"), randRange(1, 100, "SHA1PRNG")]);
one("seeded by default", () => [randomize(7), rand(), randRange(1, 100), randRange(10, -10), randRange(3, 3)]);
one("members", () => { var n = -2.55; return [n.abs(), n.round(), n.round(1), n.ceiling(), n.floor(), n.fix(), n.int(), n.sgn()]; });
row("precisionEvaluate", (code) => toString(precisionEvaluate(code)), ["0.1 + 0.2", "1 / 3", "2 / 3", "10 / 4", "59 + 10 / 60", "7 mod 4", "7 \ 2", "-(1 - 3) * 1.50", "1 / 0"]);
</cfscript>
