//! A hash index that finds the rows whose keys equal a probe's, for joins, `IN` and correlated subqueries.

use crate::prelude::*;
use crate::query::sql::compare::{Texts, fingerprint};
use crate::query::sql::vector::{NO_ROW, Vector};
use foldhash::quality::RandomState;
use std::hash::BuildHasher;
use std::sync::LazyLock;

/// Per process, so that nobody can prepare keys that collide.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

/// A hash for each row, from the fingerprint of its cell in each numbered key.
#[inline]
pub(super) fn hash_rows(keys: &[Vector], len: usize, fingerprint: impl Fn(usize, &Value) -> u64) -> Vec<u32> {
    let (hasher, mut hashes) = (&*HASHER, vec![0u32; len]);
    for (number, key) in keys.iter().enumerate() {
        key.each(
            len,
            #[inline(always)]
            |row, cell| hashes[row] = hasher.hash_one((fingerprint(number, cell), hashes[row])) as u32,
        );
    }
    hashes
}

fn has_dates(cells: &Vector, len: usize) -> bool {
    (0..len).any(|row| cells.get(row).as_date().is_some())
}

#[derive(Clone, Copy)]
struct Link {
    hash: u32,
    next: u32,
}

pub(super) struct Index {
    keys: Vec<Vector<'static>>,
    len: usize,
    texts: Texts,
    /// The keys with a date on either side. Text can equal a date, so their cells are hashed as dates.
    dated: Vec<bool>,
    /// The first row of each bucket, from which `links` leads to the others in order.
    buckets: Vec<u32>,
    links: Vec<Link>,
    has_null: bool,
}

impl Index {
    /// `keys` are columns of `len` cells.
    pub fn new(keys: Vec<Vec<Value>>, len: usize, texts: Texts) -> Self {
        let has_null = keys.iter().flatten().any(Value::is_null);
        let keys: Vec<Vector> = keys.into_iter().map(Vector::from).collect();
        let dated = keys.iter().map(|key| has_dates(key, len)).collect();
        Self { keys, len, texts, dated, buckets: Vec::new(), links: Vec::new(), has_null }
    }

    fn hashes(&self, keys: &[Vector], len: usize) -> Vec<u32> {
        hash_rows(keys, len, |key, cell| match self.dated[key].then(|| cell.try_date()).flatten() {
            Some(date) => date.seconds() as u64,
            None => fingerprint(cell),
        })
    }

    fn build(&mut self) {
        self.buckets = vec![NO_ROW; (2 * self.len).next_power_of_two()];
        self.links =
            self.hashes(&self.keys, self.len).into_iter().map(|hash| Link { hash, next: NO_ROW }).collect();
        let mask = self.buckets.len() - 1;
        for (row, link) in self.links.iter_mut().enumerate().rev() {
            if !self.has_null || self.keys.iter().all(|key| !key.get(row).is_null()) {
                link.next = std::mem::replace(&mut self.buckets[link.hash as usize & mask], row as u32);
            }
        }
    }

    /// Calls `found` with each probe row and each row that equals it, in order, while it returns true.
    /// False moves on to the next probe row. A null equals nothing.
    #[inline]
    pub fn probe(
        &mut self,
        probes: &[Vector],
        len: usize,
        mut found: impl FnMut(u32, u32) -> Result<bool>,
    ) -> Result<()> {
        for (dated, probe) in self.dated.iter_mut().zip(probes) {
            if !*dated && has_dates(probe, len) {
                *dated = true;
                self.buckets.clear();
            }
        }
        if self.buckets.is_empty() {
            self.build();
        }
        let mask = self.buckets.len() - 1;
        for (probe, hash) in self.hashes(probes, len).into_iter().enumerate() {
            let mut row = self.buckets[hash as usize & mask];
            while let Some(link) = self.links.get(row as usize) {
                if link.hash == hash
                    && self.is_equal(row as usize, probes, probe)?
                    && !found(probe as u32, row)?
                {
                    break;
                }
                row = link.next;
            }
        }
        Ok(())
    }

    #[inline]
    fn is_equal(&self, row: usize, probes: &[Vector], probe: usize) -> Result<bool> {
        for (key, probes) in self.keys.iter().zip(probes) {
            let cell = probes.get(probe);
            if cell.is_null() || !self.texts.equal(cell, key.get(row))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// SQL's `IN` for each cell: unknown if it is not found and a null might have been equal.
    pub fn contains(&mut self, cells: &Vector, len: usize) -> Result<Vec<Value>> {
        let is_unknown = |row| self.len > 0 && (self.has_null || cells.get(row).is_null());
        let mut answers: Vec<_> =
            (0..len).map(|row| if is_unknown(row) { Value::NULL } else { false.into() }).collect();
        self.probe(std::slice::from_ref(cells), len, |row, _| {
            answers[row as usize] = true.into();
            Ok(false)
        })?;
        Ok(answers)
    }
}
