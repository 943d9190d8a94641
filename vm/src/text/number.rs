//! Numbers and booleans to and from text.

use std::fmt::Write;

const DECIMALS: usize = 12;

/// The number as an integer, if it is one that a double holds exactly.
#[inline(always)]
pub fn as_integer(number: f64) -> Option<i64> {
    let integer = number as i64;
    (integer as f64 == number && integer.unsigned_abs() <= 1 << 53).then_some(integer)
}

/// A number that is known to be small and whole. Adding 2^52 leaves it in the low bits, which is cheaper than a
/// saturating cast.
#[inline(always)]
pub(crate) fn low_bits(number: f64) -> u32 {
    (number + (1u64 << 52) as f64).to_bits() as u32
}

#[inline(always)]
pub(crate) fn small_natural(number: f64) -> Option<u32> {
    Some(low_bits(number)).filter(|&natural| f64::from(natural).to_bits() == number.to_bits())
}

/// As `f64::floor`, which is a call into the C library on the processors that a plain build must allow for.
#[inline(always)]
pub fn floor(number: f64) -> f64 {
    const SHIFT: f64 = (1u64 << 52) as f64;
    let nearest = number + SHIFT - SHIFT;
    if (0.0..SHIFT).contains(&number) {
        nearest - if nearest > number { 1.0 } else { 0.0 }
    } else {
        number.floor()
    }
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
    if let Some(text) = format_millionths(number).or_else(|| format_small(number)) {
        return text;
    }
    let mut text = number.to_string();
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
    Some(with_point(number < 0.0, millionths, 1_000_000))
}

/// Doubles this small lie closer together than the last decimal shown, so rounding the exact value to that
/// decimal is all there is to do.
fn format_small(number: f64) -> Option<String> {
    const UNIT: u64 = 10u64.pow(DECIMALS as u32);
    let bits = Some(number.abs()).filter(|it| (1e-6..8192.0).contains(it))?.to_bits();
    let (mantissa, shift) = (bits & ((1 << 52) - 1) | 1 << 52, 1075 - (bits >> 52));
    let exact = u128::from(mantissa) * u128::from(UNIT);
    // Halves go to the even neighbour.
    let rounded = (exact + (1 << (shift - 1)) - 1 + (exact >> shift & 1)) >> shift;
    Some(with_point(number < 0.0, rounded as u64, UNIT))
}

/// `count` parts in `unit`, which is a power of ten.
#[inline(always)]
fn with_point(is_negative: bool, count: u64, unit: u64) -> String {
    let mut digits = itoa::Buffer::new();
    let mut text = String::with_capacity(24);
    text.extend(is_negative.then_some('-'));
    text.push_str(digits.format(count / unit));
    if !count.is_multiple_of(unit) {
        text.push('.');
        text.push_str(digits.format(count % unit + unit)[1..].trim_end_matches('0'));
    }
    text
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
    text.as_bytes()
        .first()
        .filter(|&&first| first <= b'9')
        .and_then(|_| parse_short(text).or_else(|| parse_any(text)))
}

/// Fifteen digits and a power of ten are both exact, so their quotient is correctly rounded.
fn parse_short(text: &str) -> Option<f64> {
    let (mut digits, mut scale) = (0u64, 0u64);
    for byte in Some(text).filter(|&it| it.len() <= 15 && it != ".")?.bytes() {
        match byte {
            b'0'..=b'9' => (digits, scale) = (digits * 10 + u64::from(byte - b'0'), scale * 10),
            b'.' if scale == 0 => scale = 1,
            _ => return None,
        }
    }
    Some(if scale == 0 { digits as i64 as f64 } else { digits as i64 as f64 / scale as i64 as f64 })
}

fn parse_any(text: &str) -> Option<f64> {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn samples() -> impl Iterator<Item = f64> {
        (1..40_000).flat_map(|n| [7.0, 100.0, 8192.0, 65_537.0, 3e9].map(|divisor| f64::from(n) / divisor))
    }

    #[test]
    fn the_quick_ways_to_print_agree_with_the_exact_one() {
        for number in samples() {
            let exact = format!("{number:.DECIMALS$}");
            assert_eq!(format(number), exact.trim_end_matches('0').trim_end_matches('.'));
        }
    }

    #[test]
    fn the_quick_way_to_read_agrees_with_the_exact_one() {
        for text in samples().map(format).chain([".5", "5.", ".", "1.2.3", "007.10"].map(String::from)) {
            assert_eq!(parse(&text), text.parse().ok(), "{text}");
        }
    }
}
