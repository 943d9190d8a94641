//! Errors that point into a statement.

use crate::prelude::*;
use crate::query::database_error;

/// A line and a column of characters, both from 1. Line 0 means that it is not known.
pub(super) use sqlparser::tokenizer::Location as Place;

const LINE: &str = "sqlLine";
const COLUMN: &str = "sqlColumn";
/// How many characters of a long line are shown on each side of the place.
const CONTEXT: usize = 60;

#[cold]
pub(super) fn error_at(place: Place, message: impl Into<String>) -> Error {
    mark(database_error(message), place)
}

#[cold]
pub(super) fn unsupported(place: Place, what: impl std::fmt::Display) -> Error {
    let what: String = what.to_string().chars().take(2 * CONTEXT).collect();
    error_at(place, format!("{what} is not supported in a query of queries"))
}

/// Gives an error a place, unless it has a more exact one.
#[cold]
pub(super) fn mark(error: Error, place: Place) -> Error {
    if place.line == 0 || field(&error, LINE).is_some() {
        return error;
    }
    error.with_field(LINE, place.line).with_field(COLUMN, place.column)
}

fn field(error: &Error, key: &str) -> Option<usize> {
    error
        .fields
        .iter()
        .find(|(name, _)| *name == key)
        .and_then(|(_, value)| value.as_number())
        .map(|it| it as usize)
}

/// Makes an error a database error, whose detail shows its place in the statement.
#[cold]
pub(super) fn explain(mut error: Error, statement: &Str) -> Error {
    if error.signal != Signal::Throw {
        return error;
    }
    if error.kind == "expression" {
        error.kind = "database".into();
    }
    if let (Some(line), Some(column)) = (field(&error, LINE), field(&error, COLUMN)) {
        let text = statement.lines().nth(line - 1).unwrap_or_default();
        let indent = text.chars().take_while(|it| it.is_whitespace()).count();
        let before = column.saturating_sub(1);
        let skipped = indent.min(before).max(before.saturating_sub(CONTEXT));
        let shown = text
            .chars()
            .skip(skipped)
            .take(before - skipped + CONTEXT)
            .collect::<String>()
            .replace('\t', " ");
        let pointer = " ".repeat(before - skipped);
        let excerpt = format!("In the SQL at line {line}, column {column}:\n  {shown}\n  {pointer}^");
        error.detail = if error.detail.is_empty() { excerpt } else { format!("{}\n{excerpt}", error.detail) };
    }
    let message = error.message.clone();
    error.with_field("sql", statement).with_field("queryError", message)
}

/// Turns places, given in order, into byte offsets.
pub(super) struct Offsets<'a> {
    rest: std::str::CharIndices<'a>,
    place: Place,
}

impl<'a> Offsets<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text.char_indices(), place: Place::new(1, 1) }
    }

    pub fn advance_to(&mut self, place: Place) -> usize {
        while self.place < place
            && let Some((_, character)) = self.rest.next()
        {
            let Place { line, column } = self.place;
            self.place =
                if character == '\n' { Place::new(line + 1, 1) } else { Place::new(line, column + 1) };
        }
        self.rest.offset()
    }
}
