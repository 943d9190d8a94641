//! How booleans are written. On Adobe ColdFusion a computed one is `YES` or `NO`, and a literal keeps its word.

use crate::{Dialect, Value};
use std::cell::Cell;

// Conversions to text have no VM at hand, so this follows the code that the thread loaded last.
thread_local!(static WRITES_YES_AND_NO: Cell<bool> = const { Cell::new(false) });

pub(crate) fn follow(dialect: Dialect) {
    WRITES_YES_AND_NO.set(dialect.booleans_are_yes_and_no());
}

pub(crate) fn literal(truth: bool) -> Value {
    if WRITES_YES_AND_NO.get() { Value::literal_bool(truth) } else { Value::bool(truth) }
}

pub(crate) fn word(boolean: &Value) -> &'static str {
    match (boolean.as_bool() == Some(true), WRITES_YES_AND_NO.get() && !boolean.is_literal_bool()) {
        (true, true) => "YES",
        (false, true) => "NO",
        (true, false) => "true",
        (false, false) => "false",
    }
}
