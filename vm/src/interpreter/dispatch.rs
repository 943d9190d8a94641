//! The inner loop. Each arm does its instruction's common case, or changes nothing and leaves it to `step`.
//!
//! It reads registers, constants and instructions unchecked. That is sound because the verifier has
//! checked every operand and jump, and a frame is only pushed once the stack has room for its registers.

#![allow(clippy::unit_arg, reason = "`Some(action())` says that an arm is done")]

use super::frame::{Frame, TO_NATIVE};
use super::instr::{Instr, type_bit};
use super::step::{concat, join, new_function, new_struct};
use crate::compare::{holds, texts_are_equal};
use crate::structs::Site;
use crate::value::Upvalue;
use crate::{Array, Builtin, Function, Result, Struct, StructKind, Value, Vm};
use fusor_compiler::bytecode::{Reg, Span, Src};
use smallvec::SmallVec;
use std::hint::cold_path;
use std::marker::PhantomData;

/// Pointers into the running frame. It must be made afresh after any use of the VM that can run other code.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    ip: *const Instr,
    registers: *mut Value,
    frame: *mut Frame,
    borrow: PhantomData<&'a Value>,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn of(vm: &mut Vm) -> Self {
        // SAFETY: `run` is only called with a frame pushed, and returns when that frame is gone.
        unsafe { Self::at(vm.frames.as_mut_ptr().add(vm.frames.len() - 1), vm) }
    }

    /// # Safety
    /// `frame` is the VM's last.
    #[inline(always)]
    unsafe fn at(frame: *mut Frame, vm: &mut Vm) -> Self {
        // SAFETY: a frame's registers lie within the stack.
        unsafe {
            let registers = vm.stack.as_mut_ptr().add((*frame).base as usize);
            Self { ip: (*frame).ip, registers, frame, borrow: PhantomData }
        }
    }

    #[inline(always)]
    fn frame(self) -> &'a Frame {
        // SAFETY: the cursor is fresh.
        unsafe { &*self.frame }
    }

    #[inline(always)]
    fn fetch(&mut self) -> &'a Instr {
        // SAFETY: verified code cannot run or jump off its end, and the frame keeps it alive.
        let instr = unsafe { &*self.ip };
        self.jump(1);
        instr
    }

    #[inline(always)]
    fn jump(&mut self, offset: i32) {
        self.ip = self.ip.wrapping_offset(offset as isize);
    }

    #[inline(always)]
    fn save(self) {
        // SAFETY: the cursor is fresh.
        unsafe { (*self.frame).ip = self.ip }
    }

    /// What an instruction points at.
    #[inline(always)]
    fn follow<T>(self, pointer: *const T) -> &'a T {
        // SAFETY: it leads into the body that the frame keeps alive.
        unsafe { &*pointer }
    }

    #[inline(always)]
    fn get(self, register: Reg) -> &'a Value {
        // SAFETY: the register is verified.
        unsafe { &*self.registers.add(register.index()) }
    }

    #[inline(always)]
    fn number(self, register: Reg) -> f64 {
        self.get(register).number_or_nan()
    }

    #[inline(always)]
    fn read(self, src: Src) -> &'a Value {
        let values = if src.is_constant() { self.frame().constants } else { self.registers.cast_const() };
        // SAFETY: the operand is verified.
        unsafe { &*values.add(src.index()) }
    }

    /// `None` for null, whose meaning depends on the operand's kind.
    #[inline(always)]
    fn present(self, src: Src) -> Option<&'a Value> {
        Some(self.read(src)).filter(|value| !value.is_null())
    }

    /// No reference that `get` gave for this register is used afterwards.
    #[inline(always)]
    fn set(self, register: Reg, value: Value) {
        // SAFETY: the register is verified, and dropping a value runs no script code.
        drop(unsafe { self.registers.add(register.index()).replace(value) });
    }

    #[inline(always)]
    fn span(self, span: Span) -> &'a mut [Value] {
        // SAFETY: the span is verified, and its user holds no other reference into it.
        unsafe { std::slice::from_raw_parts_mut(self.registers.add(span.first.index()), span.count.into()) }
    }

    #[inline(always)]
    fn set_number(self, register: Reg, number: f64) -> Option<()> {
        Value::ordinary_number(number).map(|value| self.set(register, value))
    }

    #[inline(always)]
    fn copy(self, register: Reg, value: &Value) -> Option<()> {
        (!value.is_null()).then(|| self.set(register, value.clone()))
    }

    /// Whether an unscoped name that has no register can only be in `variables`.
    #[inline(always)]
    fn sees_only_variables(self, vm: &Vm) -> Option<()> {
        (!self.frame().scopes.is_counted() && vm.query_loops.is_empty()).then_some(())
    }

    #[inline(always)]
    fn upvalue(self, index: usize) -> Option<&'a Upvalue> {
        let frame = self.frame();
        if frame.scopes.is_counted() { None } else { frame.function.data().upvalues.get(index) }
    }

    /// Takes a jump if `is_taken`, unless it is time for a tick.
    #[inline(always)]
    fn branch(&mut self, vm: &mut Vm, is_taken: bool, offset: i32) -> Option<()> {
        if is_taken {
            burn_fuel(vm)?;
            self.jump(offset);
        }
        Some(())
    }

    /// Jumps if `is_taken`, and goes on if `is_not`. Neither holds when an operand is no number.
    #[inline(always)]
    fn branch_on_order(&mut self, vm: &mut Vm, is_taken: bool, is_not: bool, offset: i32) -> Option<()> {
        if is_taken { self.branch(vm, true, offset) } else { is_not.then_some(()) }
    }

    #[inline(always)]
    fn count(&mut self, vm: &mut Vm, counter: Reg, limit: f64, inclusive: bool, offset: i32) -> Option<()> {
        let next = self.number(counter) + 1.0;
        if next < limit || (inclusive && next == limit) {
            burn_fuel(vm)?;
            self.set_number(counter, next)?;
            self.jump(offset);
        } else {
            (next >= limit).then(|| self.set_number(counter, next))??;
            self.jump(1);
        }
        Some(())
    }

    /// Starts a call whose registers begin with its arguments, where they lie.
    #[inline(always)]
    fn call(
        &mut self,
        vm: &mut Vm,
        function: &Function,
        receiver: &Struct,
        args: Span,
        dst: Reg,
    ) -> Option<()> {
        let body = function.code()?.body.get().filter(|body| body.is_simple)?;
        let caller_base = self.frame().base;
        let base = caller_base + u32::from(args.first.0);
        let depth = vm.frames.len();
        if (base + body.register_count) as usize > vm.stack.len() || depth == vm.frames.capacity() {
            return None;
        }
        burn_fuel(vm)?;
        self.save();
        let data = function.data();
        let variables = data.variables.as_struct().unwrap_or(receiver).clone();
        let frame = Frame::new(
            function.clone(),
            body,
            variables,
            data.scopes.clone(),
            base,
            caller_base + u32::from(dst.0),
        );
        // SAFETY: there is room for the frame and its registers, as just checked.
        unsafe {
            (self.ip, self.frame, self.registers) =
                (frame.ip, self.frame.add(1), self.registers.add(args.first.index()));
            self.frame.write(frame);
            vm.frames.set_len(depth + 1);
        }
        let (parameters, variables) = (body.parameter_count as u16, body.variable_count as u16);
        for register in args.count.min(parameters)..variables {
            self.set(Reg(register), if register < parameters { Value::NULL } else { Value::UNSET });
        }
        Some(())
    }

    /// Ends the running call, and returns the place for its result. The cursor is stale afterwards.
    #[inline(always)]
    fn leave(self, vm: &mut Vm) -> u32 {
        let &Frame { base, top, destination, .. } = self.frame();
        for register in self.span(Span { first: Reg(0), count: (top - base) as u16 }) {
            if register.is_counted() {
                *register = Value::UNSET;
            }
        }
        // SAFETY: the frame is the last, and is dropped once.
        unsafe {
            vm.frames.set_len(vm.frames.len() - 1);
            self.frame.drop_in_place();
        }
        destination
    }

    #[inline(always)]
    fn arguments<const N: usize>(self, args: [Src; N]) -> Option<[Value; N]> {
        args.iter().all(|&src| !self.read(src).is_null()).then(|| args.map(|src| self.read(src).clone()))
    }

    /// Calls a method written in CFML, in the loop.
    #[inline(always)]
    fn call_method(
        &mut self,
        vm: &mut Vm,
        receiver: &Struct,
        site: &Site,
        args: Span,
        dst: Reg,
    ) -> Option<()> {
        let inner = receiver.inner();
        let (function, caller) = (site.find(&inner)?.as_function()?.clone(), &self.frame().variables);
        let variables = match inner.kind {
            StructKind::Instance => inner.partner.as_struct()?,
            StructKind::InstanceVariables | StructKind::Statics => receiver,
            _ => caller,
        };
        let variables = variables.clone();
        // Clearing the callee's registers may free the receiver.
        drop(inner);
        self.call(vm, &function, &variables, args, dst)
    }
}

