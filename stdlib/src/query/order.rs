//! Sorts rows by columns, for `ORDER BY` and `querySort`.
//!
//! Each cell becomes a 64-bit rank. Rows are sorted by the first key's rank, and then each run of ties by
//! the next: the next bytes of a text, or the next key. Rows that a limit cuts off are never sorted.

use super::ColumnType;
use super::column_type::{Family, is_blank};
use super::sql::Vector;
use crate::prelude::*;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A text's rank holds this many of its bytes, and in its last byte how many were left.
const RANKED_BYTES: usize = 7;
const TEXT_GOES_ON: u64 = RANKED_BYTES as u64 + 2;

/// A limit that keeps less than one row in this many is worth a pass of its own.
const FEW: usize = 8;

/// How a column's cells are ordered. Text is ordered by code point, so capitals come first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Collation {
    Number,
    Date,
    Text,
}

impl Collation {
    pub fn of(kind: ColumnType, cells: &Vector, len: usize) -> Self {
        if kind.family == Family::Text {
            return Self::Text;
        }
        let cells = (0..len).map(|row| cells.get(row));
        if cells.clone().all(|cell| cell.as_number().is_some() || cell.is_null()) {
            return Self::Number;
        }
        match kind.refined(cells).family {
            Family::Integer | Family::Number | Family::Boolean => Self::Number,
            Family::Date(_) => Self::Date,
            Family::Text | Family::Any => Self::Text,
        }
    }

    /// Above 0 and below `u64::MAX`, which are for null.
    #[inline(always)]
    fn rank(self, cell: &Value, offset: usize) -> Result<u64> {
        let number = match self {
            Self::Text => return cell.with_text(|text| text_rank(text.as_bytes(), offset)),
            _ if is_blank(cell) => return Ok(1),
            Self::Number => cell.to_number()?,
            Self::Date => cell.to_date()?.millis() as f64,
        };
        let bits = (number + 0.0).to_bits();
        Ok(if bits >> 63 == 0 { bits | 1 << 63 } else { !bits })
    }

    /// Neither cell is null.
    #[inline]
    pub fn compare(self, a: &Value, b: &Value) -> Result<Ordering> {
        match self {
            Self::Text => a.with_text(|a| b.with_text(|b| a.cmp(b)))?,
            _ => Ok(self.rank(a, 0)?.cmp(&self.rank(b, 0)?)),
        }
    }
}

#[inline]
fn text_rank(text: &[u8], offset: usize) -> u64 {
    let rest = text.get(offset..).unwrap_or_default();
    match rest.first_chunk() {
        Some(bytes) => u64::from_be_bytes(*bytes) & !0xFF | TEXT_GOES_ON,
        None => (0..)
            .zip(rest)
            .fold(rest.len() as u64 + 1, |rank, (at, &byte)| rank | u64::from(byte) << (56 - 8 * at)),
    }
}

pub(super) struct SortKey<'a> {
    pub cells: Vector<'a>,
    pub kind: ColumnType,
    pub descending: bool,
    pub nulls_first: bool,
}

impl SortKey<'_> {
    #[inline(always)]
    fn rank(&self, collation: Collation, row: usize, offset: usize) -> Result<u64> {
        let cell = self.cells.get(row);
        Ok(match cell.is_null() {
            true if self.nulls_first => 0,
            true => u64::MAX,
            false if self.descending => !collation.rank(cell, offset)?,
            false => collation.rank(cell, offset)?,
        })
    }
}

#[derive(Clone, Copy)]
struct Ranked {
    rank: u64,
    row: u32,
}

/// Rows that tie on everything before the byte `offset` of the key `key`.
struct Ties {
    start: usize,
    end: usize,
    key: usize,
    offset: usize,
}

/// The first `wanted` of `len` rows, in order. Rows that tie keep their order.
pub(super) fn sorted_rows(keys: &[SortKey], len: usize, wanted: usize) -> Result<Vec<u32>> {
    let collations: Vec<_> = keys.iter().map(|key| Collation::of(key.kind, &key.cells, len)).collect();
    let mut rows = match keys.first() {
        Some(key) if wanted < len / FEW => contenders(key, collations[0], len, wanted)?,
        _ => (0..len as u32).map(|row| Ranked { rank: 0, row }).collect(),
    };
    let mut pending = vec![Ties { start: 0, end: rows.len(), key: 0, offset: 0 }];
    while let Some(ties) = pending.pop() {
        let Some(key) = keys.get(ties.key).filter(|_| ties.start < wanted) else { continue };
        let (collation, run) = (collations[ties.key], &mut rows[ties.start..ties.end]);
        let flip = if key.descending { u64::MAX } else { 0 };
        for ranked in run.iter_mut() {
            ranked.rank = key.rank(collation, ranked.row as usize, ties.offset)?;
        }
        let run = keep_least(run, wanted - ties.start);
        run.sort_by_key(|ranked| ranked.rank);

        let mut start = ties.start;
        for tied in run.chunk_by(|a, b| a.rank == b.rank) {
            let end = start + tied.len();
            let goes_on = collation == Collation::Text && (tied[0].rank ^ flip) & 0xFF == TEXT_GOES_ON;
            let (key, offset) =
                if goes_on { (ties.key, ties.offset + RANKED_BYTES) } else { (ties.key + 1, 0) };
            if tied.len() > 1 && key < keys.len() {
                pending.push(Ties { start, end, key, offset });
            }
            start = end;
        }
    }
    Ok(rows.iter().take(wanted).map(|ranked| ranked.row).collect())
}

/// The rows that were among the `wanted` least by one key, or tied with them, when their turn came.
fn contenders(key: &SortKey, collation: Collation, len: usize, wanted: usize) -> Result<Vec<Ranked>> {
    let (mut least, mut rows) = (BinaryHeap::from(vec![u64::MAX; wanted]), Vec::new());
    for row in 0..len {
        let rank = key.rank(collation, row, 0)?;
        if let Some(mut threshold) = least.peek_mut().filter(|threshold| rank <= **threshold) {
            *threshold = rank;
            rows.push(Ranked { rank, row: row as u32 });
        }
    }
    Ok(rows)
}

/// Moves the `wanted` least rows, and those that tie with them, to the front in order. The rest are lost.
fn keep_least(run: &mut [Ranked], wanted: usize) -> &mut [Ranked] {
    if wanted > run.len() / 2 {
        return run;
    }
    let mut ranks: Vec<_> = run.iter().map(|ranked| ranked.rank).collect();
    let threshold = *ranks.select_nth_unstable(wanted - 1).1;
    let mut kept = 0;
    for at in 0..run.len() {
        run[kept] = run[at];
        kept += usize::from(run[at].rank <= threshold);
    }
    &mut run[..kept]
}
