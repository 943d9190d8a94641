//! When two cells are equal, and which is less. None of the cells here is null, unless it says so.

use super::Vector;
use crate::prelude::*;
use fusor_vm::text::{caseless, number};
use std::cell::LazyCell;
use std::cmp::Ordering;

/// The orders for which an operator holds: one bit each for less, equal and greater.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Comparison(u8);

impl Comparison {
    pub const LESS: Self = Self(0b001);
    pub const EQUAL: Self = Self(0b010);
    pub const GREATER: Self = Self(0b100);
    pub const LESS_OR_EQUAL: Self = Self(0b011);
    pub const NOT_EQUAL: Self = Self(0b101);
    pub const GREATER_OR_EQUAL: Self = Self(0b110);

    #[inline(always)]
    pub fn holds(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 == 1
    }

    /// The operator that says the same with its operands exchanged.
    pub fn mirrored(self) -> Self {
        Self(self.0.reverse_bits() >> 5)
    }
}

/// How one text is compared with another. Both ways ignore case.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Texts {
    /// As by CFML's `==`, where `"007"` equals `"7"`. For literals and parameters.
    AsCfml,
    /// For one column against another.
    AsText,
}

impl Texts {
    #[inline]
    pub fn order(self, a: &Value, b: &Value) -> Result<Ordering> {
        if let (Some(a), Some(b)) = (a.as_number(), b.as_number())
            && let Some(order) = a.partial_cmp(&b)
        {
            return Ok(order);
        }
        match (self, a.as_str(), b.as_str()) {
            (Self::AsText, Some(a), Some(b)) => Ok(caseless::compare(a, b)),
            _ => a.compare(b),
        }
    }

    #[inline]
    pub fn equal(self, a: &Value, b: &Value) -> Result<bool> {
        match (self, a.as_str(), b.as_str()) {
            _ if a.bits() == b.bits() => Ok(true),
            (Self::AsText, Some(a), Some(b)) => Ok(a.eq_ignore_case(b)),
            _ => a.equals(b),
        }
    }
}

/// The number that a cell is, or compares as.
#[inline]
pub(super) fn number_in(cell: &Value) -> Option<f64> {
    match cell.as_str() {
        Some(text) => number::parse(text).or_else(|| number::parse_boolean_word(text).map(f64::from)),
        None => cell.as_number().or_else(|| cell.as_bool().map(f64::from)),
    }
}

/// The rows whose cells, which may be null, compare so with a constant. It is converted once, not per row.
pub(super) fn rows_compared(
    cells: &Vector,
    len: usize,
    (comparison, texts): (Comparison, Texts),
    constant: &Value,
) -> Result<Vec<u32>> {
    if constant.is_null() {
        return Ok(Vec::new());
    }
    let date = LazyCell::new(|| constant.try_date().map(Value::from));
    let general = |cell: &Value| {
        let as_date = cell.as_date().and_then(|_| date.as_ref());
        Ok(!cell.is_null() && comparison.holds(texts.order(cell, as_date.unwrap_or(constant))?))
    };
    match (number_in(constant), constant.as_str()) {
        (Some(number), _) => cells.rows_where(
            len,
            #[inline(always)]
            |cell| match cell.as_number().filter(|it| !it.is_nan()) {
                Some(cell) => {
                    Ok(comparison.0 >> (u8::from(cell >= number) + u8::from(cell > number)) & 1 == 1)
                }
                None => general(cell),
            },
        ),
        (None, Some(text)) if [Comparison::EQUAL, Comparison::NOT_EQUAL].contains(&comparison) => {
            let (hash, wants_equal) = (text.folded_hash(), comparison == Comparison::EQUAL);
            cells.rows_where(
                len,
                #[inline(always)]
                |cell| match cell.as_str() {
                    Some(cell) => {
                        Ok((cell.folded_hash() == hash && cell.has_same_letters(text)) == wants_equal)
                    }
                    None => general(cell),
                },
            )
        }
        _ => cells.rows_where(len, general),
    }
}

/// The same for cells that are equal in any of these senses, unless just one of them is a date. May be null.
#[inline(always)]
pub(super) fn fingerprint(cell: &Value) -> u64 {
    match (cell.as_number(), cell.as_str()) {
        (Some(number), _) => (number + 0.0).to_bits(),
        // Neither a number nor a boolean word.
        (_, Some(text)) if text.len() > "false".len() && text.as_bytes()[0] > b'9' => {
            text.folded_hash().into()
        }
        _ => uncommon_fingerprint(cell),
    }
}

fn uncommon_fingerprint(cell: &Value) -> u64 {
    match (number_in(cell), cell.as_str()) {
        (Some(number), _) => (number + 0.0).to_bits(),
        (_, Some(text)) => text.folded_hash().into(),
        _ => match cell.as_date() {
            Some(date) => date.seconds() as u64,
            None => cell.as_object().and_then(|it| it.to_simple()).map_or(cell.bits(), |it| fingerprint(&it)),
        },
    }
}

/// Whether `GROUP BY` and `DISTINCT` put two cells together. Case counts, and null goes with null.
#[inline(always)]
pub(super) fn are_same(a: &Value, b: &Value) -> bool {
    a.bits() == b.bits() || a.as_str().zip(b.as_str()).map_or_else(|| are_alike(a, b), |(a, b)| a == b)
}

#[cold]
fn are_alike(a: &Value, b: &Value) -> bool {
    if let (Some(a), Some(b)) = (a.as_number(), b.as_number()) {
        return a == b;
    }
    match (a.as_date(), b.as_date()) {
        (Some(a), Some(b)) => a.seconds() == b.seconds(),
        (None, None) => a.is_simple() && b.is_simple() && a.try_text() == b.try_text(),
        _ => false,
    }
}
