<cfscript>
// Masks for numbers, and money in the default locale.
include "../support/probe.cfm";
numbers = [0, 1, -1, 0.5, -0.5, 0.004, -0.004, 1.005, 2.5, 12.345, 999.999, 1234.5, -1234567.891, 1e15, "", "3", "x", true];
masks = ["_", "9", "0", "000", "999", "___.__", "0.00", "9.99", ".00", ".99", ".__", "_._", "0.", "00.0_", "9.90", "0.0000", ",", ",.00", "9,999", "9,999.99", "0,000", "_,___.__", "99,99", "$", "$9.99", "$,.00", "$___,___.__", "_$___.__", "9.99$", "+9", "+999.9", "9+", "-9", "-999.9", "9-", "()", "(9)", "(999.99)", "_(___)", "$(9,999.00)", "L999", "L999.99", "C99999", "C999.9", "C__^__", "L0000", "+$9", "", " 9", "9 ", "9%", "##,####0.00", "x", "9.9.9", "0_0", "_0"];
grid("numberFormat", (mask, n) => numberFormat(n, mask), masks, numbers);
table([number: (n) => numberFormat(n), decimal: (n) => decimalFormat(n), dollar: (n) => dollarFormat(n), ls: (n) => lsNumberFormat(n), currency: (n) => lsCurrencyFormat(n), none: (n) => lsCurrencyFormat(n, "none"), international: (n) => lsCurrencyFormat(n, "international"), euro: (n) => lsEuroCurrencyFormat(n)], numbers);
grid("words", (mask, n) => numberFormat(n, mask), ["roman", "hex"], [0, 1, 4, 1994, 3999, 4000, 2.7]);
table([is: (s) => lsIsCurrency(s), parse: (s) => lsParseCurrency(s) + 0, euro: (s) => lsParseEuroCurrency(s) + 0], ["", "1", "$1", "$1,234.50", "-$1.50", "$-1", "USD5", "1.5$", "€1", "x", "$", "1,2,3"]);
one("members", () => { var n = 1234.5; return [n.numberFormat("9,999.00")]; });
</cfscript>
