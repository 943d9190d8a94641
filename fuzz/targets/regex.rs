//! The translation of patterns and replacements: `pattern~subject`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fusor_fuzz::probe(bytes, STATEMENTS));

const STATEMENTS: &[&str] = &[
    "reFind(a, b, 1, true)",
    "reMatchNoCase(a, b)",
    "reReplace(b, a, b, 'all')",
    "b.replaceAll(a, b)",
    "b.split(a)",
    "createObject('java', 'java.util.regex.Pattern').compile(a, 46).matcher(b).matches()",
];
