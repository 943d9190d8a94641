<cfscript>
// A custom tag written as a component.
include "../support/probe.cfm";

one("alone", () => { cf_repeater(label = "a"); });
one("repeated", () => { cf_repeater(label = "b", times = 2) { writeOutput("body"); } return lastLabel; });
one("skipped", () => { cf_repeater(label = "c", times = 0) { writeOutput("body"); } });
one("nested", () => { cf_repeater(label = "d") { cf_repeater(label = "e"); } });
one("swallowed", () => { cf_repeater(label = "broken"); });
one("thrown again", () => { cf_repeater(label = "f") { throw(type = "Late", message = "in the body"); } });
one("required", () => { cf_repeater(); });
one("mistyped", () => { cf_repeater(label = "g", times = "x"); });
one("undeclared", () => { cf_repeater(label = "h", colour = "red"); });
</cfscript>
