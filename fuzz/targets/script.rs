//! The script grammar, and the code generated from it.

#![no_main]

use fusor_compiler::source::SourceKind;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fusor_fuzz::compile(
    bytes,
    [SourceKind::Script, SourceKind::Expression]
));
