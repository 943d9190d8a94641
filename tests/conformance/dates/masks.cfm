<cfscript>
// The masks that write dates and times.
include "../support/probe.cfm";
days = [createDateTime(2024, 3, 5, 14, 7, 9, 45), createDateTime(1999, 12, 31, 0, 0, 0), createDateTime(2021, 1, 3, 12, 30, 59, 999)];
masks = ["d", "dd", "ddd", "dddd", "ddddd", "D", "DD", "DDD", "m", "mm", "mmm", "mmmm", "M", "MM", "MMM", "y", "yy", "yyy", "yyyy", "YYYY", "yyyyy", "g", "gg", "G", "h", "hh", "H", "HH", "k", "kk", "K", "n", "nn", "N", "s", "ss", "S", "SSS", "l", "ll", "lll", "L", "t", "tt", "T", "TT", "a", "aa", "e", "E", "EEE", "EEEE", "w", "ww", "W", "WW", "z", "zzzz", "Z", "ZZ", "X", "XX", "XXX", "x", "u", "q",
	"short", "medium", "long", "full", "FULL", "iso", "iso8601", "isoms", "epoch", "epochms", "", " ", "yyyy-mm-dd", "yyyy-MM-dd HH:mm:ss", "yyyy-mm-dd HH:nn:ss", "yyyy-mm-dd'T'HH:nn:ss'Z'", "yyyy-mm-ddTHH:nn:ssZ", "yyyymmddHHnnss", "h:mm tt", "h:nn:ss.l", "mmm d, yyyy 'at' h", "d 'of' mmmm", "''yy", "o'clock", "é(d)", "dD", "mM"];
grid("dateFormat", (mask, day) => dateFormat(day, mask), masks, days);
grid("timeFormat", (mask, day) => timeFormat(day, mask), masks, days);
grid("dateTimeFormat", (mask, day) => dateTimeFormat(day, mask), masks, days);
table([date: (v) => dateFormat(v), time: (v) => timeFormat(v), both: (v) => dateTimeFormat(v), lsDate: (v) => lsDateFormat(v), lsTime: (v) => lsTimeFormat(v), lsBoth: (v) => lsDateTimeFormat(v), http: (v) => getHttpTimeString(v)], [days[1], "", "2020-01-02", "3:04 pm", 0, 43831.75, "43831", "x", true, []]);
grid("zones", (zone, mask) => dateTimeFormat(createDateTime(2024, 7, 5, 23, 7, 9), mask, zone), ["UTC", "GMT", "Europe/London", "Europe/Berlin", "America/New_York", "America/St_Johns", "Asia/Kolkata", "Asia/Tokyo", "Australia/Sydney", "PST", "EST", "CET", "Etc/GMT+5", "nowhere"], ["dd HH:nn", "z", "Z", "XXX", "iso", "long"]);
row("minutes", (mask) => timeFormat(days[1], mask), ["Nm", "mn"]);
one("members", () => [days[1].dateFormat("yyyy"), days[1].timeFormat("HH"), days[1].dateTimeFormat("nn"), days[1].lsDateFormat("mmmm", "de_DE"), "2020-01-02".dateFormat("d")]);
table([text: (d) => toString(d), date: (d) => toString(createODBCDate(d)), time: (d) => toString(createODBCTime(d)), both: (d) => toString(createODBCDateTime(d))], [days[1], createTime(1, 2, 3), createDate(5, 1, 1), "2020-01-02", 1.5]);
</cfscript>
