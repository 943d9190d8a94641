//! An expression's value for each of a set of rows.

use crate::prelude::*;
use std::borrow::Cow;

/// The row that an outer join pairs with a row that has no match. Its cells are null.
pub(super) const NO_ROW: u32 = u32::MAX;

const NULL: &Value = &Value::NULL;

pub(in crate::query) enum Vector<'a> {
    /// The same for every row.
    Constant(Value),
    Dense(Cow<'a, [Value]>),
    /// Some of a column's cells, read in place.
    Picked(&'a [Value], &'a [u32]),
}

impl Vector<'_> {
    #[inline(always)]
    pub fn get(&self, row: usize) -> &Value {
        match self {
            Self::Constant(value) => value,
            Self::Dense(cells) => cells.get(row).unwrap_or(NULL),
            Self::Picked(cells, picks) => cells.get(picks[row] as usize).unwrap_or(NULL),
        }
    }

    pub fn as_constant(&self) -> Option<&Value> {
        if let Self::Constant(value) = self { Some(value) } else { None }
    }

    pub fn borrowed(&self) -> Vector<'_> {
        match self {
            Self::Constant(value) => Vector::Constant(value.clone()),
            Self::Dense(cells) => Vector::Dense(Cow::Borrowed(cells)),
            Self::Picked(cells, picks) => Vector::Picked(cells, picks),
        }
    }

    pub fn into_cells(self, len: usize) -> Vec<Value> {
        match self {
            Self::Dense(cells) => cells.into_owned(),
            _ => (0..len).map(|row| self.get(row).clone()).collect(),
        }
    }

    /// Visits each row's cell in order, with a loop of its own for each kind of vector.
    #[inline(always)]
    pub fn each<'a>(&'a self, len: usize, mut visit: impl FnMut(usize, &'a Value)) {
        match self {
            Self::Dense(cells) if cells.len() == len => {
                for (row, cell) in cells.iter().enumerate() {
                    visit(row, cell);
                }
            }
            Self::Picked(cells, picks) => {
                for (row, &pick) in picks[..len].iter().enumerate() {
                    visit(row, cells.get(pick as usize).unwrap_or(NULL));
                }
            }
            _ => (0..len).for_each(|row| visit(row, self.get(row))),
        }
    }

    /// The rows whose cells pass a test.
    #[inline(always)]
    pub fn rows_where(&self, len: usize, test: impl FnMut(&Value) -> Result<bool>) -> Result<Vec<u32>> {
        match self {
            Self::Dense(cells) => positions(cells.iter(), test),
            _ => positions((0..len).map(|row| self.get(row)), test),
        }
    }
}

/// Every row is written and only those that pass are kept, as a branch here could not be predicted.
#[inline(always)]
fn positions<'a>(
    cells: impl ExactSizeIterator<Item = &'a Value>,
    mut test: impl FnMut(&Value) -> Result<bool>,
) -> Result<Vec<u32>> {
    let (mut rows, mut kept) = (vec![0; cells.len()], 0);
    for (row, cell) in cells.enumerate() {
        rows[kept] = row as u32;
        kept += usize::from(test(cell)?);
    }
    rows.truncate(kept);
    Ok(rows)
}

impl From<Vec<Value>> for Vector<'_> {
    fn from(cells: Vec<Value>) -> Self {
        Self::Dense(cells.into())
    }
}