#[inline(always)]
fn burn_fuel(vm: &mut Vm) -> Option<()> {
    vm.fuel -= 1;
    (vm.fuel >= 0).then_some(())
}

/// The index, from 0, that a whole position from 1 means. Anything else gives one that no array has.
#[inline(always)]
fn array_index(position: &Value) -> usize {
    (small_integer(position.number_or_nan()).unwrap_or(0) as usize).wrapping_sub(1)
}

/// Adding 2^52 leaves a whole number in the low bits, which is cheaper than a saturating cast.
#[inline(always)]
fn small_integer(number: f64) -> Option<u32> {
    let integer = (number + (1u64 << 52) as f64).to_bits() as u32;
    (f64::from(integer) == number).then_some(integer)
}

#[inline(always)]
fn modulo(lhs: f64, rhs: f64) -> f64 {
    match (small_integer(lhs), small_integer(rhs)) {
        (Some(lhs), Some(rhs @ 1..)) => f64::from(lhs % rhs),
        _ => wide_modulo(lhs, rhs),
    }
}

#[inline(never)]
fn wide_modulo(lhs: f64, rhs: f64) -> f64 {
    use crate::text::number::as_integer;
    match (as_integer(lhs), as_integer(rhs)) {
        (Some(lhs), Some(rhs @ 1..)) => (lhs % rhs) as f64,
        _ => lhs % rhs,
    }
}

