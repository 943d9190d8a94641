//! The stored instruction, and the pointers into the running frame with which it works.
//!
//! Registers and instructions are reached unchecked. That is sound because the verifier has checked every
//! operand and jump, and a frame is only pushed once the stack has room for its registers.

use crate::interpreter::frame::{Frame, TO_NATIVE};
use crate::value::Borrowed;
use crate::{Builtin, Function, Result, Struct, Value, Vm};
use fusor_compiler::bytecode::{Reg, Span, Src};
use std::cell::Cell;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr::NonNull;

const MOST_PLAIN_ARGUMENTS: usize = 4;

/// Why instructions have stopped jumping to each other. It is one machine word, or the jumps would be calls.
#[derive(Clone, Copy, PartialEq)]
#[repr(usize)]
pub(super) enum Exit {
    /// The frame's next instruction is due.
    Resume,
    /// The instruction that the frame has just passed is left to `step`.
    Miss,
    /// The call made from Rust has ended with `Vm::returned`.
    Return,
    /// The error in `Vm::raised` needs a handler.
    Raise,
}

/// It is given its own instruction, and the registers and frame of the VM's last call.
type Handler = unsafe fn(*const Instr, *mut Value, *mut Frame, &mut Vm) -> Exit;

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Instr {
    handler: Handler,
    /// A closure. It borrows only from the body that holds the instruction, or from a class.
    action: MaybeUninit<[u64; 3]>,
}

const _: () = assert!(size_of::<Instr>() <= 32);

pub(super) trait Action: Fn(&mut Cursor) -> Option<()> + Copy {}

impl<A: Fn(&mut Cursor) -> Option<()> + Copy> Action for A {}

impl Instr {
    pub(crate) fn always_missing() -> Self {
        Self::leaf(|_: &mut Cursor| None)
    }

    pub(super) fn leaf<A: Action>(action: A) -> Self {
        Self::new(run_leaf::<A>, action)
    }

    pub(super) fn outlined<A: Action>(action: A) -> Self {
        Self::new(run_outlined::<A>, action)
    }

    fn new<A: Action>(handler: Handler, action: A) -> Self {
        const { assert!(size_of::<A>() <= size_of::<[u64; 3]>() && align_of::<A>() <= align_of::<u64>()) };
        let mut instr = Self { handler, action: MaybeUninit::uninit() };
        // SAFETY: it fits, as just asserted.
        unsafe { instr.action.as_mut_ptr().cast::<A>().write(action) };
        instr
    }
}

impl Instr {
    /// # Safety
    /// `ip` holds an `A`, and stays as it is while the reference is used.
    #[inline(always)]
    unsafe fn action<'a, A>(ip: *const Self) -> &'a A {
        // SAFETY: the caller's promise.
        unsafe { &*(&raw const (*ip).action).cast() }
    }
}

#[inline(always)]
fn perform<'v>(
    action: &impl Action,
    ip: *const Instr,
    registers: *mut Value,
    frame: *mut Frame,
    vm: &'v mut Vm,
) -> Cursor<'v> {
    let (next, displaced) = (ip.wrapping_add(1), ManuallyDrop::new(Value::NULL));
    let mut at = Cursor { ip: next, registers, frame, vm, displaced, exit: Exit::Resume };
    if action(&mut at).is_none() {
        std::hint::cold_path();
        (at.ip, at.exit) = (next, Exit::Miss);
        at.save();
    }
    at
}

/// # Safety
/// As for any [`Handler`], and `ip` holds an `A`.
unsafe fn run_leaf<A: Action>(
    ip: *const Instr,
    registers: *mut Value,
    frame: *mut Frame,
    vm: &mut Vm,
) -> Exit {
    // SAFETY: the caller's promise, and an action leaves the cursor at an instruction of the last frame.
    unsafe {
        let Cursor { ip, registers, frame, vm, displaced, exit } =
            perform(Instr::action::<A>(ip), ip, registers, frame, vm);
        match (exit, ManuallyDrop::into_inner(displaced).drop_unless_last()) {
            (Exit::Resume, None) => go_on(ip, registers, frame, vm),
            (Exit::Resume, Some(last)) => free_and_go_on(ip, registers, frame, vm, last),
            _ => exit,
        }
    }
}

