//! Turns a syntax tree into a [`Plan`]: every name resolved to a position, and every filter placed as
//! early as it can run.

mod call;
mod expression;
mod from;
mod scope;
mod select;
mod tree;

pub(super) use tree::*;

use super::Tables;
use super::place::{Place, error_at};
use crate::prelude::*;
use scope::{Enclosing, Scope};
use sqlparser::ast;

/// Bounds the recursion of planning, running and dropping a plan.
const MAX_DEPTH: usize = 500;
/// `BETWEEN`, `CASE x` and aliases copy expressions, and copies of copies multiply.
const MAX_COPIED: usize = 1 << 18;

struct Planner<'a> {
    vm: &'a mut Vm,
    tables: Vec<TableUse>,
    queries: Tables,
    /// The names of the `SELECT` that is being planned.
    scope: Scope,
    /// Those of the statements that it is a subquery of, innermost last.
    enclosing: Vec<Enclosing>,
    memos: usize,
    depth: usize,
    copied: usize,
}

/// The plan, and the queries that it reads.
pub(super) fn plan(vm: &mut Vm, query: &ast::Query) -> Result<(Plan, Tables)> {
    let (tables, queries, scope, enclosing) = Default::default();
    let mut planner = Planner { vm, tables, queries, scope, enclosing, memos: 0, depth: 0, copied: 0 };
    let relation = planner.query(query)?;
    Ok((Plan { relation, tables: planner.tables, memos: planner.memos }, planner.queries))
}

impl Planner<'_> {
    fn nested<T>(&mut self, action: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(error_at(Place::empty(), "the SQL statement is nested too deeply"));
        }
        self.depth += 1;
        let result = action(self);
        self.depth -= 1;
        result
    }

    fn count_copy(&mut self, expr: &Expr) -> Result<()> {
        self.copied += expr.size;
        if self.copied > MAX_COPIED {
            Err(error_at(expr.place, "the SQL statement is too complex"))
        } else {
            Ok(())
        }
    }

    fn copy(&mut self, expr: &Expr) -> Result<Expr> {
        self.count_copy(expr).map(|()| expr.clone())
    }

    fn new_memo(&mut self) -> Memo {
        self.memos += 1;
        Memo(self.memos - 1)
    }
}
