//! Plans `FROM` and `WHERE`: finds the tables, orders the joins and pushes filters down.

use super::scope::{Source, dotted};
use super::{Expr, Heading, Input, Join, Lookup, Node, Planner, Relation, TableUse};
use crate::prelude::*;
use crate::query::Query;
use crate::query::sql::compare::Comparison;
use crate::query::sql::place::{Place, error_at, mark, unsupported};
use sqlparser::ast::{self, JoinConstraint, JoinOperator, Spanned, TableFactor};

impl Planner<'_> {
    /// The parts of `FROM` between commas.
    pub(super) fn tables(&mut self, from: &[ast::TableWithJoins]) -> Result<Vec<Node>> {
        from.iter().map(|item| self.joined(item)).collect()
    }

    /// Joins the parts of `FROM`, each time to one that an equality ties it to, if there is any.
    pub(super) fn filtered(&mut self, mut parts: Vec<Node>, filters: Vec<Expr>) -> Node {
        let mut node = if parts.is_empty() { Node::new(Input::OneRow, 0) } else { parts.remove(0) };
        while !parts.is_empty() {
            let is_tied = |part: &Node| filters.iter().any(|filter| join_keys(filter, &node, part).is_some());
            let next = parts.remove(parts.iter().position(is_tied).unwrap_or(0));
            node = Join::new(node, next, false, false).into();
        }
        filters.into_iter().for_each(|filter| self.push_down(&mut node, filter));
        node
    }

    pub(super) fn derived(&mut self, relation: Relation, name: Option<String>, place: Place) -> Result<Node> {
        let source = self.scope.add(Source { name, columns: relation.columns.clone() }, place)?;
        Ok(Node::new(Input::Derived { source, relation }, 1 << source))
    }

    fn joined(&mut self, item: &ast::TableWithJoins) -> Result<Node> {
        let first = self.scope.sources.len();
        let mut node = self.factor(&item.relation)?;
        for join in &item.joins {
            let refuse = || unsupported(join.relation.span().start, format!("[{}]", join.to_string().trim()));
            let (keeps_left, keeps_right, constraint) = match &join.join_operator {
                JoinOperator::Join(on) | JoinOperator::Inner(on) | JoinOperator::CrossJoin(on) => {
                    (false, false, on)
                }
                JoinOperator::Left(on) | JoinOperator::LeftOuter(on) => (true, false, on),
                JoinOperator::Right(on) | JoinOperator::RightOuter(on) => (false, true, on),
                JoinOperator::FullOuter(on) => (true, true, on),
                _ => return Err(refuse()),
            };
            let middle = self.scope.sources.len();
            let mut planned = Join::new(node, self.factor(&join.relation)?, keeps_left, keeps_right);
            self.scope.first_visible = first;
            let conditions = match constraint {
                JoinConstraint::On(condition) => self.condition(Some(condition), "ON")?,
                // The shared name means the left table's column, which is wrong where that has no row.
                JoinConstraint::Using(names) if !keeps_right => {
                    names.iter().map(|name| self.same_in_both(name, first, middle)).collect::<Result<_>>()?
                }
                JoinConstraint::None => Vec::new(),
                _ => return Err(refuse()),
            };
            self.scope.first_visible = 0;
            conditions.into_iter().for_each(|condition| self.add_condition(&mut planned, condition));
            node = planned.into();
        }
        Ok(node)
    }

    fn same_in_both(&mut self, name: &ast::ObjectName, first: usize, middle: usize) -> Result<Expr> {
        let path = identifiers(name)?;
        self.scope.first_visible = middle;
        let right = self.column(&path)?;
        self.scope.first_visible = first;
        let left = self.column(&path)?;
        if left.sources == right.sources {
            return Err(error_at(left.place, format!("only one side of the join has the column [{name}]")));
        }
        Ok(left.compare(Comparison::EQUAL, right))
    }

    fn factor(&mut self, factor: &TableFactor) -> Result<Node> {
        let is_plain =
            |alias: &Option<ast::TableAlias>| alias.as_ref().is_none_or(|it| it.columns.is_empty());
        let name_in = |alias: &Option<ast::TableAlias>| alias.as_ref().map(|it| it.name.value.clone());
        match factor {
            TableFactor::Table {
                name,
                alias,
                args: None,
                with_hints,
                with_ordinality: false,
                sample: None,
                ..
            } if with_hints.is_empty() && is_plain(alias) => {
                let path = identifiers(name)?;
                let (place, path) = (path[0].span.start, dotted(&path));
                let table = self.find_table(&path).map_err(|error| mark(error, place))?;
                let (name, columns) = (name_in(alias).or(Some(path)), self.tables[table].columns.clone());
                let source = self.scope.add(Source { name, columns }, place)?;
                Ok(Node::new(Input::Table { source, table, lookup: None }, 1 << source))
            }
            TableFactor::Derived { lateral: false, subquery, alias } if is_plain(alias) => {
                let relation = self.query(subquery)?;
                self.derived(relation, Some(name_in(alias).unwrap_or_default()), Place::empty())
            }
            TableFactor::NestedJoin { table_with_joins, alias: None } => {
                self.nested(|it| it.joined(table_with_joins))
            }
            _ => Err(unsupported(factor.span().start, format!("the table [{factor}]"))),
        }
    }

    fn find_table(&mut self, path: &str) -> Result<usize> {
        if let Some(known) = self.tables.iter().position(|table| table.path == path) {
            return Ok(known);
        }
        let problem = |what: &str| error_at(Place::empty(), format!("the table [{path}] {what}"));
        // A quoted name could otherwise spell CFML to evaluate.
        if !path.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '$' | '.')) {
            return Err(problem("is not the name of a variable"));
        }
        let value =
            self.vm.get_variable(path)?.ok_or_else(|| problem("is not a variable that exists here"))?;
        let table = value
            .downcast()
            .map(Query::snapshot)
            .ok_or_else(|| problem(&format!("is a value of type [{}], not a query", value.type_name())))?;
        let columns =
            table.columns.iter().map(|it| Heading { name: it.name.clone(), kind: it.kind }).collect();
        self.tables.push(TableUse { path: path.into(), columns });
        self.queries.push(table);
        Ok(self.tables.len() - 1)
    }

    /// A filter can pass a join to a side whose rows are never made up for the other's sake.
    fn push_down(&mut self, node: &mut Node, filter: Expr) {
        let sources = node.sources;
        match &mut node.input {
            Input::Join(join) if !join.keeps_right && filter.reads_only(join.left.sources) => {
                self.push_down(&mut join.left, filter);
            }
            Input::Join(join) if !join.keeps_left && filter.reads_only(join.right.sources) => {
                self.push_down(&mut join.right, filter);
            }
            Input::Join(join) if !join.keeps_left && !join.keeps_right => self.add_condition(join, filter),
            Input::Table { lookup: lookup @ None, .. } => {
                let is_key = |side: &Expr| side.reads_only(sources) && !side.is_correlated;
                match filter.as_equality(is_key, |side| side.sources == 0) {
                    Some([key, value]) => {
                        *lookup = Some(Box::new(Lookup {
                            key: key.clone(),
                            value: value.clone(),
                            index: self.new_memo(),
                        }));
                    }
                    None => node.filters.push(filter),
                }
            }
            _ => node.filters.push(filter),
        }
    }

    /// A join's condition can filter a side whose rows are not kept regardless.
    fn add_condition(&mut self, join: &mut Join, condition: Expr) {
        if !join.keeps_left && condition.reads_only(join.left.sources) {
            self.push_down(&mut join.left, condition);
        } else if !join.keeps_right && condition.reads_only(join.right.sources) {
            self.push_down(&mut join.right, condition);
        } else if let Some([left, right]) = join_keys(&condition, &join.left, &join.right) {
            join.left_keys.push(left.clone());
            join.right_keys.push(right.clone());
        } else {
            join.conditions.push(condition);
        }
    }
}

fn join_keys<'a>(condition: &'a Expr, left: &Node, right: &Node) -> Option<[&'a Expr; 2]> {
    condition.as_equality(|side| side.reads_only(left.sources), |side| side.reads_only(right.sources))
}

/// At least one.
pub(super) fn identifiers(name: &ast::ObjectName) -> Result<Vec<ast::Ident>> {
    let parts: Option<Vec<_>> = name.0.iter().map(|part| part.as_ident().cloned()).collect();
    parts
        .filter(|parts| !parts.is_empty())
        .ok_or_else(|| unsupported(name.span().start, format!("the name [{name}]")))
}

impl Node {
    fn new(input: Input, sources: u64) -> Self {
        Self { input, sources, filters: Vec::new() }
    }
}

impl Join {
    fn new(left: Node, right: Node, keeps_left: bool, keeps_right: bool) -> Self {
        let (left_keys, right_keys, conditions) = Default::default();
        Self { left, right, keeps_left, keeps_right, left_keys, right_keys, conditions }
    }
}

impl From<Join> for Node {
    fn from(join: Join) -> Self {
        let sources = join.left.sources | join.right.sources;
        Self::new(Input::Join(Box::new(join)), sources)
    }
}
