<cfscript>
// Enumerations, references, exceptions, properties, decimal formats and the text of structs.
include "../support/probe.cfm";

function java(name) { return createObject("java", "java." & name); }
one("keys", () => java("util.Collections").list(java("util.concurrent.ConcurrentHashMap").init({ "a": 1 }).keys()));
one("reference", () => { var queue = java("lang.ref.ReferenceQueue").init(); var held = java("lang.ref.SoftReference").init([1], queue); return [held.get(), isNull(queue.poll()), held.enqueue(), isNull(queue.poll())]; });
one("exception", () => { try { throw(object = java("lang.IllegalStateException").init("no luck")); } catch ("java.lang.IllegalStateException" e) { return e.message; } });
one("properties", () => { var all = java("util.Properties").init(); all.setProperty("a", "1"); return [all.getProperty("a"), all.getProperty("A", "none"), all.size()]; });
one("optional", () => [java("util.Optional").of(1).of(2).get(), java("util.Optional").empty().isPresent()]);
one("URI", () => java("net.URI").init("https", "example.org:8", "/a b", "c=d e", nullValue()).toString());
grid("DecimalFormat", (pattern, number) => java("text.DecimalFormat").init(pattern).format(number), ["0.00", "##.####", "##,####0", "000", ".0", "0.0%", "'##'0 'm'", "0;(0)"], [0, 0.125, 2.5, -1234.567, 1e10]);
row("toString", (value) => value.toString(), [{}, [a: 1, b: [c: [1, { d: "x" }]]], [{ a: true }]]);
one("cycle", () => { var ring = {}; ring.next = ring; return ring.toString(); });
</cfscript>
