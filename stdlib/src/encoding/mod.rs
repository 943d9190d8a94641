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
    let next_special = |from: usize| match text.is_ascii() {
        true => text.as_bytes()[from..].iter().position(|&byte| is_special(char::from(byte & 0x7F))),
        false => text[from..].find(&is_special),
    };
    let Some(mut plain_len) = next_special(0) else { return Ok(text.clone()) };
    build(|result| {
        let mut done = 0;
        loop {
            result.push_str(&text[done..done + plain_len]);
            let Some(special) = text[done + plain_len..].chars().next() else { return Ok(()) };
            write(result, special);
            Str::check_len(result.len())?;
            done += plain_len + special.len_utf8();
            plain_len = next_special(done).unwrap_or(text.len() - done);
        }
    })
}

/// As `write!`, which cannot fail on a `String`.
fn put(result: &mut String, text: std::fmt::Arguments) {
    _ = std::fmt::Write::write_fmt(result, text);
}