/// # Safety
/// As for any [`Handler`], and `ip` holds an `A`.
unsafe fn run_outlined<A: Action>(
    ip: *const Instr,
    registers: *mut Value,
    frame: *mut Frame,
    vm: &mut Vm,
) -> Exit {
    #[inline(never)]
    unsafe fn outline<A: Action>(
        ip: *const Instr,
        registers: *mut Value,
        frame: *mut Frame,
        vm: &mut Vm,
    ) -> Exit {
        // SAFETY: the caller's promise. It is copied, since the instruction may be replaced while it calls out.
        let action = unsafe { *Instr::action::<A>(ip) };
        let at = perform(&action, ip, registers, frame, vm);
        if at.exit == Exit::Resume {
            at.save();
        }
        drop(ManuallyDrop::into_inner(at.displaced));
        at.exit
    }
    // SAFETY: the caller's promise.
    match unsafe { outline::<A>(ip, registers, frame, vm) } {
        Exit::Resume if cfg!(tail_calls) => Cursor::resume(vm),
        exit => exit,
    }
}

/// # Safety
/// As for any [`Handler`].
#[inline(always)]
unsafe fn go_on(ip: *const Instr, registers: *mut Value, frame: *mut Frame, vm: &mut Vm) -> Exit {
    // SAFETY: the caller's promise.
    unsafe {
        if cfg!(tail_calls) {
            return ((*ip).handler)(ip, registers, frame, vm);
        }
        (*frame).ip = ip;
    }
    Exit::Resume
}

/// Apart, so that the instructions that come here have no call of their own to save registers for.
///
/// # Safety
/// As for any [`Handler`].
#[inline(never)]
unsafe fn free_and_go_on(
    ip: *const Instr,
    registers: *mut Value,
    frame: *mut Frame,
    vm: &mut Vm,
    last: Value,
) -> Exit {
    drop(last);
    // SAFETY: dropping a value runs no script code.
    unsafe { go_on(ip, registers, frame, vm) }
}

/// The distance to a jump's target from the instruction after it, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Offset(i32);

impl Offset {
    pub fn between(jump: usize, target: usize) -> Option<Self> {
        let instructions = target as isize - jump as isize - 1;
        (instructions * size_of::<Instr>() as isize).try_into().ok().map(Self)
    }
}

/// What is read through it stays valid until the place is next written, or script code runs.
pub(super) struct Cursor<'v> {
    ip: *const Instr,
    registers: *mut Value,
    frame: *mut Frame,
    /// Only `call_out` may use it to run script code.
    pub vm: &'v mut Vm,
    /// What the last write replaced. It is dropped when the instruction is done.
    displaced: ManuallyDrop<Value>,
    exit: Exit,
}

#[inline(always)]
fn last_frame(vm: &mut Vm) -> (*const Instr, *mut Value, *mut Frame) {
    // SAFETY: instructions only run while their frame is pushed, and its registers lie within the stack.
    unsafe {
        let frame = vm.frames.as_mut_ptr().add(vm.frames.len()).sub(1);
        ((*frame).ip, vm.stack.as_mut_ptr().add((*frame).base as usize), frame)
    }
}

impl<'v> Cursor<'v> {
    /// Runs the last frame from its next instruction.
    #[inline(always)]
    pub fn resume(vm: &mut Vm) -> Exit {
        let (ip, registers, frame) = last_frame(vm);
        // SAFETY: verified code cannot run or jump off its end, and the frame keeps it alive.
        unsafe { ((*ip).handler)(ip, registers, frame, vm) }
    }

