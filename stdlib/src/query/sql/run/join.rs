//! Joins: through a hash index where there are equal keys, and otherwise each row with every other.

use super::index::Index;
use super::rows::Rows;
use super::{BATCH, Run};
use crate::prelude::*;
use crate::query::Table;
use crate::query::sql::compare::Texts;
use crate::query::sql::plan::{Expr, Join};
use crate::query::sql::vector::NO_ROW;

/// Positions in the left and right rows, ordered by the left.
#[derive(Default)]
struct Pairs {
    left: Vec<u32>,
    right: Vec<u32>,
}

impl Pairs {
    #[inline]
    fn push(&mut self, left: u32, right: u32) {
        self.left.push(left);
        self.right.push(right);
    }

    fn with_unmatched_left(self, left_len: usize) -> Self {
        let (mut all, mut next) = (Self::default(), 0);
        for (left, right) in self.left.into_iter().zip(self.right) {
            (next..left).for_each(|unmatched| all.push(unmatched, NO_ROW));
            all.push(left, right);
            next = left + 1;
        }
        (next..left_len as u32).for_each(|unmatched| all.push(unmatched, NO_ROW));
        all
    }

    fn add_unmatched_right(&mut self, right_len: usize) {
        let mut is_matched = vec![false; right_len];
        self.right
            .iter()
            .filter(|&&right| right != NO_ROW)
            .for_each(|&right| is_matched[right as usize] = true);
        (0..right_len as u32)
            .filter(|&right| !is_matched[right as usize])
            .for_each(|right| self.push(NO_ROW, right));
    }
}

struct Matcher<'m, 'a> {
    left: &'m Rows<'a>,
    right: &'m Rows<'a>,
    conditions: &'m [Expr],
    candidates: Pairs,
    matches: Pairs,
}

impl Matcher<'_, '_> {
    #[inline]
    fn offer(&mut self, run: &mut Run, left: u32, right: u32) -> Result<()> {
        self.candidates.push(left, right);
        if self.candidates.left.len() < BATCH { Ok(()) } else { self.test_candidates(run) }
    }

    fn test_candidates(&mut self, run: &mut Run) -> Result<()> {
        run.tick(self.candidates.left.len())?;
        let Pairs { left, right } = &mut self.candidates;
        for condition in self.conditions {
            let kept = run.matching(condition, &self.left.take(left).beside(self.right.take(right)))?;
            for side in [&mut *left, &mut *right] {
                kept.iter().enumerate().for_each(|(to, &from)| side[to] = side[from as usize]);
                side.truncate(kept.len());
            }
        }
        Table::check_size(self.matches.left.len() + left.len(), 1)?;
        self.matches.left.append(left);
        self.matches.right.append(right);
        Ok(())
    }
}

impl<'a> Run<'a> {
    pub(super) fn join(&mut self, join: &Join) -> Result<Rows<'a>> {
        let (left, right) = (&self.node(&join.left)?, &self.node(&join.right)?);
        let (candidates, matches) = Default::default();
        let mut matcher = Matcher { left, right, conditions: &join.conditions, candidates, matches };
        if join.left_keys.is_empty() {
            if join.conditions.is_empty() {
                Table::check_size(left.len().saturating_mul(right.len()), 1)?;
            }
            for left in 0..left.len() as u32 {
                (0..right.len() as u32).try_for_each(|right| matcher.offer(self, left, right))?;
            }
        } else {
            let mut index = Index::new(self.cells(&join.right_keys, right)?, right.len(), Texts::AsText);
            let probes = self.vectors(&join.left_keys, left)?;
            index
                .probe(&probes, left.len(), |left, right| matcher.offer(self, left, right).map(|()| true))?;
        }
        matcher.test_candidates(self)?;

        let mut pairs = matcher.matches;
        if join.keeps_left {
            pairs = pairs.with_unmatched_left(left.len());
        }
        if join.keeps_right {
            pairs.add_unmatched_right(right.len());
        }
        Table::check_size(pairs.left.len(), 1)?;
        Ok(left.take(&pairs.left).beside(right.take(&pairs.right)))
    }
}
