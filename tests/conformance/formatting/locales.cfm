<cfscript>
// Numbers, money and dates in each locale.
include "../support/probe.cfm";
locales = ["en_US", "en_GB", "en_AU", "en_CA", "de_DE", "de_CH", "de_AT", "fr_FR", "fr_CA", "es_ES", "es_MX", "it_IT", "nl_NL", "pt_BR", "pt_PT", "sv_SE", "da_DK", "pl_PL", "ru_RU", "tr_TR", "ja_JP", "ko_KR", "zh_CN", "German (Standard)", "French (Swiss)", "english (uk)", "sq_AL", "es_CL", "hr_HR", "id_ID", "sk_SK", "nonsense"];
day = createDateTime(2024, 3, 5, 14, 7, 9);
table([plain: (l) => lsNumberFormat(-1234567.891, ",", l), mask: (l) => lsNumberFormat(1234.5, "9,999.00", l), local: (l) => lsCurrencyFormat(1234.5, "local", l), negative: (l) => lsCurrencyFormat(-1234.5, "local", l), international: (l) => lsCurrencyFormat(1234.5, "international", l), none: (l) => lsCurrencyFormat(1234.5, "none", l)], locales);
grid("lsParseNumber", (l, s) => lsParseNumber(s, l), ["en_US", "de_DE", "fr_FR", "de_CH"], ["1,5", "1.5", "1.234,5", "1,234.5", "1 234", "-2", "", "x"]);
grid("lsIsNumeric", (l, s) => lsIsNumeric(s, l), ["en_US", "de_DE", "fr_FR", "de_CH"], ["1,5", "1.5", "1.234,5", "1,234.5", "1 234", "-2", "", "x"]);
grid("lsDateFormat", (l, mask) => lsDateFormat(day, mask, l), locales, ["short", "medium", "long", "full", "ddd d mmm", "dddd mmmm yyyy"]);
grid("lsTimeFormat", (l, mask) => lsTimeFormat(day, mask, l), locales, ["short", "medium", "long", "h:mm tt"]);
grid("lsDateTimeFormat", (l, mask) => lsDateTimeFormat(day, mask, l), locales, ["short", "medium", "long", "EEE d mmm HH:nn"]);
table([month: (l) => monthAsString(3, l), shortMonth: (l) => monthShortAsString(9, l), day: (l) => dayOfWeekAsString(1, l), shortDay: (l) => dayOfWeekShortAsString(7, l), number: (l) => lsDayOfWeek(day, l), week: (l) => lsWeek(createDate(2021, 1, 3), l), name: (l) => getLocaleDisplayName(l, "en_US")], locales);
grid("lsParseDateTime", (l, s) => lsParseDateTime(s, l), ["en_US", "en_GB", "de_DE", "fr_FR"], ["01/02/2020", "01.02.2020", "1/2/20 13:45", "2020-02-01", "1 February 2020", "1. Februar 2020", "1 février 2020", "13:45", "x"]);
grid("lsIsDate", (l, s) => lsIsDate(s, l), ["en_US", "en_GB", "de_DE", "fr_FR"], ["01/02/2020", "01.02.2020", "31/12/2020", "2020-02-01", "1. Februar 2020", "", "x", 5]);
row("setLocale", (l) => { setLocale(l); var now = [toString(getLocale()), lsNumberFormat(1234.5, ",.0"), lsDateFormat(day), dateFormat(day, "mmmm"), monthAsString(3)]; setLocale("en_US"); return now; }, locales);
</cfscript>
