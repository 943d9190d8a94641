//! Numbers and booleans to and from text.

use std::fmt::Write;

const DECIMALS: usize = 12;

/// The number as an integer, if it is one that a double holds exactly.
#[inline(always)]
pub fn as_integer(number: f64) -> Option<i64> {
    let integer = number as i64;
    (integer as f64 == number && integer.unsigned_abs() <= 1 << 53).then_some(integer)
}

/// Gives `action` the number as CFML prints it: at most twelve decimals and no exponent.
#[inline]
pub fn with_text<R>(number: f64, action: impl FnOnce(&str) -> R) -> R {
    match as_integer(number) {
        Some(integer) => action(itoa::Buffer::new().format(integer)),
        None => action(&format_inexact(number)),
    }
}

pub fn format(number: f64) -> String {
    with_text(number, str::to_owned)
}

fn format_inexact(number: f64) -> String {
    if number.is_infinite() {
        return if number > 0.0 { "Infinity" } else { "-Infinity" }.into();
    }
    let mut text = number.to_string();
    if text.find('.').is_some_and(|point| text.len() - point - 1 > DECIMALS) {
        text.clear();
        _ = write!(text, "{number:.DECIMALS$}");
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    if text == "-0" { "0".into() } else { text }
}

/// The number that the text spells, with spaces around it allowed.
#[inline]
pub fn parse(text: &str) -> Option<f64> {
    let bytes = text.as_bytes();
    if bytes.first().is_none_or(|&first| first > b'9') {
        return None;
    }
    if bytes.len() <= 15 && bytes.iter().all(u8::is_ascii_digit) {
        return Some(bytes.iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')) as f64);
    }
    let text = text.trim_matches(|character| character <= ' ');
    let is_plain = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'+' | b'-' | b'e' | b'E'));
    if is_plain { text.parse().ok() } else { None }
}

/// The truth of `true`, `false`, `yes` or `no`.
#[inline]
pub fn parse_boolean_word(text: &str) -> Option<bool> {
    let (word, truth) = match text.len() {
        2 => ("no", false),
        3 => ("yes", true),
        4 => ("true", true),
        5 => ("false", false),
        _ => return None,
    };
    text.eq_ignore_ascii_case(word).then_some(truth)
}
