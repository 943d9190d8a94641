//! The rows that a step of a plan works on: for each, a row number in every table so far.

use crate::query::Table;
use crate::query::sql::vector::{NO_ROW, Vector};
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

pub(super) struct Rows<'a> {
    len: usize,
    parts: SmallVec<[Part<'a>; 2]>,
}

struct Part<'a> {
    source: usize,
    table: SharedTable<'a>,
    /// `None` is every row, in order.
    picks: Option<Vec<u32>>,
}

#[derive(Clone)]
pub(super) enum SharedTable<'a> {
    Given(&'a Table),
    Made(Rc<Table>),
}

impl<'a> From<&'a Table> for SharedTable<'a> {
    fn from(table: &'a Table) -> Self {
        Self::Given(table)
    }
}

impl From<Table> for SharedTable<'_> {
    fn from(table: Table) -> Self {
        Self::Made(Rc::new(table))
    }
}

impl SharedTable<'_> {
    fn get(&self) -> &Table {
        match self {
            Self::Given(table) => table,
            Self::Made(table) => table,
        }
    }
}

impl<'a> Rows<'a> {
    /// One row of no table.
    pub fn one() -> Self {
        Self { len: 1, parts: SmallVec::new() }
    }

    pub fn of(source: usize, table: impl Into<SharedTable<'a>>) -> Self {
        let table = table.into();
        Self { len: table.get().len(), parts: smallvec![Part { source, table, picks: None }] }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Adds a table that has a row for each of these.
    pub fn attach(&mut self, source: usize, table: Table) {
        self.parts.push(Part { source, table: table.into(), picks: None });
    }

    /// These rows beside as many others.
    pub fn beside(mut self, other: Self) -> Self {
        self.parts.extend(other.parts);
        self
    }

    /// The rows at these positions, which may repeat or be [`NO_ROW`].
    pub fn take(&self, positions: &[u32]) -> Self {
        let take = |part: &Part<'a>| {
            let picks = match &part.picks {
                Some(picks) => {
                    positions.iter().map(|&at| picks.get(at as usize).copied().unwrap_or(NO_ROW)).collect()
                }
                None => positions.to_vec(),
            };
            Part { source: part.source, table: part.table.clone(), picks: Some(picks) }
        };
        Self { len: positions.len(), parts: self.parts.iter().map(take).collect() }
    }

    pub fn column(&self, source: usize, column: usize) -> Vector<'_> {
        let part = self.parts.iter().find(|part| part.source == source);
        let part = part.expect("the planner places an expression after the tables that it reads");
        let cells = part.table.get().columns[column].cells();
        part.picks.as_ref().map_or(Vector::Dense(cells.into()), |picks| Vector::Picked(cells, picks))
    }
}
