//! The array functions. They also take `arguments`, query columns and structs with numbered keys.

pub(crate) mod callbacks;
mod change;
mod create;
mod ends;
pub(crate) mod metadata;
mod numbers;
pub(crate) mod read;
pub(crate) mod search;
pub(crate) mod sorting;
mod target;
pub(crate) mod typed;

pub(crate) use change::array_set;
pub(crate) use numbers::array_avg;
pub(crate) use target::Target;

use crate::prelude::*;

/// The index of a position from 1 to `last`.
#[inline]
fn index_of(position: i64, last: usize) -> Result<usize> {
    match usize::try_from(position) {
        Ok(position) if (1..=last).contains(&position) => Ok(position - 1),
        _ => Err(out_of_range(position, last)),
    }
}

#[cold]
fn out_of_range(position: i64, last: usize) -> Error {
    Error::expression(match last {
        0 => format!("invalid position [{position}]: the array is empty"),
        _ => format!("invalid position [{position}]: it must be from 1 to {last}"),
    })
}