#[inline(always)]
fn truth(value: &Value) -> Option<bool> {
    value.as_bool().or_else(|| value.as_number().map(|number| number != 0.0))
}

#[inline(always)]
fn are_equal(lhs: &Value, rhs: &Value) -> Option<bool> {
    match (lhs.as_number(), rhs.as_number()) {
        (Some(lhs), Some(rhs)) => lhs.partial_cmp(&rhs).map(|order| order.is_eq()),
        _ => are_others_equal(lhs, rhs),
    }
}

#[inline(never)]
fn are_others_equal(lhs: &Value, rhs: &Value) -> Option<bool> {
    match (lhs.as_str(), rhs.as_str()) {
        (Some(lhs), Some(rhs)) => Some(texts_are_equal(lhs, rhs)),
        _ => lhs.equals(rhs).ok(),
    }
}

#[inline(never)]
fn get_key(holder: &Value, key: &Value) -> Option<Value> {
    let holder = holder.as_struct()?;
    match key.as_str() {
        Some(key) => holder.get(key),
        None => key.as_number().and_then(|_| key.with_text(|key| holder.get(key)).ok()?),
    }
}

#[inline(never)]
fn set_key(holder: &Value, key: &Value, value: &Value) -> Option<()> {
    holder.as_struct().filter(|it| it.kind() != StructKind::Arguments)?.insert(key.try_text()?, value);
    Some(())
}

#[inline(never)]
fn concat_simple(lhs: &Value, rhs: &Value) -> Option<Value> {
    concat(lhs, rhs).ok()
}

/// The builtin member that this call site last found, if it also serves this receiver.
#[inline(always)]
fn cached_member(receiver: &Value, site: &Site) -> Option<&'static Builtin> {
    let (_, builtin) = site.member.get().filter(|(tag, _)| *tag == receiver.top_bits())?;
    let is_plain =
        |holder: &Struct| holder.inner().has_plain_members() && site.find(&holder.inner()).is_none();
    receiver.as_struct().is_none_or(is_plain).then_some(builtin)
}

