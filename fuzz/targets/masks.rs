//! Date and number masks: `mask~value`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fusor_fuzz::probe(bytes, STATEMENTS));

const STATEMENTS: &[&str] = &[
    "dateTimeFormat(createDateTime(2024, 2, 29, 13, 4, 5), a)",
    "dateFormat(b, a)",
    "timeFormat(b, a)",
    "parseDateTime(b, a)",
    "lsDateFormat(b, a, 'fr_FR')",
    "numberFormat(b, a)",
    "numberFormat(-1234.567, text)",
    "lsNumberFormat(b, a, 'de_DE')",
    "lsParseNumber(b)",
    "createObject('java', 'java.text.SimpleDateFormat').init(a).parse(b)",
    "createObject('java', 'java.lang.String').format(a, [b, 1.5, 7])",
    "precisionEvaluate('1 + ' & val(b))",
];
