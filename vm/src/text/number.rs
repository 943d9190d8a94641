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
    let whole = number.trunc();
    if number.is_infinite() {
        return if number > 0.0 { "∞" } else { "-∞" }.into();
    } else if (number - whole).abs() < 1e-12 && whole.abs() <= i64::MAX as f64 {
        return itoa::Buffer::new().format(whole as i64).into();
    }
    let mut text = format_millionths(number).unwrap_or_else(|| number.to_string());
    if text.find('.').is_some_and(|point| text.len() - point - 1 > DECIMALS) {
        text.clear();
        _ = write!(text, "{number:.DECIMALS$}");
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    text
}

/// The quick way for prices and the like: a fraction of at most six decimals and fifteen digits.
fn format_millionths(number: f64) -> Option<String> {
    let millionths = (number.abs() * 1e6 + 0.5) as u64;
    if millionths >= 10u64.pow(15) || millionths as f64 / 1e6 != number.abs() {
        return None;
    }
    let mut digits = itoa::Buffer::new();
    let mut text = String::with_capacity(20);
    text.extend((number < 0.0).then_some('-'));
    text.push_str(digits.format(millionths / 1_000_000));
    text.push('.');
    text.push_str(digits.format(millionths % 1_000_000 + 1_000_000)[1..].trim_end_matches('0'));
    Some(text)
}

/// Rounds the number as it is written, with halves going away from zero: 1.005 to two decimals is 1.01,
/// although the double lies just below the half.
pub fn round_to_decimals(number: f64, decimals: usize) -> f64 {
    let unit = 10f64.powi(decimals.min(DECIMALS) as i32);
    let scaled = number * unit;
    if decimals <= DECIMALS && scaled.abs() < 1e12 && (scaled.fract().abs() - 0.5).abs() > 0.001 {
        return scaled.round() / unit;
    }
    let text = number.abs().to_string();
    let Some((whole, fraction)) = text.split_once('.').filter(|(_, it)| it.len() > decimals) else {
        return number;
    };
    let kept: u64 = [whole, &fraction[..decimals]].concat().parse().unwrap_or_default();
    let rounded = kept + u64::from(fraction.as_bytes()[decimals] >= b'5');
    format!("{rounded}e-{decimals}").parse().map_or(number, |it: f64| it.copysign(number))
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
    if is_plain { text.parse().ok().filter(|it: &f64| it.is_finite()) } else { None }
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
