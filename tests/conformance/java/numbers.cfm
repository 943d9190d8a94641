<cfscript>
// Java's classes for numbers and dates.
include "../support/probe.cfm";
function java(name) { return createObject("java", "java." & name); }
function big(text) { return java("math.BigInteger").init(toString(text)); }
function decimal(text) { return java("math.BigDecimal").init(toString(text)); }
wholes = ["0", "7", "-7", "123456789012345678901234567890"];
for (method in ["add", "subtract", "multiply", "divide", "mod", "remainder", "gcd", "and", "xor", "compareTo"]) grid("BigInteger " & method, (a, b) => evaluate("big(a).#method#(big(b))").toString(), wholes, ["0", "3", "-2"]);
table([hex: (a) => big(a).toString(16), bytes: (a) => big(a).toByteArray(), bits: (a) => big(a).bitLength(), pow: (a) => big(a).pow(2).toString(), shift: (a) => big(a).shiftLeft(3).toString(), int: (a) => big(a).intValue(), sign: (a) => big(a).signum()], wholes.merge(["x", "1.5"]));
one("BigInteger from bytes", () => [java("math.BigInteger").init(1, toBinary("/wA=")).toString(), java("math.BigInteger").init("ff", 16).toString()]);
fractions = ["0", "1.50", "-2.345", "1E+3", "0.0000001"];
for (method in ["add", "subtract", "multiply", "divide", "compareTo"]) grid("BigDecimal " & method, (a, b) => evaluate("decimal(a).#method#(decimal(b))").toString(), fractions, ["0", "3", "-0.25"]);
grid("setScale", (a, mode) => decimal(a).setScale(2, java("math.RoundingMode")[mode]).toPlainString(), fractions, ["UP", "DOWN", "CEILING", "FLOOR", "HALF_UP", "HALF_DOWN", "HALF_EVEN", "UNNECESSARY"]);
table([plain: (a) => decimal(a).toPlainString(), stripped: (a) => decimal(a).stripTrailingZeros().toString(), scale: (a) => decimal(a).scale(), precision: (a) => decimal(a).precision(), double: (a) => decimal(a).doubleValue(), sum: (a) => decimal(a) + 1, numeric: (a) => isNumeric(decimal(a))], fractions);
Math = java("lang.Math");
table([floor: (n) => Math.floor(n), ceil: (n) => Math.ceil(n), round: (n) => Math.round(n), rint: (n) => Math.rint(n), abs: (n) => Math.abs(n), pow: (n) => Math.pow(n, 2), signum: (n) => Math.signum(n), radians: (n) => Math.toRadians(n)], [0, 2.5, -2.5, 100.25]);
Integer = java("lang.Integer");
Long = java("lang.Long");
table([int: (s) => Integer.parseInt(s), hex: (s) => Integer.parseInt(s, 16), long: (s) => Long.parseLong(s), double: (s) => java("lang.Double").parseDouble(s), boolean: (s) => java("lang.Boolean").parseBoolean(s)], ["", "12", "-12", "+1", " 1", "1.5", "ff", "2147483648", "TRUE"]);
table([hex: (n) => Integer.toHexString(n), binary: (n) => Integer.toBinaryString(n), longHex: (n) => Long.toHexString(n), radix: (n) => Long.toString(n, 36), intValue: (n) => n.intValue()], [0, 255, -1]);
one("limits", () => [Integer.MAX_VALUE, Integer.MIN_VALUE, toString(Long.MAX_VALUE), java("lang.Short").MAX_VALUE, java("lang.Byte").MIN_VALUE]);
one("Random", () => { var r = java("util.Random").init(javaCast("long", 42)); return [r.nextInt(100), r.nextInt(), r.nextBoolean(), r.nextDouble(), r.nextGaussian()]; });
moment = createDateTime(2024, 3, 5, 14, 7, 9);
one("Date", () => [java("util.Date").init(javaCast("long", 86400000)).getTime(), moment.getTime(), moment.before(now()), moment.getMonth(), moment.toInstant().toEpochMilli(), dateFormat(java("util.Date").init(javaCast("long", 0)), "yyyy")]);
row("SimpleDateFormat", (pattern) => java("text.SimpleDateFormat").init(pattern).format(moment), ["yyyy-MM-dd'T'HH:mm:ss.SSS", "EEE, d MMM yy h:mm a", "EEEE MMMM", "D u w", "j"]);
row("parse", (text) => java("text.SimpleDateFormat").init("yyyy-MM-dd HH:mmZ").parse(text), ["2020-01-02 03:04+0100", "2020-13-02 03:04+0000", "x"]);
row("Calendar", (change) => { var c = java("util.Calendar").getInstance(java("util.TimeZone").getTimeZone("Europe/Paris")); c.setTime(moment); change(c); return [dateAdd("d", 0, c.getTime()), c.get(c.DAY_OF_WEEK), c.get(c.WEEK_OF_YEAR), c.get(c.HOUR), c.get(c.MONTH), c.get(c.DAY_OF_YEAR)]; }, [
	(c) => c, (c) => c.add(c.DATE, 30), (c) => c.add(c.MONTH, -13), (c) => c.set(c.HOUR_OF_DAY, 25), (c) => c.set(c.DAY_OF_WEEK, 1), (c) => c.set(c.DAY_OF_MONTH, 0), (c) => c.set(2020, 1, 29, 1, 2, 3)]);
one("ByteArrayOutputStream", () => { var s = java("io.ByteArrayOutputStream").init(); s.write(javaCast("int", 65)); s.write("abc".getBytes(), 1, 2); return [s.size(), s.toByteArray(), s.toString("UTF-8")]; });
one("serialize", () => evaluate(serialize(java("lang.StringBuilder").init("a"))).append("b").toString());
one("AtomicInteger", () => { var n = java("util.concurrent.atomic.AtomicInteger").init(1); return [n.incrementAndGet(), n.getAndIncrement(), n.addAndGet(5), n.compareAndSet(8, 1), n.decrementAndGet(), n.get()]; });
one("System", () => { var S = java("lang.System"); return [S.lineSeparator(), S.getProperty("file.separator"), S.getProperty("no.such", "x"), S.getenv("NO_SUCH_VARIABLE") ?: "none", S.currentTimeMillis() > 0]; });
</cfscript>
