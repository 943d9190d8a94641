//! Narrow arithmetic. Anything but a number reads as a NaN, so one test of the result checks both operands.

use super::cursor::Offset;
use super::*;
use crate::text::number::small_natural;

pub(super) trait Operator: Fn(f64, f64) -> f64 + Copy {}

impl<F: Fn(f64, f64) -> f64 + Copy> Operator for F {}

/// The number, if it is whole and not negative.
#[inline(always)]
fn natural(number: f64) -> Option<u64> {
    let integer = number as i64;
    (integer as f64 == number && (0..i64::MAX).contains(&integer)).then_some(integer as u64)
}

#[inline(always)]
fn divide(lhs: f64, rhs: f64) -> f64 {
    if rhs == 0.0 { f64::NAN } else { lhs / rhs }
}

#[inline(always)]
fn modulo(lhs: f64, rhs: f64) -> f64 {
    if let (Some(lhs), Some(rhs @ 1..)) = (small_natural(lhs), small_natural(rhs)) {
        return f64::from(lhs % rhs);
    }
    match (natural(lhs), natural(rhs)) {
        (Some(lhs), Some(rhs @ 1..)) => (lhs % rhs) as i64 as f64,
        _ => f64::NAN,
    }
}

#[inline(always)]
fn integer_divide(lhs: f64, rhs: f64) -> f64 {
    match (small_natural(lhs), small_natural(rhs)) {
        (Some(lhs), Some(rhs @ 1..)) => f64::from(lhs / rhs),
        _ => f64::NAN,
    }
}

pub(super) fn form(group: &Group) -> Option<Instr> {
    match group.op() {
        Op::Arithmetic { op, dst, lhs, rhs } => {
            let (lhs, rhs) = (group.source(lhs), group.source(rhs));
            let (add, subtract) = (|lhs, rhs| lhs + rhs, |lhs, rhs| lhs - rhs);
            match op {
                Arithmetic::Add => counted_loop(group, dst, lhs, rhs)
                    .or_else(|| in_place(group, add, dst, lhs, rhs))
                    .or_else(|| to_register(add, dst, lhs, rhs)),
                Arithmetic::Subtract => {
                    in_place(group, subtract, dst, lhs, rhs).or_else(|| to_register(subtract, dst, lhs, rhs))
                }
                Arithmetic::Multiply => to_register(|lhs, rhs| lhs * rhs, dst, lhs, rhs),
                Arithmetic::Divide => to_register(divide, dst, lhs, rhs),
                Arithmetic::Modulo => {
                    by_constant(group, dst, lhs, rhs).or_else(|| to_register(modulo, dst, lhs, rhs))
                }
                Arithmetic::IntegerDivide => to_register(integer_divide, dst, lhs, rhs),
                Arithmetic::Power => None,
            }
        }
        Op::Convert { op: op @ (Conversion::Number | Conversion::Negate), dst, src } => {
            let sign = if op == Conversion::Negate { -1.0 } else { 1.0 };
            Some(with_operand!(group.source(src), |src| leaf!(|at| {
                let number = src.number(at)?;
                at.set_number(dst, number * sign)
            })))
        }
        Op::Convert { op: op @ (Conversion::Boolean | Conversion::Not), dst, src } => {
            let negates = op == Conversion::Not;
            Some(with_operand!(group.source(src), |src| leaf!(|at| {
                let truth = jumps::plain_truth(src.peek(at)?)?;
                at.set(dst, (truth != negates).into())
            })))
        }
        Op::Compare { op, expect, dst, lhs, rhs } => {
            let (lhs, rhs) = (group.source(lhs), group.source(rhs));
            [lhs, rhs].into_iter().try_for_each(|side| group.seen(side)?.as_number().map(drop))?;
            let outcomes = outcomes(op, expect)?;
            Some(with_operand!(lhs, |lhs| with_operand!(rhs, |rhs| compare(outcomes, dst, lhs, rhs))))
        }
        _ => None,
    }
}

/// Whether a comparison gives `expect` for less, equal and greater, from the lowest bit up.
pub(super) fn outcomes(op: Comparison, expect: bool) -> Option<u8> {
    let outcomes = match op {
        Comparison::Less => 0b001,
        Comparison::Equal | Comparison::Identical => 0b010,
        Comparison::LessOrEqual => 0b011,
        Comparison::Greater => 0b100,
        Comparison::GreaterOrEqual => 0b110,
        Comparison::Contains => return None,
    };
    Some(if expect { outcomes } else { !outcomes })
}

#[inline(always)]
pub(super) fn is_among(order: std::cmp::Ordering, outcomes: u8) -> bool {
    outcomes >> (order as i8 + 1) & 1 == 1
}

fn compare(outcomes: u8, dst: Reg, lhs: impl Operand, rhs: impl Operand) -> Instr {
    leaf!(|at| {
        let order = lhs.number(at)?.partial_cmp(&rhs.number(at)?)?;
        at.set(dst, is_among(order, outcomes).into())
    })
}

