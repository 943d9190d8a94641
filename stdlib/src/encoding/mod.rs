//! Escaping text for other languages, and spelling bytes as text.

pub mod binary;
mod canonical;
mod contexts;
mod entities;
mod markup;
mod script;
pub mod url;

pub use contexts::esapi_encode;

use crate::prelude::*;
use crate::strings::build;

/// The text with `write` standing in for each character that `is_special`.
#[inline]
pub fn escape(
    text: &Str,
    is_special: impl Fn(char) -> bool,
    write: impl Fn(&mut String, char),
) -> Result<Str> {
    let Some(first) = text.find(&is_special) else { return Ok(text.clone()) };
    build(|result| {
        result.push_str(&text[..first]);
        for character in text[first..].chars() {
            if is_special(character) {
                write(result, character);
                Str::check_len(result.len())?;
            } else {
                result.push(character);
            }
        }
        Ok(())
    })
}

/// As `write!`, which cannot fail on a `String`.
fn put(result: &mut String, text: std::fmt::Arguments) {
    _ = std::fmt::Write::write_fmt(result, text);
}