    #[inline(always)]
    pub fn frame(&self) -> &'v Frame {
        // SAFETY: the pointers are renewed whenever the frames can have moved.
        unsafe { &*self.frame }
    }

    #[inline(always)]
    fn save(&self) {
        // SAFETY: as in `frame`.
        unsafe { (*self.frame).ip = self.ip }
    }

    /// Passes an instruction that has been fused into this one.
    #[inline(always)]
    pub fn skip(&mut self) {
        self.ip = self.ip.wrapping_add(1);
    }

    /// `None` if a tick is due.
    #[inline(always)]
    pub fn burn_fuel(&mut self) -> Option<()> {
        self.vm.fuel -= 1;
        (self.vm.fuel >= 0).then_some(())
    }

    #[inline(always)]
    pub fn jump_if(&mut self, is_taken: bool, offset: Offset) -> Option<()> {
        if is_taken {
            self.burn_fuel()?;
            self.jump(offset);
        }
        Some(())
    }

    /// Fuel must have been burnt for it.
    #[inline(always)]
    pub fn jump(&mut self, offset: Offset) {
        self.ip = self.ip.wrapping_byte_offset(offset.0 as isize);
    }

    #[inline(always)]
    fn slot(&self, register: Reg) -> NonNull<Value> {
        // SAFETY: the register is verified.
        unsafe { NonNull::new_unchecked(self.registers.add(register.index())) }
    }

    #[inline(always)]
    pub fn get(&self, register: Reg) -> Borrowed<'v> {
        // SAFETY: the slot is in the stack.
        Borrowed::of(unsafe { self.slot(register).as_ref() })
    }

    #[inline(always)]
    pub fn read(&self, src: Src) -> Borrowed<'v> {
        let values = if src.is_constant() { self.frame().constants } else { self.registers.cast_const() };
        // SAFETY: the operand is verified.
        Borrowed::of(unsafe { &*values.add(src.index()) })
    }

    /// `None` for a null whose meaning depends on the operand's kind.
    #[inline(always)]
    pub fn present(&self, src: Src) -> Option<Borrowed<'v>> {
        self.read(src).present().or_else(|| src.is_constant().then_some(Borrowed::NULL))
    }

    #[inline(always)]
    pub fn span(&mut self, span: Span) -> &'v mut [Value] {
        // SAFETY: the span is verified, and other reads copy values out instead of pointing at them.
        unsafe { std::slice::from_raw_parts_mut(self.slot(span.first).as_ptr(), span.count.into()) }
    }

    /// # Safety
    /// `slot` holds a value, and nothing has a reference to it.
    #[inline(always)]
    pub unsafe fn put(&mut self, slot: NonNull<Value>, value: Value) {
        // SAFETY: the caller's promise.
        self.drop_when_done(unsafe { slot.replace(value) });
    }

    #[inline(always)]
    fn drop_when_done(&mut self, value: Value) {
        drop(ManuallyDrop::into_inner(std::mem::replace(&mut self.displaced, ManuallyDrop::new(value))));
    }

    #[inline(always)]
    pub fn set(&mut self, register: Reg, value: Value) -> Option<()> {
        // SAFETY: the slot is in the stack.
        Some(unsafe { self.put(self.slot(register), value) })
    }

    /// `None` for a NaN, which is also what arithmetic on anything but numbers gives.
    #[inline(always)]
    pub fn set_number(&mut self, register: Reg, number: f64) -> Option<()> {
        self.set(register, Value::ordinary_number(number)?)
    }

    /// Whether an unscoped name that has no register can only be in `variables`.
    #[inline(always)]
    pub fn sees_only_variables(&self) -> bool {
        !self.frame().scopes.is_counted() && self.vm.query_loops.is_empty()
    }

    /// Runs Rust code that may fail or call back. A frame that it pushes runs next.
    #[inline(always)]
    pub fn call_out<R>(
        &mut self,
        action: impl FnOnce(&mut Vm) -> Result<R>,
        then: impl FnOnce(&mut Self, R) -> Option<()>,
    ) -> Option<()> {
        self.save();
        let outcome = action(self.vm);
        (self.ip, self.registers, self.frame) = last_frame(self.vm);
        match outcome {
            Ok(result) => then(self, result),
            Err(error) => Some((self.vm.raised, self.exit) = (Some(error), Exit::Raise)),
        }
    }

    /// Runs a builtin that does not take the VM, so that a leaf can. `finish` makes what is stored of its result.
    #[inline(always)]
    pub fn call_plain<const COUNT: usize>(
        &mut self,
        builtin: &Builtin,
        arguments: [Borrowed; COUNT],
        finish: impl FnOnce(&mut Self, Value) -> Option<()>,
    ) -> Option<()> {
        // On the native stack they would keep the instruction from ending in a jump.
        thread_local!(static LENT: Cell<[u64; MOST_PLAIN_ARGUMENTS]> = const { Cell::new([0; _]) });
        const { assert!(COUNT <= MOST_PLAIN_ARGUMENTS) };
        let lent = LENT.with(Cell::as_ptr).cast::<[Borrowed; COUNT]>();
        // SAFETY: they fit. Only instructions come here, and none can run before such a builtin returns.
        let arguments = unsafe {
            lent.write(arguments);
            &*lent
        };
        match (builtin.run)(self.vm, Borrowed::as_values(arguments)) {
            Ok(result) => finish(self, result),
            Err(error) => {
                self.save();
                // It is `None`, having been taken after the last error.
                std::mem::forget(self.vm.raised.replace(error));
                Some(self.exit = Exit::Raise)
            }
        }
    }

    /// Starts a call whose registers begin with its positional arguments, where they lie.
    #[inline(always)]
    pub fn enter(&mut self, function: &Function, receiver: &Struct, args: Span, dst: Reg) -> Option<()> {
        let body = function.code()?.body.get().filter(|body| body.is_simple)?;
        let (caller_base, depth) = (self.frame().base, self.vm.frames.len());
        let base = caller_base + u32::from(args.first.0);
        if (base + body.register_count) as usize > self.vm.stack.len() || depth == self.vm.frames.capacity() {
            // `step` makes room, and with a tick due this does not count as a miss.
            self.vm.fuel = -1;
            return None;
        }
        self.burn_fuel()?;
        self.save();
        let data = function.data();
        let variables = data.variables.as_struct().unwrap_or(receiver).clone();
        let destination = caller_base + u32::from(dst.0);
        let frame = Frame::new(function.clone(), body, variables, data.scopes.clone(), base, destination);
        // SAFETY: there is room for the frame and its registers, as just checked.
        unsafe {
            (self.ip, self.frame, self.registers) =
                (frame.ip, self.frame.add(1), self.slot(args.first).as_ptr());
            self.frame.write(frame);
            self.vm.frames.set_len(depth + 1);
        }
        let (parameters, variables) = (body.parameter_count as usize, body.variable_count as usize);
        let registers = self.span(Span { first: Reg(0), count: variables as u16 });
        for (position, register) in registers.iter_mut().enumerate().skip(parameters.min(args.count.into())) {
            *register = if position < parameters { Value::NULL } else { Value::UNSET };
        }
        Some(())
    }

    /// Ends the running call, which has this many registers.
    #[inline(always)]
    pub fn leave(&mut self, result: Value, register_count: u16) -> Option<()> {
        for register in self.span(Span { first: Reg(0), count: register_count }) {
            if register.is_counted() {
                *register = Value::UNSET;
            }
        }
        // SAFETY: the frame is the last, and is moved out once.
        let Frame { function, variables, scopes, destination, .. } = unsafe {
            self.vm.frames.set_len(self.vm.frames.len() - 1);
            self.frame.read()
        };
        drop(Value::from(variables));
        drop(scopes);
        if destination == TO_NATIVE {
            self.exit = Exit::Return;
            // It is null, having been taken after the last return.
            std::mem::forget(std::mem::replace(&mut self.vm.returned, result));
        } else {
            // SAFETY: a frame with a destination has a caller below it, to which that register belongs.
            unsafe {
                let stack = NonNull::new_unchecked(self.vm.stack.as_mut_ptr());
                self.frame = self.frame.sub(1);
                (self.ip, self.registers) = (self.frame().ip, stack.add(self.frame().base as usize).as_ptr());
                self.put(stack.add(destination as usize), result);
            }
        }
        // The running instruction may go with it.
        Some(self.drop_when_done(function.into()))
    }
}
