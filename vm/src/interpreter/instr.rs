//! The specialised instructions, chosen at load from the portable ones. No file holds them, so they are
//! free to change. Each stands at its portable instruction's index, and falls back to that one.

use crate::code::{Body, LoadedShape, LoadedUnit};
use crate::structs::Site;
use crate::value::Tag;
use crate::{Builtin, Value};
use fusor_compiler::bytecode::*;
use fusor_compiler::signature::Intrinsic;

/// A distance in instructions, from the one after the jump.
type Offset = i32;

/// `N` in a name is a number held in the instruction. The pointers lead into the same [`Body`].
#[derive(Clone, Copy)]
pub(crate) enum Instr {
    /// No specialised form: run the portable instruction.
    Portable,
    Move {
        dst: Reg,
        src: Reg,
    },
    /// From a register in which null is a value like any other.
    MoveNullable {
        dst: Reg,
        src: Reg,
    },
    LoadConst {
        dst: Reg,
        value: *const Value,
    },
    Clear {
        dst: Reg,
    },
    LoadName {
        dst: Reg,
        site: *const Site,
    },
    StoreName {
        src: Src,
        site: *const Site,
    },
    LoadVariable {
        dst: Reg,
        site: *const Site,
    },
    StoreVariable {
        src: Src,
        site: *const Site,
    },
    StoreDeclared {
        variable: Reg,
        src: Src,
    },
    LoadThis {
        dst: Reg,
    },
    LoadVariables {
        dst: Reg,
    },
    MakeCell {
        variable: Reg,
    },
    LoadCell {
        dst: Reg,
        cell: Reg,
    },
    StoreCell {
        cell: Reg,
        src: Src,
        declares: bool,
    },
    LoadUpvalue {
        dst: Reg,
        upvalue: UpvalueId,
    },
    StoreUpvalue {
        upvalue: UpvalueId,
        src: Src,
    },
    GetMember {
        dst: Reg,
        object: Reg,
        forgives: bool,
        site: *const Site,
    },
    SetMember {
        object: Reg,
        src: Src,
        site: *const Site,
    },
    GetIndex {
        dst: Reg,
        object: Reg,
        index: Src,
    },
    SetIndex {
        object: Reg,
        index: Src,
        src: Src,
    },
    Add {
        dst: Reg,
        lhs: Reg,
        rhs: Reg,
    },
    Subtract {
        dst: Reg,
        lhs: Reg,
        rhs: Reg,
    },
    Multiply {
        dst: Reg,
        lhs: Reg,
        rhs: Reg,
    },
    Divide {
        dst: Reg,
        lhs: Reg,
        rhs: Reg,
    },
    Modulo {
        dst: Reg,
        lhs: Reg,
        rhs: Reg,
    },
    AddN {
        dst: Reg,
        lhs: Reg,
        number: f64,
    },
    SubtractFromN {
        dst: Reg,
        rhs: Reg,
        number: f64,
    },
    MultiplyN {
        dst: Reg,
        lhs: Reg,
        number: f64,
    },
    DivideN {
        dst: Reg,
        lhs: Reg,
        number: f64,
    },
    ModuloN {
        dst: Reg,
        lhs: Reg,
        divisor: std::num::NonZeroU32,
    },
    Not {
        dst: Reg,
        src: Reg,
    },
    Concat {
        dst: Reg,
        lhs: Src,
        rhs: Src,
    },
    Join {
        dst: Reg,
        parts: Span,
    },
    Compare {
        op: Comparison,
        expect: bool,
        dst: Reg,
        lhs: Src,
        rhs: Src,
    },
    Jump {
        offset: Offset,
    },
    JumpIf {
        expect: bool,
        test: Reg,
        offset: Offset,
    },
    JumpNull {
        expect: bool,
        test: Reg,
        is_final: bool,
        offset: Offset,
    },
    JumpLess {
        lhs: Reg,
        rhs: Reg,
        offset: Offset,
    },
    JumpLessOrEqual {
        lhs: Reg,
        rhs: Reg,
        offset: Offset,
    },
    JumpLessN {
        lhs: Reg,
        offset: Offset,
        number: f64,
    },
    JumpLessOrEqualN {
        lhs: Reg,
        offset: Offset,
        number: f64,
    },
    JumpGreaterN {
        lhs: Reg,
        offset: Offset,
        number: f64,
    },
    JumpGreaterOrEqualN {
        lhs: Reg,
        offset: Offset,
        number: f64,
    },
    JumpEqualN {
        expect: bool,
        lhs: Reg,
        offset: Offset,
        number: f64,
    },
    JumpEqual {
        expect: bool,
        lhs: Src,
        rhs: Src,
        offset: Offset,
    },
    /// `counter++` and the jump after it, while the counter is below or (if `inclusive`) at the limit.
    CountTo {
        inclusive: bool,
        counter: Reg,
        limit: Reg,
        offset: Offset,
    },
    CountToN {
        inclusive: bool,
        counter: Reg,
        offset: Offset,
        limit: f64,
    },
    WalkStart {
        state: Reg,
        position: Reg,
        src: Reg,
    },
    WalkNext {
        dst: Reg,
        state: Reg,
        position: Reg,
        offset: Offset,
    },
    NewArray {
        dst: Reg,
        items: Span,
    },
    NewStruct {
        form: StructForm,
        dst: Reg,
        first: Reg,
        shape: *const LoadedShape,
    },
    NewFunction {
        dst: Reg,
        code: *const std::rc::Rc<crate::code::Code>,
    },
    CheckArgument {
        src: Reg,
        mask: u8,
    },
    Call {
        dst: Reg,
        callee: Reg,
        args: Span,
    },
    CallName {
        count: u8,
        dst: Reg,
        first: Reg,
        site: *const Site,
    },
    CallMethod {
        count: u8,
        dst: Reg,
        object: Reg,
        first: Reg,
        site: *const Site,
    },
    CallBuiltin1 {
        dst: Reg,
        args: [Src; 1],
        builtin: &'static Builtin,
    },
    CallBuiltin2 {
        dst: Reg,
        args: [Src; 2],
        builtin: &'static Builtin,
    },
    CallBuiltin3 {
        dst: Reg,
        args: [Src; 3],
        builtin: BuiltinId,
    },
    Len {
        dst: Reg,
        src: Reg,
        takes_text: bool,
    },
    ArrayAppend {
        dst: Reg,
        array: Reg,
        src: Src,
    },
    KeyExists {
        dst: Reg,
        holder: Reg,
        key: Src,
    },
    Return {
        src: Src,
    },
    Write {
        plain: bool,
        src: Src,
    },
    PushOutput {
        muted: bool,
    },
}

