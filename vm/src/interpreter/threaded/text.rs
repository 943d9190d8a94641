//! Narrow joining and writing of text.

use super::*;
use crate::interpreter::create::{concat_packed, concat_unpacked};
use crate::text::packed::Packed;
use crate::value::Borrowed;

pub(super) fn form(group: &Group) -> Option<Instr> {
    Some(match group.op() {
        Op::Concat { dst, lhs, rhs } => {
            with_operand!(group.source(lhs), |lhs| with_operand!(group.source(rhs), |rhs| join(
                dst, lhs, rhs
            )))
        }
        Op::Write { plain, src } if let Some(text) = short_constant(group, src) => {
            let (bits, len) = (text.bits.to_le_bytes(), text.len as u8);
            leaf!(|at| match plain && at.vm.output.cfoutput_only > 0 {
                true => Some(()),
                false => {
                    let written = at
                        .vm
                        .output
                        .try_write_packed(Packed { bits: u128::from_le_bytes(bits), len: len.into() });
                    written.or_else(|| leave_to_step(at.vm))
                }
            })
        }
        Op::Write { plain, src } => with_operand!(group.source(src), |src| leaf!(|at| {
            let value = src.present(at)?;
            if plain && at.vm.output.cfoutput_only > 0 { Some(()) } else { write(at.vm, value) }
        })),
        _ => return None,
    })
}

fn join(dst: Reg, lhs: impl Operand, rhs: impl Operand) -> Instr {
    /// Null if it fails.
    #[inline(never)]
    fn joined(lhs: Borrowed, rhs: Borrowed) -> Value {
        concat_unpacked(&lhs, &rhs).unwrap_or_default()
    }
    leaf!(|at| {
        let (lhs, rhs) = (lhs.peek(at)?, rhs.peek(at)?);
        match concat_packed(&lhs, &rhs).filter(|text| text.is_ascii()) {
            Some(text) => at.set_packed(dst, text),
            None => at.set(dst, joined(lhs.present()?, rhs.present()?).present()?),
        }
    })
}

fn short_constant(group: &Group, src: Src) -> Option<Packed> {
    let Source::Constant(constant) = group.peeked(src) else { return None };
    constant.0.as_str()?.packed_ascii()
}

#[inline(never)]
fn write(vm: &mut Vm, value: Borrowed) -> Option<()> {
    let written = match (value.packed_text().filter(|it| it.is_ascii()), value.as_str()) {
        (Some(packed), _) => vm.output.try_write_packed(packed),
        (None, text) => vm.output.try_write(text?),
    };
    written.or_else(|| leave_to_step(vm))
}

/// `step` makes room, and with a tick due this does not count as a miss.
#[inline(always)]
fn leave_to_step(vm: &mut Vm) -> Option<()> {
    vm.fuel = -1;
    None
}
