//! Tests of the parser and of source decoding.

mod decoding;
mod errors;
mod limits;
mod outline;
mod script;
mod tags;

use bumpalo::Bump;
use fusor_compiler::source::{LineIndex, SourceKind};
use fusor_compiler::syntax::parse;

/// The outline of the source's tree, or its error as `line:column message`, then any note likewise.
fn describe(kind: SourceKind, source: &str) -> String {
    let at = |pos, message: &str| {
        let location = LineIndex::new(source).locate(pos);
        format!("{}:{} {message}", location.line, location.column)
    };
    match parse(&Bump::new(), source, kind) {
        Ok(file) => outline::file(&file),
        Err(error) => {
            let note = error.note.map(|(note, pos)| format!(" | {}", at(pos, &note)));
            at(error.pos, &error.message) + &note.unwrap_or_default()
        }
    }
}

#[track_caller]
fn check(kind: SourceKind, table: &[(&str, &str)]) {
    let mut failures = String::new();
    for (source, expected) in table {
        let actual = describe(kind, source);
        if actual != *expected {
            failures += &format!("\n  source: {source:?}\nexpected: {expected}\n  actual: {actual}\n");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
