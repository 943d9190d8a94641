//! Dates in text: `date`, or `date~locale`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fusor_fuzz::probe(bytes, STATEMENTS));

const STATEMENTS: &[&str] = &[
    "dateTimeFormat(parseDateTime(a), 'iso')",
    "isDate(text)",
    "lsParseDateTime(a, len(b) ? b : 'en_US')",
    "lsParseDateTime(text, 'de_DE')",
    "parseDateTime(a, 'pop')",
    "dateAdd('d', 1, text)",
    "text < '2020-01-01'",
    "isValid('time', text)",
];
