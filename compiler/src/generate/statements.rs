//! Statements, apart from loops, `try` and tags.

use super::control::Exit;
use super::emit::{Jumps, LATER, Literal};
use super::scopes::Caseless;
use super::{Generator, Result, deeper};
use crate::ast::{Block, Case, Expr, ExprKind, Function, FunctionForm, Stmt, StmtKind};
use crate::bytecode::*;

/// Where coverage counts a statement, unless it is a declaration or blank text.
fn counted_position(statement: &Stmt) -> Option<crate::source::Pos> {
    match statement.kind {
        StmtKind::Block(_) | StmtKind::Function(_) | StmtKind::Import(_) | StmtKind::Static(_) => None,
        StmtKind::Restrict { .. } => None,
        StmtKind::Text { text, .. } => {
            Some(statement.pos + text.find(|it: char| !it.is_whitespace())? as u32)
        }
        _ => Some(statement.pos),
    }
}

impl<'a> Generator<'a> {
    pub(super) fn statements(&mut self, block: Block<'a>) -> Result {
        deeper(|| block.iter().try_for_each(|statement| self.scoped(|this| this.statement(statement))))
    }

    pub(super) fn statement(&mut self, statement: &'a Stmt<'a>) -> Result {
        if let Some(pos) = self.options.counts_statements.then(|| counted_position(statement)).flatten() {
            self.emit_at(pos, Op::CountStatement {});
        }
        self.pos = statement.pos;
        match statement.kind {
            // Directly in a component, `static = { ... }` sets the class up, not each instance.
            StmtKind::Expr(Expr { kind: ExprKind::Assign { target, .. }, .. })
                if self.is_static_scope(target)
                    && !self.is_in_function()
                    && let Some(members) = self.members.as_mut().filter(|it| !it.is_in_static_block) =>
            {
                members.static_blocks.push(std::slice::from_ref(statement));
                Ok(())
            }
            StmtKind::Expr(ref expr) => self.assignment(expr, None),
            StmtKind::Declare(name) => {
                let place = self.target(self.implied(ExprKind::Name(name.text)), true, None)?;
                self.assign(place, self.implied(ExprKind::String("")), None, name.pos)
            }
            StmtKind::Text { .. } if self.current.output.is_muted => Ok(()),
            StmtKind::Text { text, in_output } => {
                let src = self.constant(Literal::String(text))?;
                self.emit(Op::Write { plain: !in_output, src });
                Ok(())
            }
            StmtKind::Echo(ref value) => self.echo(value),
            StmtKind::Block(block) => self.statements(block),
            StmtKind::If { arms, otherwise } => self.if_statement(arms, otherwise),
            StmtKind::Loop { label, init, ref test, step, body } => {
                self.statements(init)?;
                self.while_loop(label, test.as_ref(), step, body)
            }
            StmtKind::DoWhile { label, body, ref test } => self.do_while(label, body, test),
            StmtKind::ForIn { label, ref target, declare, ref source, body } => {
                self.for_in(label, target, declare, source, body)
            }
            StmtKind::Switch { ref subject, cases, falls_through } => {
                self.switch(subject, cases, falls_through)
            }
            StmtKind::Break(label) => self.break_or_continue(label, true),
            StmtKind::Continue(label) => self.break_or_continue(label, false),
            StmtKind::Return(ref value) => {
                let result = match value {
                    Some(value) => self.operand(value)?,
                    None => self.constant(Literal::Null)?,
                };
                self.pos = value.map_or(statement.pos, |value| value.pos);
                self.exit(Exit::Return, Some(result))
            }
            StmtKind::Try { body, catches, finally } => self.try_statement(body, catches, finally),
            StmtKind::Rethrow => self.rethrow_or_retry(false),
            StmtKind::Retry => self.rethrow_or_retry(true),
            StmtKind::Function(function) => self.function_statement(function),
            StmtKind::Import(path) => {
                self.unit.imports.push(path.into());
                Ok(())
            }
            StmtKind::Static(block) => {
                let is_in_function = self.is_in_function();
                match self.members.as_mut().filter(|_| !is_in_function) {
                    Some(members) => members.static_blocks.push(block),
                    None => return self.error("a static block must be directly inside a component"),
                }
                Ok(())
            }
            StmtKind::Restrict { target, is_final, is_private } => {
                self.restrict(target, is_final, is_private)
            }
            StmtKind::Tag(tag) => self.tag(tag),
        }
    }

    fn function_statement(&mut self, syntax: &'a Function<'a>) -> Result {
        let is_nested = self.is_in_function();
        let function = self.function(syntax, is_nested && self.options.dialect.inner_functions_capture())?;
        match (&mut self.members, syntax.form) {
            _ if is_nested => self.emit_at(syntax.pos, Op::DeclareFunction { function }),
            (Some(members), _) => members.methods.push(function),
            (None, FunctionForm::Named(name)) => {
                self.page_functions.insert(Caseless(name));
                self.current.hoisted.push(function);
            }
            (None, _) => {}
        }
        Ok(())
    }

    fn if_statement(&mut self, arms: &'a [(Expr<'a>, Block<'a>)], otherwise: Option<Block<'a>>) -> Result {
        let mut to_end = Jumps::default();
        for (position, (condition, block)) in arms.iter().enumerate() {
            if position > 0 && self.options.counts_statements {
                self.emit_at(condition.pos, Op::CountStatement {});
            }
            let to_next = self.jump_if(condition, false)?;
            self.conditionally(|this| this.statements(block))?;
            if position + 1 < arms.len() || otherwise.is_some() {
                to_end.add(self.jump());
            }
            self.land(to_next);
        }
        self.conditionally(|this| this.statements(otherwise.unwrap_or_default()))?;
        self.land(to_end);
        Ok(())
    }

    fn switch(&mut self, subject: &Expr<'a>, cases: &'a [Case<'a>], falls_through: bool) -> Result {
        let lhs = self.in_temporary(subject)?.into();
        let mut entries: Vec<Jumps> = Vec::new();
        for case in cases {
            let mut matched = Jumps::default();
            for value in case.values {
                matched.add(self.scoped(|this| {
                    let rhs = this.operand(value)?;
                    this.pos = subject.pos;
                    Ok(this.branch(Op::JumpCompare {
                        op: Comparison::Equal,
                        expect: true,
                        lhs,
                        rhs,
                        target: LATER,
                    }))
                })?);
            }
            entries.push(matched);
        }
        let (unmatched, mut to_end) = (self.jump(), Jumps::default());
        match cases.iter().position(|case| case.values.is_empty()) {
            Some(default) => entries[default].add(unmatched),
            None => to_end.add(unmatched),
        }
        let bodies = |this: &mut Self| {
            cases.iter().zip(entries).try_for_each(|(case, entry)| {
                this.land(entry);
                this.conditionally(|this| this.statements(case.body))?;
                if !falls_through {
                    to_end.add(this.jump());
                }
                Ok(())
            })
        };
        let is_in_loop =
            self.current.regions.iter().any(|it| matches!(it, super::control::Region::Breakable { .. }));
        if falls_through || !is_in_loop {
            let (breaks, _) = self.breakable(None, false, bodies)?;
            self.land(breaks);
        } else {
            bodies(self)?;
        }
        self.land(to_end);
        Ok(())
    }
}
