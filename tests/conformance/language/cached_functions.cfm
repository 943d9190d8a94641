<cfscript>
// Functions with cachedWithin, and arguments that are passed by value.
include "../support/probe.cfm";

request.runs = 0;
function tally(key, step = 1) cachedWithin="request" { writeOutput("."); return [request.runs += step]; }
function timed() cachedWithin=createTimeSpan(0, 1, 0, 0) { return ++request.runs; }
function never() cachedWithin=0 { return ++request.runs; }
function failing() cachedWithin="request" { request.runs++; throw(type = "Broken"); }
one("equal arguments", () => [tally(1), tally(1), tally(key = 1), tally("a"), tally("A"), tally({ a: 1 }), tally({ a: 1 })]);
one("a copy", () => { tally(1).append(9); return tally(1); });
one("time span", () => timed() == timed());
one("no time", () => never() == never());
one("failure", () => failing());
one("failure again", () => failing());
one("runs", () => request.runs);
</cfscript>
<cffunction name="grow" output="false">
	<cfargument name="rows" type="array" passby="value">
	<cfset rows.append(1)>
	<cfset rows[1].append(2)>
	<cfreturn rows>
</cffunction>
<cfset original = [[]]>
<cfset one("by value", () => [grow(original), original])>
