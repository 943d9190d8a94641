//! Query of queries, from planning to running.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fusor_fuzz::probe(bytes, STATEMENTS));

const STATEMENTS: &[&str] = &[
    "var q = queryNew('n,s,d', 'integer,varchar,date', [[1, 'a', '2020-01-02'], [2, 'é', ''], ['', '', '']]); queryExecute(a, [b], { dbtype: 'query' })",
];
