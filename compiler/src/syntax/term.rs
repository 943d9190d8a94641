//! One term of an expression: a primary value and the members, indexes and calls after it.

use super::operators::{is_place, step_size};
use super::script::unquoted;
use super::tree::{Node, Nodes, Rule};
use super::{Builder, Parsed, string};
use crate::ast::{Expr, ExprKind};
use crate::source::CompileError;

impl<'a> Builder<'a> {
    pub(super) fn term(&mut self, terms: &mut Nodes<'_, 'a>) -> Parsed<Expr<'a>> {
        let first = terms.required();
        let is_arrow =
            matches!(first.rule(), Rule::name | Rule::group) && terms.next_if(Rule::arrow).is_some();
        let mut value = if is_arrow {
            Expr { kind: ExprKind::Function(self.arrow(first, terms)?), pos: first.pos() }
        } else {
            self.primary(first)?
        };
        while let Some(node) = terms.peek() {
            if matches!(node.rule(), Rule::operator | Rule::then_branch | Rule::arrow) {
                break;
            }
            terms.next();
            value = self.suffix(self.alloc(value), node)?;
        }
        Ok(value)
    }

    pub(super) fn primary(&mut self, node: Node<'_, 'a>) -> Parsed<Expr<'a>> {
        let kind = match node.rule() {
            Rule::name if node.name().is("true") => ExprKind::Bool(true),
            Rule::name if node.name().is("false") => ExprKind::Bool(false),
            Rule::name => ExprKind::Name(node.text()),
            Rule::number => match node.text().parse::<f64>() {
                Ok(number) if number.is_finite() => ExprKind::Number(number),
                _ => return Err(CompileError::new("this number is too large", node.pos())),
            },
            Rule::string => return self.string_literal(node),
            Rule::interpolation => return self.expression(node.child()),
            Rule::group => return self.group(node),
            Rule::closure => ExprKind::Function(self.function(node)?),
            Rule::component => {
                let component = self.script_component(node)?;
                ExprKind::InlineComponent(self.alloc(component))
            }
            Rule::construction => {
                let mut parts = node.children();
                let class = self.primary(parts.required())?;
                ExprKind::New { class: self.alloc(class), arguments: self.arguments(parts.required())? }
            }
            Rule::list | Rule::struct_literal | Rule::case_sensitive_list | Rule::case_sensitive_struct => {
                self.collection(node)?
            }
            // A class's path, or an unquoted attribute.
            _ => ExprKind::String(node.text()),
        };
        Ok(Expr { kind, pos: node.pos() })
    }

    fn group(&mut self, node: Node<'_, 'a>) -> Parsed<Expr<'a>> {
        let mut parts = node.children();
        match (parts.next_if(Rule::expression), parts.next()) {
            (Some(value), None) => self.expression(value),
            (None, None) => Err(CompileError::new("expected a value between `(` and `)`", node.pos())),
            _ => Err(CompileError::new(
                "expected one value in these parentheses, or `=>` after them if they hold parameters",
                node.pos(),
            )),
        }
    }

    fn suffix(&mut self, object: &'a Expr<'a>, node: Node<'_, 'a>) -> Parsed<Expr<'a>> {
        let (kind, pos) = match node.rule() {
            Rule::member_name => (ExprKind::Member { object, name: node.name(), safe: false }, node.pos()),
            Rule::safe_member => {
                let name = node.child().name();
                (ExprKind::Member { object, name, safe: true }, name.pos)
            }
            Rule::static_member => {
                let name = unquoted(node.child());
                if name.text.contains('#') {
                    return Err(CompileError::new("a computed name after `::` is not supported", name.pos));
                }
                let class = self.dotted_path(object).map_or(object, |path| self.alloc(path));
                (ExprKind::Static { class, name }, name.pos)
            }
            Rule::arguments => {
                (ExprKind::Call { callee: object, arguments: self.arguments(node)? }, object.pos)
            }
            Rule::postfix if !is_place(object) => return Ok(*object),
            Rule::postfix => {
                (ExprKind::Step { target: object, by: step_size(node.text()), prefix: false }, object.pos)
            }
            _ => (self.index(object, node)?, node.pos()),
        };
        Ok(Expr { kind, pos })
    }

    fn index(&mut self, object: &'a Expr<'a>, node: Node<'_, 'a>) -> Parsed<ExprKind<'a>> {
        let mut bounds = [None; 3];
        let mut colons = 0;
        for part in node.children() {
            if part.rule() == Rule::slice_colon {
                colons += 1;
            } else {
                let bound = self.expression(part)?;
                bounds[colons] = Some(self.alloc(bound));
            }
        }
        Ok(match bounds {
            [Some(index), ..] if colons == 0 => ExprKind::Index { object, index },
            [from, to, step] => ExprKind::Slice { object, from, to, step },
        })
    }

    /// `a.b.c` as a string, if `value` is nothing more than that.
    pub(super) fn dotted_path(&self, mut value: &Expr<'a>) -> Option<Expr<'a>> {
        let mut names = Vec::new();
        while let ExprKind::Member { object, name, safe: false } = value.kind {
            names.push(name.text);
            value = object;
        }
        let ExprKind::Name(first) = value.kind else { return None };
        names.push(first);
        names.reverse();
        Some(string(self.arena.alloc_str(&names.join(".")), value.pos))
    }
}