const _: () = assert!(size_of::<Instr>() == 16);

const NUMBER: u8 = 1;
const NULL: u8 = 1 << 1;
const BOOLEAN: u8 = 1 << 7;

const fn tag_bit(tag: Tag) -> u8 {
    1 << (tag as u16 - (Tag::Special as u16 - 1))
}

/// The types that pass for a declared one without a closer look, as bits like [`type_bit`]'s.
pub(crate) fn type_mask(declared: &Type) -> u8 {
    match declared {
        Type::Any => u8::MAX,
        Type::Void => NULL,
        Type::String => NUMBER | BOOLEAN | tag_bit(Tag::String),
        Type::Numeric | Type::Boolean => NUMBER | BOOLEAN,
        Type::Array => tag_bit(Tag::Array),
        Type::Struct => tag_bit(Tag::Struct),
        Type::Function => tag_bit(Tag::Function),
        Type::Named(_) => 0,
    }
}

#[inline(always)]
pub(super) fn type_bit(value: &Value) -> u8 {
    match value.top_bits().checked_sub(Tag::Special as u16) {
        None => NUMBER,
        Some(0) if !value.is_null() => BOOLEAN,
        Some(above) => NULL << above,
    }
}

struct Specializer<'a> {
    body: &'a Body,
    proto: &'a Proto,
    unit: &'a LoadedUnit,
}

pub(crate) fn specialize(body: &Body, proto: &Proto, unit: &LoadedUnit) -> Box<[Instr]> {
    let specializer = Specializer { body, proto, unit };
    let choose =
        |pc| specializer.counted_loop(pc).or_else(|| specializer.single(pc)).filter(|_| unit.optimize);
    (0..body.ops.len()).map(|pc| choose(pc).unwrap_or(Instr::Portable)).collect()
}

