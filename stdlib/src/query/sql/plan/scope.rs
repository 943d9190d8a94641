//! Finds the column that a name means.

use super::{Aggregate, Expr, Heading, MAX_SOURCES, Op, Planner};
use crate::prelude::*;
use crate::query::sql::place::{Place, error_at};
use fusor_vm::text::caseless;
use sqlparser::ast::Ident;

#[derive(Default)]
pub(super) struct Scope {
    pub sources: Vec<Source>,
    /// An `ON` does not see the tables before the last comma.
    pub first_visible: usize,
    /// The outputs, once they are planned. A table's column hides one.
    pub aliases: Vec<(Str, Expr)>,
    pub aggregates: Vec<Aggregate>,
}

pub(super) struct Source {
    /// The alias, or else the variable's path. Without one, any qualifier will do.
    pub name: Option<String>,
    pub columns: Vec<Heading>,
}

pub(super) struct Enclosing {
    pub scope: Scope,
    /// What the subquery reads of it, which the subquery knows as [`Op::Outer`].
    pub captures: Vec<Expr>,
}

pub(super) fn dotted<'a>(parts: impl IntoIterator<Item = &'a Ident>) -> String {
    parts.into_iter().map(|part| part.value.as_str()).collect::<Vec<_>>().join(".")
}

impl Source {
    /// `local.rows` can also be called `rows`.
    fn is_called(&self, qualifier: &str) -> bool {
        qualifier.is_empty()
            || self.name.as_deref().is_none_or(|name| {
                caseless::equal(name, qualifier)
                    || name.rsplit_once('.').is_some_and(|(_, last)| caseless::equal(last, qualifier))
            })
    }
}

impl Scope {
    pub fn add(&mut self, source: Source, place: Place) -> Result<usize> {
        if self.sources.len() == MAX_SOURCES {
            return Err(error_at(place, format!("a SELECT can read at most {MAX_SOURCES} tables")));
        }
        self.sources.push(source);
        Ok(self.sources.len() - 1)
    }

    /// The columns of the tables that a qualifier names, or of all if it is empty.
    pub fn columns(&self, qualifier: &str, place: Place) -> impl Iterator<Item = (&Str, Expr)> {
        let visible = self.sources.iter().enumerate().skip(self.first_visible);
        visible.filter(move |(_, it)| it.is_called(qualifier)).flat_map(move |(source, it)| {
            let columns = it.columns.iter().enumerate();
            columns.map(move |(column, it)| {
                (&it.name, Expr::leaf(Op::Column { source, column }, it.kind, place))
            })
        })
    }

    pub fn alias(&self, name: &str) -> Option<usize> {
        self.aliases.iter().position(|(alias, _)| alias.eq_ignore_case(name))
    }

    /// A name that several tables have means the first one's column, as in Lucee.
    fn find(&self, qualifier: &str, name: &str, place: Place) -> Option<Expr> {
        let column =
            self.columns(qualifier, place).find(|(it, _)| it.eq_ignore_case(name)).map(|(_, column)| column);
        column.or_else(|| {
            self.alias(name).filter(|_| qualifier.is_empty()).map(|at| self.aliases[at].1.clone())
        })
    }

    pub fn unknown_table(&self, qualifier: &str, place: Place) -> Error {
        error_at(place, format!("the statement has no table [{qualifier}] here"))
            .suggesting(qualifier, self.sources.iter().filter_map(|source| source.name.as_ref()))
    }
}

impl Planner<'_> {
    pub(super) fn column(&mut self, path: &[Ident]) -> Result<Expr> {
        let Some((name, qualifiers)) = path.split_last() else {
            return Err(error_at(Place::empty(), "a name is empty"));
        };
        let (qualifier, place) = (dotted(qualifiers), path[0].span.start);
        if let Some(found) = self.scope.find(&qualifier, &name.value, place) {
            return self.count_copy(&found).map(|()| found);
        }
        let mut levels = self.enclosing.iter().enumerate().rev();
        let found =
            levels.find_map(|(level, it)| Some((level, it.scope.find(&qualifier, &name.value, place)?)));
        let Some((level, mut found)) = found else {
            return Err(self.unknown_column(&qualifier, name, place));
        };
        self.count_copy(&found)?;
        // Each subquery on the way in passes the value to the next.
        for Enclosing { captures, .. } in &mut self.enclosing[level..] {
            let passed = Expr::leaf(Op::Outer(captures.len()), found.kind, place);
            captures.push(std::mem::replace(&mut found, passed));
        }
        Ok(found)
    }

    fn unknown_column(&self, qualifier: &str, name: &Ident, place: Place) -> Error {
        let scopes = std::iter::once(&self.scope).chain(self.enclosing.iter().map(|it| &it.scope));
        let names: Vec<&str> =
            scopes.flat_map(|scope| scope.columns(qualifier, place)).map(|(name, _)| name.as_str()).collect();
        if names.is_empty() && !qualifier.is_empty() {
            return self.scope.unknown_table(qualifier, place);
        }
        let error = error_at(
            name.span.start,
            format!("column [{}] not found among [{}]", name.value, names.join(", ")),
        );
        match name.quote_style {
            Some('"') => error.with_detail("Text goes in single quotes."),
            _ => error,
        }
        .suggesting(
            &name.value,
            names.into_iter().chain(self.scope.aliases.iter().map(|(alias, _)| alias.as_str())),
        )
    }
}