fn to_register(operator: impl Operator, dst: Reg, lhs: Source, rhs: Source) -> Option<Instr> {
    fn build(operator: impl Operator, dst: Reg, lhs: impl Operand, rhs: impl Operand) -> Instr {
        leaf!(|at| {
            let result = operator(lhs.number(at)?, rhs.number(at)?);
            at.set_number(dst, result)
        })
    }
    Some(with_operand!(lhs, |lhs| with_operand!(rhs, |rhs| build(operator, dst, lhs, rhs))))
}

/// A whole divisor. Packed, so that it fits in an instruction beside any operand.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Modulus {
    reciprocal: f64,
    divisor: u32,
}

impl Modulus {
    /// Below this a quotient is off by less than one, and every product and difference is exact.
    const LIMIT: f64 = (1u64 << 51) as f64;

    fn new(divisor: f64) -> Option<Self> {
        Some(Self { reciprocal: divisor.recip(), divisor: small_natural(divisor).filter(|&it| it > 0)? })
    }

    /// `number % divisor` with no division, unless the number is negative, huge or a NaN.
    #[inline(always)]
    fn remainder(self, number: f64) -> Option<f64> {
        const ROUNDER: f64 = 2.0 * Modulus::LIMIT;
        (number.to_bits() < Self::LIMIT.to_bits()).then_some(())?;
        let divisor = f64::from(self.divisor);
        let near = number - (number * self.reciprocal + ROUNDER - ROUNDER) * divisor;
        Some(near + if near < 0.0 { divisor } else { 0.0 })
    }
}

/// `lhs % constant`.
fn by_constant(group: &Group, dst: Reg, lhs: Source, rhs: Source) -> Option<Instr> {
    let Source::Constant(divisor) = rhs else { return None };
    let modulus = Modulus::new(divisor.0.as_number()?)?;
    modulus.remainder(group.seen(lhs)?.as_number()?)?;
    Some(with_operand!(lhs, |lhs| leaf!(|at| {
        let remainder = modulus.remainder(lhs.number(at)?)?;
        at.set_number(dst, remainder)
    })))
}

/// `place += rhs`, with its load and its store.
fn in_place(group: &Group, operator: impl Operator, dst: Reg, place: Source, rhs: Source) -> Option<Instr> {
    fn build(operator: impl Operator, place: impl Place, rhs: impl Operand) -> Instr {
        leaf!(|at| {
            let rhs = rhs.number(at)?;
            at.skip();
            at.skip();
            place.update(at, |lhs| Value::ordinary_number(operator(lhs.number_or_nan(), rhs)))
        })
    }
    group.stores_back(dst, place).then_some(())?;
    Some(with_place!(place, |place| with_operand!(rhs, |rhs| build(operator, place, rhs))))
}

/// `counter++`, and the jump after it while the counter is below, or at, a limit.
fn counted_loop(group: &Group, counter: Reg, lhs: Source, step: Source) -> Option<Instr> {
    fn build<const INCLUSIVE: bool>(
        counter: Reg,
        step: impl Operand,
        limit: impl Operand,
        offset: Offset,
    ) -> Instr {
        leaf!(|at| {
            let (next, limit) = (at.get(counter).number_or_nan() + step.number(at)?, limit.number(at)?);
            let (goes_on, ends) =
                if INCLUSIVE { (next <= limit, next > limit) } else { (next < limit, next >= limit) };
            (goes_on || ends).then(|| at.skip())?;
            at.jump_if(goes_on, offset)?;
            at.set_number(counter, next)
        })
    }
    let Op::JumpCompare { op, expect: true, lhs: tested, rhs: limit, target } = group.next_op()? else {
        return None;
    };
    let (Source::Register(from), Source::Constant(step)) = (lhs, step) else { return None };
    (from == counter && tested.register() == Some(counter) && limit.register() != Some(counter))
        .then_some(())?;
    let offset = Offset::between(group.pc + 1, target.index())?;
    match (op, group.peeked(limit)) {
        (Comparison::Less, Source::Register(limit)) => Some(build::<false>(counter, step, limit, offset)),
        (Comparison::Less, Source::Constant(limit)) => Some(build::<false>(counter, step, limit, offset)),
        (Comparison::LessOrEqual, Source::Register(limit)) => {
            Some(build::<true>(counter, step, limit, offset))
        }
        (Comparison::LessOrEqual, Source::Constant(limit)) => {
            Some(build::<true>(counter, step, limit, offset))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::Modulus;

    #[test]
    fn a_modulus_gives_what_division_does() {
        for divisor in [1, 2, 3, 7, 10, 49, 65_537, 1_000_003, u32::MAX].map(f64::from) {
            let modulus = Modulus::new(divisor).unwrap();
            let scales = (0..2_000).map(|step| 1.018_f64.powi(step).floor());
            let multiples = scales.map(|scale| (scale / divisor).floor() * divisor);
            let offsets = [0.0, 1e-9, 0.25, 1.0, divisor / 2.0, divisor - 1.0, divisor.next_down()];
            for number in multiples.flat_map(|multiple| offsets.map(|offset| multiple + offset)) {
                let expected = (number < Modulus::LIMIT).then_some((number % divisor).to_bits());
                assert_eq!(modulus.remainder(number).map(f64::to_bits), expected, "{number} % {divisor}");
            }
            assert_eq!([-1.0, -0.0, f64::NAN].map(|number| modulus.remainder(number)), [None; 3]);
        }
    }
}
