<cfscript>
// Making dates, adding to them and measuring between them, also across changes of the clocks.
include "../support/probe.cfm";
units = ["yyyy", "q", "m", "y", "d", "w", "ww", "h", "n", "s", "l", "D", "x", ""];
days = [createDateTime(2020, 1, 31, 10, 30, 15, 500), createDate(2020, 2, 29), createDate(2021, 1, 2), createDateTime(2021, 1, 3, 23, 59, 59), createDate(2018, 12, 31), createDate(1900, 3, 1)];
for (count in [1, -1, 0, 13, 1.9, -1.9]) grid("dateAdd #count#", (day, unit) => dateAdd(unit, count, day), days, units);
for (start in days) grid("dateDiff from #shown(start)#", (day, unit) => dateDiff(unit, start, day), days, units);
grid("working days", (from, to) => dateDiff("wd", createDate(2024, 3, from), createDate(2024, 3, to)), [4, 6, 8], [1, 4, 8, 11, 28]);
grid("datePart", (day, unit) => datePart(unit, day), days, units);
grid("dateCompare", (day, unit) => dateCompare(days[1], day, unit), [days[1], dateAdd("l", 100, days[1]), dateAdd("s", 1, days[1]), dateAdd("h", -1, days[1]), dateAdd("d", -1, days[1]), days[2], days[3]], units);
table([quarter: (d) => quarter(d), week: (d) => week(d), dayOfWeek: (d) => dayOfWeek(d), dayOfYear: (d) => dayOfYear(d), daysInMonth: (d) => daysInMonth(d), daysInYear: (d) => daysInYear(d), first: (d) => firstDayOfMonth(d), year: (d) => year(d), hour: (d) => hour(d), milli: (d) => millisecond(d), days: (d) => getNumericDate(d)], [days[1], days[2], days[3], days[4], days[5], days[6], "12/31/2000", 0, -1.5, "", "x"]);
row("createDate", (p) => createDate(p[1], p[2], p[3]), [[2020, 2, 30], [2020, 13, 1], [2020, 0, 1], [2020, 1, 0], [2020, 1, 32], [0, 1, 1], [29, 1, 1], [30, 1, 1], [99, 1, 1], [2020.9, 1.9, 2.9], ["2020", "01", "02"], ["x", 1, 1], [2020, -1, 1]]);
row("createTime", (p) => createTime(p[1], p[2], p[3]), [[0, 0, 0], [23, 59, 59], [24, 0, 0], [1.9, 2.9, 3.9]]);
row("createTimeSpan", (p) => { var span = createTimeSpan(p[1], p[2], p[3], p[4]); return [span + 0, toString(span), dateAdd("d", 0, days[2] + span)]; }, [[0, 0, 0, 0], [1, 12, 0, 0], [0, 36, 90, 0], [-1, 0, 0, 0], [1.5, 0, 0, 0], [0, 0, 0, 1]]);
row("isLeapYear", (y) => isLeapYear(y), [1900, 2000, 2023, 2024, 0, -4, 2024.5, "x"]);
table([month: (n) => monthAsString(n), shortMonth: (n) => monthShortAsString(n), day: (n) => dayOfWeekAsString(n), shortDay: (n) => dayOfWeekShortAsString(n)], [0, 1, 7, 8, 12, 13, 1.9, -1]);
one("members", () => { var d = days[1]; return [d.add("d", 1), d.diff("d", days[2]), d.compare(days[2]), d.part("m"), d.year(), d.dayOfWeek(), d.week(), d.daysInMonth(), d.getTime()]; });
setTimeZone("America/New_York");
changes = [createDateTime(2024, 3, 9, 2, 30, 0), createDateTime(2024, 3, 10, 1, 30, 0), createDateTime(2024, 3, 10, 2, 30, 0), createDateTime(2024, 11, 2, 1, 30, 0), createDateTime(2024, 11, 3, 1, 30, 0), createDateTime(2024, 11, 3, 0, 30, 0)];
grid("add across a change", (day, unit) => dateAdd(unit, 1, day), changes, ["d", "h", "ww", "m", "w"]);
grid("a day later", (day, unit) => dateDiff(unit, day, dateAdd("d", 1, day)), changes, ["d", "h", "n"]);
table([toUtc: (d) => dateConvert("local2utc", d), toLocal: (d) => dateConvert("utc2local", d), text: (d) => toString(d), hourInTokyo: (d) => hour(d, "Asia/Tokyo"), json: (d) => serializeJSON(d)], changes);
row("getTimeZoneInfo", (zone) => getTimeZoneInfo(zone), ["UTC", "Asia/Kolkata", "Asia/Tokyo", "America/Phoenix"]);
setTimeZone("UTC");
</cfscript>
