//! JSON, strict and lenient, and written back.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fusor_fuzz::probe(bytes, STATEMENTS));

const STATEMENTS: &[&str] = &[
    "isJSON(text)",
    "serializeJSON(deserializeJSON(text))",
    "serializeJSON(deserializeJSON(text, false), 'struct')",
];
