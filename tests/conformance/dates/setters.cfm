<cfscript>
// The members that change a date in place.
include "../support/probe.cfm";

start = () => createDateTime(2020, 1, 31, 10, 20, 30);
table([year: (n) => start().setYear(2000 + n), month: (n) => start().setMonth(n), day: (n) => start().setDay(n), hour: (n) => start().setHour(n), minute: (n) => start().setMinute(n), second: (n) => start().setSecond(n), milli: (n) => start().setMillisecond(n)], [0, 2, 14, 61]);
one("in a zone", () => start().setHour(1, "Asia/Tokyo"));
one("shared and copied", () => { var first = start(); var second = first; var copy = duplicate(first); first.setYear(1999); return [second, copy]; });
</cfscript>
