//! Plans operators, literals and subqueries.

use super::call::{call, choice};
use super::scope::Enclosing;
use super::{Expr, Op, Planner, SubqueryUse};
use crate::prelude::*;
use crate::query::ColumnType;
use crate::query::sql::compare::Comparison;
use crate::query::sql::place::{Place, error_at, mark, unsupported};
use sqlparser::ast::{self, BinaryOperator, Expr as Syntax, Spanned, UnaryOperator};
use std::rc::Rc;

impl Planner<'_> {
    pub(super) fn expression(&mut self, expr: &Syntax) -> Result<Expr> {
        self.nested(|it| it.operation(expr))
    }

    pub(super) fn expressions<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Syntax>,
    ) -> Result<Vec<Expr>> {
        exprs.into_iter().map(|expr| self.expression(expr)).collect()
    }

    fn operation(&mut self, expr: &Syntax) -> Result<Expr> {
        match expr {
            Syntax::Identifier(name) => self.column(std::slice::from_ref(name)),
            Syntax::CompoundIdentifier(path) => self.column(path),
            Syntax::Value(value) => literal(value),
            Syntax::Nested(inner) => self.expression(inner),
            Syntax::UnaryOp { op: UnaryOperator::Not, expr } => Ok(self.expression(expr)?.negated_if(true)),
            Syntax::UnaryOp { op: sign @ (UnaryOperator::Minus | UnaryOperator::Plus), expr } => {
                let operand = self.expression(expr)?;
                let (factor, place) = (if *sign == UnaryOperator::Minus { -1 } else { 1 }, operand.place);
                call("*", place, vec![operand, Expr::constant(factor, place)])
            }
            Syntax::BinaryOp { op: op @ (BinaryOperator::And | BinaryOperator::Or), .. } => {
                self.chain(expr, op)
            }
            Syntax::BinaryOp { left, op, right } => {
                binary(self.expression(left)?, op, self.expression(right)?)
            }
            Syntax::Case { operand, conditions, else_result, .. } => {
                self.case(operand.as_deref(), conditions, else_result.as_deref())
            }
            Syntax::Subquery(query) => self.subquery(query, SubqueryUse::Scalar, None),
            Syntax::Function(function) => self.function(function),
            _ => self.predicate(expr),
        }
    }

    fn predicate(&mut self, expr: &Syntax) -> Result<Expr> {
        let (test, negated) = match expr {
            Syntax::IsNull(operand) | Syntax::IsNotNull(operand) => (
                Expr::test(Op::IsNull, vec![self.expression(operand)?]),
                matches!(expr, Syntax::IsNotNull(_)),
            ),
            Syntax::IsTrue(operand) | Syntax::IsNotTrue(operand) => {
                (is_true(self.expression(operand)?), matches!(expr, Syntax::IsNotTrue(_)))
            }
            Syntax::IsFalse(operand) | Syntax::IsNotFalse(operand) => {
                (is_true(self.expression(operand)?.negated_if(true)), matches!(expr, Syntax::IsNotFalse(_)))
            }
            Syntax::Between { expr, negated, low, high } => {
                let operand = self.expression(expr)?;
                let above = self.copy(&operand)?.compare(Comparison::GREATER_OR_EQUAL, self.expression(low)?);
                let below = operand.compare(Comparison::LESS_OR_EQUAL, self.expression(high)?);
                (Expr::test(Op::And, vec![above, below]), *negated)
            }
            Syntax::Like { negated, any: false, expr, pattern, escape_char }
            | Syntax::ILike { negated, any: false, expr, pattern, escape_char } => {
                let args = self.expressions([&**expr, pattern])?;
                let escape = escape_char.as_ref().map(|it| one_character(it, args[1].place)).transpose()?;
                (Expr::test(Op::Like { escape }, args), *negated)
            }
            Syntax::InList { expr, list, negated } => (self.in_list(expr, list)?, *negated),
            Syntax::InSubquery { expr, subquery, negated } => {
                let operand = self.expression(expr)?;
                (self.subquery(subquery, SubqueryUse::In, Some(operand))?, *negated)
            }
            Syntax::Exists { subquery, negated } => {
                (self.subquery(subquery, SubqueryUse::Exists, None)?, *negated)
            }
            _ => return self.special_call(expr),
        };
        Ok(test.negated_if(negated))
    }

    /// `a OR b OR c` as one expression, however long it is.
    fn chain(&mut self, mut expr: &Syntax, operator: &BinaryOperator) -> Result<Expr> {
        let mut parts = Vec::new();
        while let Syntax::BinaryOp { left, op, right } = expr
            && op == operator
        {
            parts.push(&**right);
            expr = left;
        }
        parts.push(expr);
        let op = if *operator == BinaryOperator::And { Op::And } else { Op::Or };
        Ok(Expr::test(op, self.expressions(parts.into_iter().rev())?))
    }

    fn in_list(&mut self, operand: &Syntax, items: &[Syntax]) -> Result<Expr> {
        let operand = self.expression(operand)?;
        let (mut fixed, varying): (Vec<_>, Vec<_>) =
            self.expressions(items)?.into_iter().partition(Expr::is_fixed);
        let equals = |item| Ok(self.copy(&operand)?.compare(Comparison::EQUAL, item));
        let mut tests: Vec<_> = varying.into_iter().map(equals).collect::<Result<_>>()?;
        fixed.insert(0, operand);
        let among_fixed = Expr::test(Op::In(self.new_memo()), fixed);
        if tests.is_empty() {
            return Ok(among_fixed);
        }
        tests.push(among_fixed);
        Ok(Expr::test(Op::Or, tests))
    }

    fn case(
        &mut self,
        operand: Option<&Syntax>,
        branches: &[ast::CaseWhen],
        otherwise: Option<&Syntax>,
    ) -> Result<Expr> {
        let operand = operand.map(|operand| self.expression(operand)).transpose()?;
        let mut args = Vec::new();
        for ast::CaseWhen { condition, result } in branches {
            let condition = self.expression(condition)?;
            args.push(match &operand {
                Some(operand) => self.copy(operand)?.compare(Comparison::EQUAL, condition),
                None => condition,
            });
            args.push(self.expression(result)?);
        }
        args.push(
            otherwise.map_or(Ok(Expr::constant((), Place::empty())), |result| self.expression(result))?,
        );
        let kind = choice(args.chunks(2).filter_map(<[_]>::last));
        Ok(Expr::new(Op::Case, kind, args))
    }

    fn subquery(&mut self, query: &ast::Query, usage: SubqueryUse, operand: Option<Expr>) -> Result<Expr> {
        self.enclosing.push(Enclosing { scope: std::mem::take(&mut self.scope), captures: Vec::new() });
        let relation = self.query(query)?;
        let Enclosing { scope, mut captures } = self.enclosing.pop().expect("it was pushed above");
        self.scope = scope;
        let kind = match (usage, &relation.columns[..]) {
            (SubqueryUse::Exists, _) | (SubqueryUse::In, [_]) => ColumnType::BOOLEAN,
            (SubqueryUse::Scalar, [column]) => column.kind,
            (_, all) => {
                return Err(error_at(
                    query.span().start,
                    format!("this subquery must have one column, not {}", all.len()),
                ));
            }
        };
        captures.extend(operand);
        let planned = Expr::new(Op::Subquery(usage, Rc::new(relation), self.new_memo()), kind, captures);
        let place = query.body.as_select().map_or(planned.place, |select| select.select_token.0.span.start);
        Ok(Expr { place, ..planned })
    }
}

