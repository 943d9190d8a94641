//! Destructuring patterns, which the grammar reads as array and struct literals.

use super::literal::key_name;
use super::operators::{Precedence, check_target};
use super::tree::{Node, Nodes, Rule};
use super::{Builder, Parsed};
use crate::ast::{Expr, ExprKind, Name, Pattern, PatternElement, PatternTarget};
use crate::source::CompileError;

impl<'a> Builder<'a> {
    pub(super) fn pattern(&mut self, node: Node<'_, 'a>) -> Parsed<&'a Pattern<'a>> {
        let by_key = node.rule() == Rule::struct_literal;
        let mut elements = self.list();
        let mut rest = None;
        let mut parts = node.children();
        while let Some(part) = parts.next() {
            if rest.is_some() {
                return Err(CompileError::new("nothing may follow the `...` part of a pattern", part.pos()));
            }
            if part.rule() == Rule::spread {
                let target = self.expression(part.child())?;
                check_target(&target)?;
                rest = Some(target);
            } else {
                elements.push(self.nested(part.pos(), |builder| builder.element(part, &mut parts, by_key))?);
            }
        }
        Ok(self.alloc(Pattern { by_key, elements: elements.into_bump_slice(), rest }))
    }

    fn element(
        &mut self,
        part: Node<'_, 'a>,
        parts: &mut Nodes<'_, 'a>,
        by_key: bool,
    ) -> Parsed<PatternElement<'a>> {
        let misplaced = || CompileError::new("expected a variable's name in this pattern", part.pos());
        match part.rule() {
            Rule::hole if !by_key => {
                Ok(PatternElement { key: None, target: PatternTarget::Skip, default: None })
            }
            Rule::key if part.text().ends_with('=') => {
                let name = key_name(part);
                let target = PatternTarget::Place(self.place_named(name));
                let default = Some(self.expression(parts.required())?);
                Ok(PatternElement { key: by_key.then_some(name), target, default })
            }
            Rule::key if by_key => self.target_with_default(Some(key_name(part)), parts.required()),
            Rule::expression if !by_key => self.target_with_default(None, part),
            Rule::expression => {
                let key = self.expression(part)?;
                match (key.kind, parts.next_if(Rule::entry_colon)) {
                    (ExprKind::String(text), Some(_)) => {
                        self.target_with_default(Some(Name { text, pos: key.pos }), parts.required())
                    }
                    (ExprKind::Name(text), None) => {
                        let target = PatternTarget::Place(key);
                        Ok(PatternElement { key: Some(Name { text, pos: key.pos }), target, default: None })
                    }
                    _ => Err(misplaced()),
                }
            }
            _ => Err(misplaced()),
        }
    }

    fn target_with_default(
        &mut self,
        key: Option<Name<'a>>,
        node: Node<'_, 'a>,
    ) -> Parsed<PatternElement<'a>> {
        let mut terms = node.children();
        let target = self.pattern_target(&mut terms)?;
        let default = match terms.next() {
            Some(equals) if equals.text() == "=" => Some(self.terms(&mut terms, Precedence::Assignment)?),
            Some(other) => return Err(CompileError::new("expected `,` or a default here", other.pos())),
            None => None,
        };
        Ok(PatternElement { key, target, default })
    }

    pub(super) fn pattern_target(&mut self, terms: &mut Nodes<'_, 'a>) -> Parsed<PatternTarget<'a>> {
        if let Some(nested) = terms.next_if(Rule::list).or_else(|| terms.next_if(Rule::struct_literal)) {
            return Ok(PatternTarget::Nested(self.pattern(nested)?));
        }
        let place = self.terms(terms, Precedence::Conditional)?;
        check_target(&place)?;
        Ok(PatternTarget::Place(place))
    }

    fn place_named(&self, Name { text, pos }: Name<'a>) -> Expr<'a> {
        let mut names = text.split('.');
        let root = Expr { kind: ExprKind::Name(names.next().unwrap_or(text)), pos };
        names.fold(root, |object, text| {
            let kind = ExprKind::Member { object: self.alloc(object), name: Name { text, pos }, safe: false };
            Expr { kind, pos }
        })
    }
}
