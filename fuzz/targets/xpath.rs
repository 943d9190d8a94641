//! XPath: `expression`, or `expression~document`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fusor_fuzz::probe(bytes, STATEMENTS));

const STATEMENTS: &[&str] = &[
    "xmlSearch(xmlParse(len(b) ? b : '<r xmlns:n=''u''><a id=''1''>x<b/></a><!--c--><n:a id=''2''>é</n:a></r>'), a)",
];