pub(super) fn literal(literal: &ast::ValueWithSpan) -> Result<Expr> {
    let place = literal.span.start;
    let refuse = || unsupported(place, format!("the value [{literal}]"));
    let value: Value = match &literal.value {
        ast::Value::Number(digits, false) => {
            Value::from(digits).to_number().map_err(|error| mark(error, place))?.into()
        }
        ast::Value::SingleQuotedString(text) | ast::Value::NationalStringLiteral(text) => text.into(),
        ast::Value::Boolean(truth) => (*truth).into(),
        ast::Value::Null => Value::NULL,
        ast::Value::Placeholder(number) => {
            return Ok(Expr::leaf(
                Op::Parameter(number.parse().map_err(|_| refuse())?),
                ColumnType::ANY,
                place,
            ));
        }
        _ => return Err(refuse()),
    };
    Ok(Expr::constant(value, place))
}

fn binary(left: Expr, operator: &BinaryOperator, right: Expr) -> Result<Expr> {
    let comparison = match operator {
        BinaryOperator::Eq => Comparison::EQUAL,
        BinaryOperator::NotEq => Comparison::NOT_EQUAL,
        BinaryOperator::Lt => Comparison::LESS,
        BinaryOperator::LtEq => Comparison::LESS_OR_EQUAL,
        BinaryOperator::Gt => Comparison::GREATER,
        BinaryOperator::GtEq => Comparison::GREATER_OR_EQUAL,
        _ => return call(&operator.to_string(), left.place, vec![left, right]),
    };
    Ok(left.compare(comparison, right))
}

/// False where the test is unknown.
fn is_true(test: Expr) -> Expr {
    let place = test.place;
    Expr::test(Op::Case, vec![test, Expr::constant(true, place), Expr::constant(false, place)])
}

fn one_character(escape: &ast::Value, place: Place) -> Result<char> {
    let character = escape.clone().into_string().and_then(|text| text.parse().ok());
    character.ok_or_else(|| error_at(place, format!("ESCAPE takes one character in quotes, not [{escape}]")))
}
