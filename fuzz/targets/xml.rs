//! XML and HTML, parsed and written back.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fusor_fuzz::probe(bytes, STATEMENTS));

const STATEMENTS: &[&str] = &[
    "toString(xmlParse(text))",
    "isXml(text)",
    "toString(htmlParse(text))",
    "toString(xmlParse(text, true, { 'disallowDoctypeDecl': false, 'secure': false }))",
];
