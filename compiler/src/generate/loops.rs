//! Loops. Each tests at its foot, so that a pass costs one jump.

use super::emit::{Jumps, LATER, Literal};
use super::expressions::constant_number;
use super::places::Place;
use super::tags::Attributes;
use super::{Generator, Result};
use crate::ast::{Block, Expr, ExprKind, Name, PatternTarget};
use crate::bytecode::*;

type Label<'a> = Option<Name<'a>>;

impl<'a> Generator<'a> {
    /// Generates `body`, then `step`, then a `test` that jumps back. Returns the `break` jumps.
    fn repeat(
        &mut self,
        label: Label<'a>,
        body: impl FnOnce(&mut Self) -> Result,
        step: impl FnOnce(&mut Self) -> Result,
        test: impl FnOnce(&mut Self) -> Result<Jumps>,
    ) -> Result<Jumps> {
        let (pos, to_test) = (self.pos, self.jump());
        let start = self.here();
        let (breaks, continues) = self.breakable(label, true, body)?;
        self.land(continues);
        self.pos = pos;
        self.conditionally(step)?;
        self.land(to_test);
        let again = self.scoped(test)?;
        self.aim(again, start);
        Ok(breaks)
    }

    pub(super) fn while_loop(
        &mut self,
        label: Label<'a>,
        test: Option<&Expr<'a>>,
        step: Block<'a>,
        body: Block<'a>,
    ) -> Result {
        let test = test.unwrap_or(&Expr { kind: ExprKind::Bool(true), pos: self.pos }).to_owned();
        let breaks = self.repeat(
            label,
            |this| this.statements(body),
            |this| this.statements(step),
            |this| this.jump_if(&test, true),
        )?;
        self.land(breaks);
        Ok(())
    }

    pub(super) fn do_while(&mut self, label: Label<'a>, body: Block<'a>, test: &Expr<'a>) -> Result {
        let start = self.here();
        let (breaks, continues) = self.breakable(label, true, |this| this.statements(body))?;
        self.land(continues);
        let again = self.jump_if(test, true)?;
        self.aim(again, start);
        self.land(breaks);
        Ok(())
    }

    pub(super) fn for_in(
        &mut self,
        label: Label<'a>,
        target: &'a PatternTarget<'a>,
        declare: bool,
        source: &Expr<'a>,
        body: Block<'a>,
    ) -> Result {
        let direct = match target {
            PatternTarget::Place(name @ Expr { kind: ExprKind::Name(_), .. }) if self.is_in_function() => {
                Some(self.target(name, declare, None)?)
            }
            PatternTarget::Place(path) if !declare => self.named_place(path),
            _ => None,
        };
        let src = self.operand_before(source, Access::Base, None, &[])?;
        self.pos = source.pos;
        self.walk(label, src, direct.and_then(Place::as_destination), |this, item, _| {
            this.scoped(|this| this.bind(target, item, declare))?;
            direct.inspect(|&place| this.mark_declared(place));
            this.statements(body)
        })
    }

    /// `body` is given the registers of the item and of its position.
    fn walk(
        &mut self,
        label: Label<'a>,
        src: Src,
        item: Option<Reg>,
        body: impl FnOnce(&mut Self, Reg, Reg) -> Result,
    ) -> Result {
        let (state, position) = (self.temporary()?, self.temporary()?);
        let dst = item.map_or_else(|| self.temporary(), Ok)?;
        self.emit(Op::WalkStart { state, position, src });
        let next = |this: &mut Self| Ok(this.branch(Op::WalkNext { dst, state, position, target: LATER }));
        let breaks = self.repeat(label, |this| body(this, dst, position), |_| Ok(()), next)?;
        self.land(breaks);
        // A walk that is kept would make the next change to its struct copy the keys.
        self.emit(Op::Clear { dst: state });
        Ok(())
    }

    fn store_named(&mut self, name: Option<&Expr<'a>>, src: Reg) -> Result {
        let Some(name) = name else { return Ok(()) };
        self.scoped(|this| this.place_named_by(name).map(|place| this.write_place(place, src.into())))
    }