fn offset(pc: usize, target: Target) -> Offset {
    target.0 as Offset - pc as Offset - 1
}

impl Specializer<'_> {
    fn number(&self, src: Src) -> Option<f64> {
        src.is_constant().then(|| self.body.constants[src.index()].as_number().filter(|it| !it.is_nan()))?
    }

    fn site(&self, name: NameId) -> *const Site {
        &self.body.sites[name.index()]
    }

    fn positional(&self, args: Args) -> Option<u8> {
        let shape = &self.body.shapes[args.shape.index()];
        shape.names.is_empty().then(|| shape.count.try_into().ok())?
    }

    fn single(&self, pc: usize) -> Option<Instr> {
        Some(match self.body.ops[pc] {
            Op::Move { dst, src, access } => match src.register() {
                None => Instr::LoadConst { dst, value: &self.body.constants[src.index()] },
                Some(from) if src.kind() == SrcKind::Register && access != Access::Create => {
                    Instr::MoveNullable { dst, src: from }
                }
                Some(src) => Instr::Move { dst, src },
            },
            Op::LoadConst { dst, value } => {
                Instr::LoadConst { dst, value: &self.body.constants[value.index()] }
            }
            Op::Clear { dst } => Instr::Clear { dst },
            Op::LoadName { dst, name, .. } => Instr::LoadName { dst, site: self.site(name) },
            Op::StoreName { name, src } => Instr::StoreName { src, site: self.site(name) },
            Op::LoadVariable { dst, name, .. } => Instr::LoadVariable { dst, site: self.site(name) },
            Op::StoreVariable { name, src } => Instr::StoreVariable { src, site: self.site(name) },
            Op::StoreDeclared { variable, src } => Instr::StoreDeclared { variable, src },
            Op::LoadScope { dst, scope: Scope::This, .. } => Instr::LoadThis { dst },
            Op::LoadScope { dst, scope: Scope::Variables, .. } => Instr::LoadVariables { dst },
            Op::MakeCell { variable } => Instr::MakeCell { variable },
            Op::LoadCell { dst, cell, .. } => Instr::LoadCell { dst, cell: cell.register()? },
            Op::StoreCell { cell, src } => {
                Instr::StoreCell { cell: cell.register()?, src, declares: cell.kind() != SrcKind::Variable }
            }
            Op::LoadUpvalue { dst, upvalue, .. } => Instr::LoadUpvalue { dst, upvalue },
            Op::StoreUpvalue { upvalue, src } => Instr::StoreUpvalue { upvalue, src },
            Op::GetMember { dst, object, name, access } => Instr::GetMember {
                dst,
                object: object.register()?,
                forgives: access.forgives(),
                site: self.site(name),
            },
            Op::SetMember { object, name, src } => {
                // In `arguments`, a number is a position.
                let is_name = super::bind::position_of(&self.body.sites[name.index()].key).is_none();
                Instr::SetMember {
                    object: object.register().filter(|_| is_name)?,
                    src,
                    site: self.site(name),
                }
            }
            Op::GetIndex { dst, object, index, .. } => {
                Instr::GetIndex { dst, object: object.register()?, index }
            }
            Op::SetIndex { object, index, src } => Instr::SetIndex { object: object.register()?, index, src },
            Op::Arithmetic { op, dst, lhs, rhs } => self.arithmetic(op, dst, lhs, rhs)?,
            Op::Convert { op: Conversion::Number, dst, src } => {
                Instr::MultiplyN { dst, lhs: src.register()?, number: 1.0 }
            }
            Op::Convert { op: Conversion::Negate, dst, src } => {
                Instr::MultiplyN { dst, lhs: src.register()?, number: -1.0 }
            }
            Op::Convert { op: Conversion::Not, dst, src } => Instr::Not { dst, src: src.register()? },
            Op::Concat { dst, lhs, rhs } => Instr::Concat { dst, lhs, rhs },
            Op::Join { dst, parts } => Instr::Join { dst, parts },
            Op::Compare { op, expect, dst, lhs, rhs } => Instr::Compare { op, expect, dst, lhs, rhs },
            Op::Jump { target } => Instr::Jump { offset: offset(pc, target) },
            Op::JumpIf { expect, test, target } => {
                Instr::JumpIf { expect, test: test.register()?, offset: offset(pc, target) }
            }
            Op::JumpNull { expect, test, target } => {
                let is_final = test.kind() != SrcKind::Variable;
                Instr::JumpNull { expect, test: test.register()?, is_final, offset: offset(pc, target) }
            }
            Op::JumpCompare { op, expect, lhs, rhs, target } => {
                self.comparison(op, expect, lhs, rhs, offset(pc, target))?
            }
            Op::WalkStart { state, position, src } => {
                Instr::WalkStart { state, position, src: src.register()? }
            }
            Op::WalkNext { dst, state, position, target } => {
                Instr::WalkNext { dst, state, position, offset: offset(pc, target) }
            }
            Op::NewArray { dst, items } => Instr::NewArray { dst, items },
            Op::NewStruct { form, dst, values } => Instr::NewStruct {
                form,
                dst,
                first: values.first,
                shape: &self.body.shapes[values.shape.index()],
            },
            Op::NewFunction { dst, function } => {
                Instr::NewFunction { dst, code: &self.body.children[function.index()] }
            }
            Op::CheckArgument { parameter, src } => {
                let parameter = &self.proto.parameters[parameter.index()];
                let mask = type_mask(&parameter.kind) & !NULL | if parameter.required { 0 } else { NULL };
                Instr::CheckArgument { src: src.register()?, mask }
            }
            Op::Call { dst, callee, args } => Instr::Call {
                dst,
                callee: callee.register()?,
                args: Span { first: args.first, count: self.positional(args)?.into() },
            },
            Op::CallName { dst, name, args } => Instr::CallName {
                count: self.positional(args)?,
                dst,
                first: args.first,
                site: self.site(name),
            },
            Op::CallMethod { dst, object, name, args, .. } => {
                let (count, object) = (self.positional(args)?, object.register()?);
                Instr::CallMethod { count, dst, object, first: args.first, site: self.site(name) }
            }
            Op::CallBuiltinShort { dst, builtin, args } => self.builtin(dst, builtin, args.as_slice())?,
            Op::Return { src } => Instr::Return { src },
            Op::Write { plain, src } => Instr::Write { plain, src },
            Op::PushOutput { muted } => Instr::PushOutput { muted },
            _ => return None,
        })
    }

    fn arithmetic(&self, op: Arithmetic, dst: Reg, lhs: Src, rhs: Src) -> Option<Instr> {
        use Arithmetic::*;
        Some(match (op, lhs.register(), rhs.register()) {
            (Add, Some(lhs), Some(rhs)) => Instr::Add { dst, lhs, rhs },
            (Subtract, Some(lhs), Some(rhs)) => Instr::Subtract { dst, lhs, rhs },
            (Multiply, Some(lhs), Some(rhs)) => Instr::Multiply { dst, lhs, rhs },
            (Divide, Some(lhs), Some(rhs)) => Instr::Divide { dst, lhs, rhs },
            (Modulo, Some(lhs), Some(rhs)) => Instr::Modulo { dst, lhs, rhs },
            (Add | Multiply, None, Some(_)) => return self.arithmetic(op, dst, rhs, lhs),
            (Add, Some(lhs), None) => Instr::AddN { dst, lhs, number: self.number(rhs)? },
            (Subtract, Some(lhs), None) => Instr::AddN { dst, lhs, number: -self.number(rhs)? },
            (Subtract, None, Some(rhs)) => Instr::SubtractFromN { dst, rhs, number: self.number(lhs)? },
            (Multiply, Some(lhs), None) => Instr::MultiplyN { dst, lhs, number: self.number(rhs)? },
            (Divide, Some(lhs), None) => {
                Instr::DivideN { dst, lhs, number: self.number(rhs).filter(|it| *it != 0.0)? }
            }
            (Modulo, Some(lhs), None) => {
                let divisor = self.number(rhs).filter(|it| f64::from(*it as u32) == *it)? as u32;
                Instr::ModuloN { dst, lhs, divisor: divisor.try_into().ok()? }
            }
            _ => return None,
        })
    }

    /// The forms for order take only numbers, for which `!(a < b)` is `a >= b`.
    fn comparison(&self, op: Comparison, expect: bool, lhs: Src, rhs: Src, offset: Offset) -> Option<Instr> {
        use Comparison::*;
        let op = match (op, expect) {
            (Equal, _) => {
                return Some(match (lhs.register(), self.number(rhs)) {
                    (Some(lhs), Some(number)) => Instr::JumpEqualN { expect, lhs, offset, number },
                    _ => Instr::JumpEqual { expect, lhs, rhs, offset },
                });
            }
            (Identical | Contains, _) => return None,
            (op, true) => op,
            (Less, false) => GreaterOrEqual,
            (LessOrEqual, false) => Greater,
            (Greater, false) => LessOrEqual,
            (GreaterOrEqual, false) => Less,
        };
        Some(match (op, lhs.register()?, rhs.register()) {
            (Less, lhs, Some(rhs)) | (Greater, rhs, Some(lhs)) => Instr::JumpLess { lhs, rhs, offset },
            (LessOrEqual, lhs, Some(rhs)) | (_, rhs, Some(lhs)) => {
                Instr::JumpLessOrEqual { lhs, rhs, offset }
            }
            (Less, lhs, None) => Instr::JumpLessN { lhs, offset, number: self.number(rhs)? },
            (LessOrEqual, lhs, None) => Instr::JumpLessOrEqualN { lhs, offset, number: self.number(rhs)? },
            (Greater, lhs, None) => Instr::JumpGreaterN { lhs, offset, number: self.number(rhs)? },
            (_, lhs, None) => Instr::JumpGreaterOrEqualN { lhs, offset, number: self.number(rhs)? },
        })
    }

    fn counted_loop(&self, pc: usize) -> Option<Instr> {
        if !matches!(self.body.ops.get(pc..pc + 2)?, [Op::Arithmetic { .. }, Op::JumpCompare { .. }]) {
            return None;
        }
        let Instr::AddN { dst: counter, lhs, number: 1.0 } = self.single(pc)? else { return None };
        let jump = self.single(pc + 1).filter(|_| lhs == counter)?;
        let inclusive = matches!(jump, Instr::JumpLessOrEqual { .. } | Instr::JumpLessOrEqualN { .. });
        match jump {
            Instr::JumpLess { lhs, rhs, offset } | Instr::JumpLessOrEqual { lhs, rhs, offset }
                if lhs == counter && rhs != counter =>
            {
                Some(Instr::CountTo { inclusive, counter, limit: rhs, offset: offset + 1 })
            }
            Instr::JumpLessN { lhs, offset, number } | Instr::JumpLessOrEqualN { lhs, offset, number }
                if lhs == counter =>
            {
                Some(Instr::CountToN { inclusive, counter, offset: offset + 1, limit: number })
            }
            _ => None,
        }
    }

    fn builtin(&self, dst: Reg, id: BuiltinId, args: &[Src]) -> Option<Instr> {
        let builtin = self.unit.builtins[id.index()]?;
        Some(match (builtin.signature.intrinsic, args) {
            (Some(Intrinsic::Len), [src]) => Instr::Len { dst, src: src.register()?, takes_text: true },
            (Some(Intrinsic::ArrayLen), [src]) => Instr::Len { dst, src: src.register()?, takes_text: false },
            (Some(Intrinsic::ArrayAppend), &[array, src]) => {
                Instr::ArrayAppend { dst, array: array.register()?, src }
            }
            (Some(Intrinsic::KeyExists), &[holder, key]) => {
                Instr::KeyExists { dst, holder: holder.register()?, key }
            }
            (_, &[a]) => Instr::CallBuiltin1 { dst, args: [a], builtin },
            (_, &[a, b]) => Instr::CallBuiltin2 { dst, args: [a, b], builtin },
            (_, &[a, b, c]) => Instr::CallBuiltin3 { dst, args: [a, b, c], builtin: id },
            _ => return None,
        })
    }
}