#[inline(never)]
fn call_member(vm: &mut Vm, builtin: &Builtin, mut values: SmallVec<[Value; 4]>) -> Result<Value> {
    values[..=builtin.receiver].rotate_left(1);
    let result = (builtin.run)(vm, &values)?;
    Ok(if builtin.chains { values.swap_remove(builtin.receiver) } else { result })
}

impl Vm {
    /// Runs the frame just pushed by a call from Rust, until it returns.
    #[inline(never)]
    pub(super) fn run(&mut self) -> Result<Value> {
        loop {
            match self.dispatch() {
                Ok(result) => return Ok(result),
                Err(error) => self.unwind(error)?,
            }
        }
    }

    #[inline(always)]
    fn dispatch(&mut self) -> Result<Value> {
        let mut at = Cursor::of(self);
        'next: loop {
            /// Leaves the instruction to `step` if an option is `None`.
            macro_rules! or_step {
                ($label:lifetime, $option:expr) => {
                    match $option {
                        Some(value) => value,
                        None => break $label,
                    }
                };
            }
            /// Runs a closure-like block that gives `None` to leave the instruction to `step`.
            macro_rules! attempt {
                ($block:expr) => {{
                    let done: Option<()> = inlined(
                        #[inline(always)]
                        || $block,
                    );
                    if done.is_some() {
                        continue 'next;
                    }
                }};
            }
            /// Runs Rust code that may call back, and stores its result.
            macro_rules! call_out {
                ($dst:expr, $call:expr) => {{
                    at.save();
                    let result = $call?;
                    at = Cursor::of(self);
                    at.set($dst, result);
                    continue 'next;
                }};
            }
            'fast: {
                match *at.fetch() {
                    Instr::Portable => {}
                    Instr::Move { dst, src } => attempt!(at.copy(dst, at.get(src))),
                    Instr::MoveNullable { dst, src } => {
                        attempt!((!at.get(src).is_unset()).then(|| at.set(dst, at.get(src).clone())))
                    }
                    Instr::LoadConst { dst, value } => attempt!(Some(at.set(dst, at.follow(value).clone()))),
                    Instr::Clear { dst } => attempt!(Some(at.set(dst, Value::NULL))),
                    Instr::LoadName { dst, site } => attempt!({
                        at.sees_only_variables(self)?;
                        Some(at.set(dst, at.frame().variables.get_at(at.follow(site))?))
                    }),
                    Instr::StoreName { src, site } => attempt!({
                        let value = at.present(src).filter(|_| !at.frame().scopes.is_counted())?;
                        Some(at.frame().variables.set_at(at.follow(site), value.clone()))
                    }),
                    Instr::LoadVariable { dst, site } => {
                        attempt!(Some(at.set(dst, at.frame().variables.get_at(at.follow(site))?)))
                    }
                    Instr::StoreVariable { src, site } => {
                        attempt!(Some(
                            at.frame().variables.set_at(at.follow(site), at.present(src)?.clone())
                        ));
                    }
                    Instr::StoreDeclared { variable, src } => {
                        attempt!(
                            at.copy(variable, Some(at.read(src)).filter(|_| !at.get(variable).is_unset())?)
                        );
                    }
                    Instr::LoadThis { dst } => {
                        attempt!(Some(at.set(dst, at.frame().variables.partner()?.into())))
                    }
                    Instr::LoadVariables { dst } => {
                        attempt!(Some(at.set(dst, (&at.frame().variables).into())))
                    }
                    Instr::MakeCell { variable } => {
                        attempt!(Some(at.set(variable, Upvalue::new(at.get(variable).clone()).into())))
                    }
                    Instr::LoadCell { dst, cell } => {
                        attempt!(Some(at.set(dst, at.get(cell).as_upvalue()?.get().present()?)))
                    }
                    Instr::StoreCell { cell, src, declares } => attempt!({
                        let cell = at.get(cell).as_upvalue().filter(|cell| declares || !cell.is_unset())?;
                        Some(cell.set(at.present(src)?.clone()))
                    }),
                    Instr::LoadUpvalue { dst, upvalue } => {
                        attempt!(Some(at.set(dst, at.upvalue(upvalue.index())?.get().present()?)))
                    }
                    Instr::StoreUpvalue { upvalue, src } => {
                        attempt!(Some(
                            at.upvalue(upvalue.index())
                                .filter(|cell| !cell.is_unset())?
                                .set(at.present(src)?.clone())
                        ));
                    }
                    Instr::GetMember { dst, object, forgives, site } => attempt!({
                        let holder = at.get(object).as_struct()?;
                        let missing =
                            || (forgives && holder.inner().has_plain_members()).then_some(Value::NULL);
                        Some(at.set(dst, holder.get_at(at.follow(site)).or_else(missing)?))
                    }),
                    Instr::SetMember { object, src, site } => {
                        attempt!(Some(
                            at.get(object).as_struct()?.set_at(at.follow(site), at.present(src)?.clone())
                        ));
                    }
                    Instr::GetIndex { dst, object, index } => attempt!({
                        let value = match at.get(object).as_array() {
                            Some(array) => array.get(array_index(at.read(index)))?.present(),
                            None => get_key(at.get(object), at.read(index)),
                        };
                        Some(at.set(dst, value?))
                    }),
                    Instr::SetIndex { object, index, src } => attempt!({
                        let (index, value) = (at.present(index)?, at.present(src)?);
                        let Some(array) = at.get(object).as_array() else {
                            return set_key(at.get(object), index, value);
                        };
                        match array.replace(array_index(index), value.clone()) {
                            Ok(_) => Some(()),
                            Err(value) => (array_index(index) == array.len()).then(|| array.push(value)),
                        }
                    }),
                    Instr::Add { dst, lhs, rhs } => {
                        attempt!(at.set_number(dst, at.number(lhs) + at.number(rhs)))
                    }
                    Instr::Subtract { dst, lhs, rhs } => {
                        attempt!(at.set_number(dst, at.number(lhs) - at.number(rhs)))
                    }
                    Instr::Multiply { dst, lhs, rhs } => {
                        attempt!(at.set_number(dst, at.number(lhs) * at.number(rhs)))
                    }
                    Instr::Divide { dst, lhs, rhs } => {
                        attempt!(
                            at.set_number(
                                dst,
                                at.number(lhs) / Some(at.number(rhs)).filter(|it| *it != 0.0)?
                            )
                        );
                    }
                    Instr::Modulo { dst, lhs, rhs } => {
                        attempt!(at.set_number(dst, modulo(at.number(lhs), at.number(rhs))))
                    }
                    Instr::AddN { dst, lhs, number } => attempt!(at.set_number(dst, at.number(lhs) + number)),
                    Instr::SubtractFromN { dst, rhs, number } => {
                        attempt!(at.set_number(dst, number - at.number(rhs)))
                    }
                    Instr::MultiplyN { dst, lhs, number } => {
                        attempt!(at.set_number(dst, at.number(lhs) * number))
                    }
                    Instr::DivideN { dst, lhs, number } => {
                        attempt!(at.set_number(dst, at.number(lhs) / number))
                    }
                    Instr::ModuloN { dst, lhs, divisor } => attempt!({
                        let exact = small_integer(at.number(lhs)).map(|lhs| f64::from(lhs % divisor));
                        at.set_number(
                            dst,
                            exact.unwrap_or_else(|| wide_modulo(at.number(lhs), divisor.get().into())),
                        )
                    }),
                    Instr::Not { dst, src } => attempt!(Some(at.set(dst, Value::bool(!truth(at.get(src))?)))),
                    Instr::Concat { dst, lhs, rhs } => {
                        attempt!(Some(at.set(dst, concat_simple(at.present(lhs)?, at.present(rhs)?)?)))
                    }
                    Instr::Join { dst, parts } => attempt!(Some(at.set(dst, join(at.span(parts)).ok()?))),
                    Instr::Compare { op, expect, dst, lhs, rhs } => {
                        attempt!(Some(at.set(
                            dst,
                            Value::bool(holds(op, at.present(lhs)?, at.present(rhs)?).ok()? == expect)
                        )));
                    }
                    Instr::Jump { offset } => attempt!(at.branch(self, true, offset)),
                    Instr::JumpIf { expect, test, offset } => {
                        attempt!(at.branch(self, truth(at.get(test))? == expect, offset))
                    }
                    Instr::JumpNull { expect, test, is_final, offset } => attempt!({
                        let is_null = Some(at.get(test).is_null()).filter(|&is_null| is_final || !is_null)?;
                        at.branch(self, is_null == expect, offset)
                    }),
                    Instr::JumpLess { lhs, rhs, offset } => {
                        attempt!(at.branch_on_order(
                            self,
                            at.number(lhs) < at.number(rhs),
                            at.number(lhs) >= at.number(rhs),
                            offset
                        ));
                    }
                    Instr::JumpLessOrEqual { lhs, rhs, offset } => {
                        attempt!(at.branch_on_order(
                            self,
                            at.number(lhs) <= at.number(rhs),
                            at.number(lhs) > at.number(rhs),
                            offset
                        ));
                    }
                    Instr::JumpLessN { lhs, offset, number } => {
                        attempt!(at.branch_on_order(
                            self,
                            at.number(lhs) < number,
                            at.number(lhs) >= number,
                            offset
                        ));
                    }
                    Instr::JumpLessOrEqualN { lhs, offset, number } => {
                        attempt!(at.branch_on_order(
                            self,
                            at.number(lhs) <= number,
                            at.number(lhs) > number,
                            offset
                        ));
                    }
                    Instr::JumpGreaterN { lhs, offset, number } => {
                        attempt!(at.branch_on_order(
                            self,
                            at.number(lhs) > number,
                            at.number(lhs) <= number,
                            offset
                        ));
                    }
                    Instr::JumpGreaterOrEqualN { lhs, offset, number } => {
                        attempt!(at.branch_on_order(
                            self,
                            at.number(lhs) >= number,
                            at.number(lhs) < number,
                            offset
                        ));
                    }
                    Instr::JumpEqualN { expect, lhs, offset, number } => {
                        attempt!(at.branch(
                            self,
                            at.number(lhs).partial_cmp(&number)?.is_eq() == expect,
                            offset
                        ));
                    }
                    Instr::JumpEqual { expect, lhs, rhs, offset } => {
                        attempt!(at.branch(
                            self,
                            are_equal(at.present(lhs)?, at.present(rhs)?)? == expect,
                            offset
                        ));
                    }
                    Instr::CountTo { inclusive, counter, limit, offset } => {
                        attempt!(at.count(self, counter, at.number(limit), inclusive, offset))
                    }
                    Instr::CountToN { inclusive, counter, offset, limit } => {
                        attempt!(at.count(self, counter, limit, inclusive, offset))
                    }
                    Instr::WalkStart { state, position, src } => attempt!({
                        at.set(state, at.get(src).as_array()?.into());
                        at.set_number(position, 0.0)
                    }),
                    Instr::WalkNext { dst, state, position, offset } => attempt!({
                        let taken = at.number(position);
                        let Some(item) = at.get(state).as_array()?.get(small_integer(taken)? as usize) else {
                            return Some(());
                        };
                        at.branch(self, true, offset)?;
                        at.set(position, Value::number(taken + 1.0));
                        Some(at.set(dst, item))
                    }),
                    Instr::NewArray { dst, items } => {
                        attempt!(Some(at.set(
                            dst,
                            at.span(items).iter_mut().map(std::mem::take).collect::<Array>().into()
                        )));
                    }
                    Instr::NewStruct { form, dst, first, shape } => attempt!({
                        let shape = at.follow(shape);
                        Some(
                            at.set(
                                dst,
                                new_struct(form, shape, at.span(Span { first, count: shape.count as u16 }))
                                    .into(),
                            ),
                        )
                    }),
                    Instr::NewFunction { dst, code } => {
                        attempt!(Some(
                            at.set(dst, new_function(at.frame(), at.follow(code), |it| at.get(it)).into())
                        ));
                    }
                    Instr::CheckArgument { src, mask } => {
                        attempt!((type_bit(at.get(src)) & mask != 0).then_some(()))
                    }
                    Instr::Call { dst, callee, args } => {
                        attempt!(at.call(
                            self,
                            at.get(callee).as_function()?,
                            &at.frame().variables,
                            args,
                            dst
                        ));
                    }
                    Instr::CallName { count, dst, first, site } => attempt!({
                        at.sees_only_variables(self)?;
                        let variables = &at.frame().variables;
                        let inner = variables.inner();
                        let function = at.follow(site).find(&inner)?.as_function()?;
                        at.call(self, function, variables, Span { first, count: count.into() }, dst)
                    }),
                    Instr::CallMethod { count, dst, object, first, site } => {
                        let (receiver, site, args) =
                            (at.get(object), at.follow(site), Span { first, count: count.into() });
                        if let Some(builtin) =
                            cached_member(receiver, site).filter(|it| it.receiver <= count.into())
                        {
                            let given = at.span(args).iter_mut().map(std::mem::take);
                            let values = std::iter::once(receiver.clone()).chain(given).collect();
                            call_out!(dst, call_member(self, builtin, values));
                        }
                        attempt!(at.call_method(self, receiver.as_struct()?, site, args, dst));
                    }
                    Instr::CallBuiltin1 { dst, args, builtin } => {
                        let values = or_step!('fast, at.arguments(args));
                        call_out!(dst, (builtin.run)(self, &values));
                    }
                    Instr::CallBuiltin2 { dst, args, builtin } => {
                        let values = or_step!('fast, at.arguments(args));
                        call_out!(dst, (builtin.run)(self, &values));
                    }
                    Instr::CallBuiltin3 { dst, args, builtin } => {
                        let builtin = or_step!('fast, at.frame().code().unit.builtins[builtin.index()]);
                        let values = or_step!('fast, at.arguments(args));
                        call_out!(dst, (builtin.run)(self, &values));
                    }
                    Instr::Len { dst, src, takes_text } => attempt!({
                        let text_len =
                            || at.get(src).as_str().filter(|_| takes_text).map(|text| text.units());
                        at.set_number(
                            dst,
                            f64::from(at.get(src).as_array().map(Array::len).or_else(text_len)? as u32),
                        )
                    }),
                    Instr::ArrayAppend { dst, array, src } => attempt!({
                        at.get(array).as_array()?.push(at.present(src)?);
                        Some(at.set(dst, Value::bool(true)))
                    }),
                    Instr::KeyExists { dst, holder, key } => attempt!({
                        let (holder, key) = (at.get(holder).as_struct()?, at.read(key).as_str()?);
                        let exists = Some(holder.has(key))
                            .filter(|&exists| exists || holder.kind() != StructKind::Arguments)?;
                        Some(at.set(dst, Value::bool(exists)))
                    }),
                    Instr::Return { src } => {
                        let result = at.read(src);
                        let is_settled = !result.is_null() || src.is_constant();
                        or_step!('fast, (is_settled && type_bit(result) & at.frame().return_mask != 0).then_some(()));
                        let result = result.clone();
                        let destination = at.leave(self);
                        if destination == TO_NATIVE {
                            return Ok(result);
                        }
                        // SAFETY: a frame with a destination has a caller below it, to which that register belongs.
                        unsafe {
                            at = Cursor::at(at.frame.sub(1), self);
                            drop(self.stack.as_mut_ptr().add(destination as usize).replace(result));
                        }
                        continue 'next;
                    }
                    Instr::Write { plain, src } => {
                        let value = or_step!('fast, at.present(src).filter(|_| !plain || self.output.cfoutput_only == 0));
                        at.save();
                        value.with_text(|text| self.output.write(text))??;
                        continue 'next;
                    }
                    Instr::PushOutput { muted } => attempt!(Some(self.output.push(muted))),
                }
            }
            cold_path();
            at.save();
            if let Some(result) = self.step()? {
                return Ok(result);
            }
            at = Cursor::of(self);
        }
    }
}

/// Lets an arm use `?` on options.
#[inline(always)]
fn inlined(block: impl FnOnce() -> Option<()>) -> Option<()> {
    block()
}