    /// The forms of `cfloop` that need no library. Returns false for any other.
    pub(super) fn loop_tag(
        &mut self,
        attributes: &mut Attributes<'a>,
        label: Label<'a>,
        body: Block<'a>,
    ) -> Result<bool> {
        if attributes.has("query") || attributes.has("file") || attributes.has("attributeCollection") {
            return Ok(false);
        }
        if let Some(condition) = attributes.take("condition") {
            self.while_loop(label, Some(condition), &[], body)?;
        } else if let Some(times) = attributes.take("times") {
            self.counted_loop(label, [self.implied(ExprKind::Number(1.0)), times], None, None, body)?;
        } else if let Some(source) = attributes.take("struct").or_else(|| attributes.take("collection")) {
            self.collection_loop(label, source, attributes, body)?;
        } else if let Some(source) = attributes.take("array") {
            let array = self.temporary()?;
            self.evaluate(source, array, Access::Base)?;
            self.emit(Op::Convert { op: Conversion::Elements, dst: array, src: array.into() });
            self.sequence_loop(label, array, attributes, body)?;
        } else if let Some(list) = attributes.take("list") {
            let dst = self.in_temporary(list)?;
            let delimiters =
                self.operand(attributes.take("delimiters").unwrap_or(self.implied(ExprKind::String(","))))?;
            self.emit(Op::SplitList { dst, list: dst.into(), delimiters });
            self.sequence_loop(label, dst, attributes, body)?;
        } else if attributes.has("from") || attributes.has("to") {
            let Some((from, to)) = attributes.take("from").zip(attributes.take("to")) else {
                return self.error("a counted cfloop needs both [from] and [to]");
            };
            let index = attributes.take("index").or_else(|| attributes.take("item"));
            self.counted_loop(label, [from, to], attributes.take("step"), index, body)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// With both `index` and `item`, the first is the position; either alone is the element.
    fn sequence_loop(
        &mut self,
        label: Label<'a>,
        array: Reg,
        attributes: &mut Attributes<'a>,
        body: Block<'a>,
    ) -> Result {
        let mut index = attributes.take("index").or_else(|| attributes.take("key"));
        let item = attributes.take("item").or_else(|| attributes.take("value")).or_else(|| index.take());
        let [from, to] = ["from", "to"]
            .map(|bound| attributes.take(bound).map(|bound| self.in_temporary(bound)).transpose());
        let (from, to) = (from?, to?);
        self.walk(label, array.into(), None, |this, element, position| {
            for (op, bound, is_break) in [(Comparison::Less, from, false), (Comparison::Greater, to, true)] {
                let Some(bound) = bound else { continue };
                let is_within = this.branch(Op::JumpCompare {
                    op,
                    expect: false,
                    lhs: position.into(),
                    rhs: bound.into(),
                    target: LATER,
                });
                this.break_or_continue(None, is_break)?;
                this.land(is_within);
            }
            this.store_named(index, position)?;
            this.store_named(item, element)?;
            this.statements(body)
        })
    }

    /// With both `index` and `item`, they are the key and the value; either alone is the key.
    fn collection_loop(
        &mut self,
        label: Label<'a>,
        source: &Expr<'a>,
        attributes: &mut Attributes<'a>,
        body: Block<'a>,
    ) -> Result {
        let (key, mut item) =
            (attributes.take("key").or_else(|| attributes.take("index")), attributes.take("item"));
        let value = attributes.take("value");
        let key = key.or_else(|| item.take());
        let (collection, keys) = (self.in_temporary(source)?, self.temporary()?);
        self.emit(Op::Convert { op: Conversion::Keys, dst: keys, src: collection.into() });
        self.walk(label, keys.into(), None, |this, current, _| {
            this.store_named(key, current)?;
            if let Some(value) = value.or(item) {
                this.emit(Op::GetIndex {
                    dst: current,
                    object: collection.into(),
                    index: current.into(),
                    access: Access::Forgiving,
                });
                this.store_named(Some(value), current)?;
            }
            this.statements(body)
        })
    }

    /// It fixes its bounds at the start and keeps its own counter.
    fn counted_loop(
        &mut self,
        label: Label<'a>,
        [from, to]: [&Expr<'a>; 2],
        step: Option<&Expr<'a>>,
        index: Option<&Expr<'a>>,
        body: Block<'a>,
    ) -> Result {
        let known_step = step.map_or(Some(1.0), |step| match step.kind {
            ExprKind::String(text) => text.trim().parse().ok(),
            _ => constant_number(step, 1),
        });
        let mut number = |expr: &Expr<'a>| {
            let dst = self.in_temporary(expr)?;
            self.emit(Op::Convert { op: Conversion::Number, dst, src: dst.into() });
            Ok(dst)
        };
        let (counter, limit) = (number(from)?, number(to)?.into());
        let by = match (known_step, step) {
            (None, Some(step)) => number(step)?.into(),
            _ => self.constant(Literal::number(known_step.unwrap_or(1.0)))?,
        };
        let compare = |this: &mut Self, op, lhs, rhs| {
            this.branch(Op::JumpCompare { op, expect: true, lhs, rhs, target: LATER })
        };
        let breaks = self.repeat(
            label,
            |this| this.store_named(index, counter).and_then(|()| this.statements(body)),
            |this| {
                this.emit(Op::Arithmetic { op: Arithmetic::Add, dst: counter, lhs: counter.into(), rhs: by });
                Ok(())
            },
            |this| {
                if let Some(step) = known_step {
                    let op = if step < 0.0 { Comparison::GreaterOrEqual } else { Comparison::LessOrEqual };
                    return Ok(compare(this, op, counter.into(), limit));
                }
                let (dst, zero) = (this.temporary()?, this.constant(Literal::number(0.0))?);
                this.emit(Op::Arithmetic { op: Arithmetic::Subtract, dst, lhs: limit, rhs: counter.into() });
                this.emit(Op::Arithmetic { op: Arithmetic::Multiply, dst, lhs: dst.into(), rhs: by });
                Ok(compare(this, Comparison::GreaterOrEqual, dst.into(), zero))
            },
        )?;
        self.store_named(index, counter)?;
        self.land(breaks);
        Ok(())
    }
}
