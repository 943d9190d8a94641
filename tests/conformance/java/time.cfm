<cfscript>
// The common parts of java.time.
include "../support/probe.cfm";

function java(name) { return createObject("java", "java.time." & name); }
function text(action) { return (value) => action(value).toString(); }
units = java("temporal.ChronoUnit");
rules = java("temporal.TemporalAdjusters");
paris = java("ZoneId").of("Europe/Paris");
at = (iso) => java("LocalDateTime").parse(iso);
table([
	month: text((iso) => at(iso).plusMonths(1)), back: text((iso) => at(iso).minus(36, units.HOURS)), day: text((iso) => at(iso).withDayOfMonth(30)),
	weekday: text((iso) => at(iso).getDayOfWeek()), monday: text((iso) => at(iso).with(rules.firstInMonth(java("DayOfWeek").MONDAY))),
	friday: text((iso) => at(iso).with(rules.lastInMonth(java("DayOfWeek").FRIDAY))), hours: text((iso) => at(iso).truncatedTo(units.HOURS)),
	zoned: text((iso) => at(iso).atZone(paris).plusDays(1)), instant: text((iso) => at(iso).atZone(paris).toInstant()),
	months: (iso) => units.MONTHS.between(at("2024-02-29T12:00"), at(iso)),
	period: text((iso) => java("Period").between(java("LocalDate").of(2024, 2, 29), at(iso).toLocalDate()))
], ["2024-01-31T00:00", "2024-02-29T13:30:45.120", "2024-03-30T02:30", "2025-02-28T23:59:59", "nonsense"]);
span = (iso) => java("Duration").parse(iso);
table([text: text(span), seconds: (iso) => span(iso).getSeconds(), nanos: (iso) => span(iso).getNano(), minutes: (iso) => span(iso).toMinutesPart(), more: text((iso) => span(iso).plusDays(1).dividedBy(2))], ["PT0S", "P2DT3H4M", "-PT0.5S", "PT90.25S", "P1Y"]);
row("period", text((iso) => java("Period").parse(iso).plusMonths(13).normalized()), ["P0D", "P1Y2M3W", "-P1M", "PT1H"]);
formatter = (pattern) => java("format.DateTimeFormatter").ofPattern(pattern);
moment = at("2024-07-04T09:05:03.120");
table([date: (pattern) => moment.toLocalDate().format(formatter(pattern)), local: (pattern) => moment.format(formatter(pattern)), zoned: (pattern) => moment.atZone(paris).format(formatter(pattern))], ["uuuu-MM-dd", "EEE, d MMMM yy", "h:mm:ss.SSS a", "'up at' HH:mm XXX z"]);
row("by a formatter", text((day) => java("LocalDate").parse(day, formatter("dd/MM/yyyy"))), ["29/02/2024", "32/01/2024", "x"]);
one("a date has no hours", () => java("LocalDate").of(2024, 1, 1).plus(1, units.HOURS));
one("no such day", () => java("LocalDate").of(2023, 2, 29));
</cfscript>
