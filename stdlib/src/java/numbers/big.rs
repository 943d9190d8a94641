//! The value behind `BigInteger` and `BigDecimal`, and the methods that they share.

use super::big_decimal::Context;
use super::from_long;
use crate::math::decimal::Decimal;
use crate::prelude::*;
use num_bigint::BigInt;
use num_traits::Signed;

#[derive(Clone, PartialEq, Eq)]
pub struct Big {
    pub(super) number: Decimal,
    is_integer: bool,
}

impl Big {
    pub fn integer(whole: impl Into<BigInt>) -> Self {
        Self { number: whole.into().into(), is_integer: true }
    }

    pub fn decimal(number: Decimal) -> Self {
        Self { number, is_integer: false }
    }

    /// A result of the same class.
    fn like(&self, number: Decimal, context: Option<Context>) -> Result<Self> {
        let number = match context {
            Some(it) => number.with_precision(it.digits, it.rounding)?,
            None => number,
        };
        if self.is_integer { number.truncated().map(Self::integer) } else { Ok(Self::decimal(number)) }
    }

    fn low_bits(&self) -> Result<i64> {
        Ok(u64::try_from(self.number.truncated()? & BigInt::from(u64::MAX)).unwrap_or_default() as i64)
    }
}

impl Object for Big {
    fn type_name(&self) -> &str {
        self.member_types()[0]
    }

    fn member_types(&self) -> &'static [&'static str] {
        if self.is_integer {
            &["java.math.BigInteger", "java.lang.Number"]
        } else {
            &["java.math.BigDecimal", "java.lang.Number"]
        }
    }

    /// Text, so that no digit is lost until arithmetic needs a double.
    fn to_simple(&self) -> Option<Value> {
        let digits = self.number.plain();
        Some(
            if self.number.scale > 0 { digits.trim_end_matches('0').trim_end_matches('.') } else { &digits }
                .into(),
        )
    }

    fn is_simple(&self) -> bool {
        true
    }
}

impl ObjectArgument for Big {
    const TYPE_NAME: &'static str = "java.lang.Number";
}

impl From<Big> for Value {
    fn from(big: Big) -> Self {
        Self::object(big)
    }
}

impl FromArgument<'_> for Decimal {
    const TYPE_NAME: &'static str = "numeric";

    fn from_value(value: &Value) -> Result<Self> {
        value.downcast::<Big>().map_or_else(|| Self::from_number(value), |big| Ok(big.number.clone()))
    }
}

/// The sum.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.add(big).toString()); // expect: -5.00
/// ```
#[method(member = "java.lang.Number.add")]
fn add(big: &Big, other: Decimal, context: Option<Context>) -> Result<Big> {
    big.like(big.number.add(&other)?, context)
}

/// The difference.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.subtract(big).toString()); // expect: 0.00
/// ```
#[method(member = "java.lang.Number.subtract")]
fn subtract(big: &Big, other: Decimal, context: Option<Context>) -> Result<Big> {
    add(big, other.negated(), context)
}

/// The product.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.multiply(big).toString()); // expect: 6.2500
/// ```
#[method(member = "java.lang.Number.multiply")]
fn multiply(big: &Big, other: Decimal, context: Option<Context>) -> Result<Big> {
    big.like(big.number.multiply(&other)?, context)
}

/// What a division leaves, with the sign of the dividend.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.remainder(big).toString()); // expect: 0.00
/// ```
#[method(member = "java.lang.Number.remainder")]
fn remainder(big: &Big, divisor: Decimal) -> Result<Big> {
    big.like(big.number.remainder(&divisor)?, None)
}

/// The number raised to a whole power.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.pow(2).toString()); // expect: 6.2500
/// ```
#[method(member = "java.lang.Number.pow")]
fn pow(big: &Big, exponent: i64, context: Option<Context>) -> Result<Big> {
    big.like(big.number.power(exponent)?, context)
}

/// The number with the other sign.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.negate().toString()); // expect: 2.50
/// ```
#[method(member = "java.lang.Number.negate")]
fn negate(big: &Big) -> Result<Big> {
    big.like(big.number.negated(), None)
}

/// The number without its sign.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.abs().toString()); // expect: 2.50
/// ```
#[method(member = "java.lang.Number.abs")]
fn abs(big: &Big) -> Result<Big> {
    if signum(big) < 0 { negate(big) } else { Ok(big.clone()) }
}

/// 1, -1 or 0, by the sign.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.signum()); // expect: -1
/// ```
#[method(member = "java.lang.Number.signum")]
fn signum(big: &Big) -> i32 {
    i32::from(big.number.unscaled.is_positive()) - i32::from(big.number.unscaled.is_negative())
}

/// The greater number.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.max(big.negate())); // expect: 2.5
/// ```
#[method(member = "java.lang.Number.max")]
fn max(big: &Big, other: Decimal) -> Result<Big> {
    big.like(if big.number.compare(&other)?.is_ge() { big.number.clone() } else { other }, None)
}

/// The lesser number.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.min(big.negate())); // expect: -2.5
/// ```
#[method(member = "java.lang.Number.min")]
fn min(big: &Big, other: Decimal) -> Result<Big> {
    big.like(if big.number.compare(&other)?.is_le() { big.number.clone() } else { other }, None)
}

/// -1, 0 or 1 as it is less than, equal to or greater than another.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.compareTo(big.negate())); // expect: -1
/// ```
#[method(member = "java.lang.Number.compareTo")]
fn compare_to(big: &Big, other: Decimal) -> Result<i32> {
    Ok(big.number.compare(&other)? as i32)
}

/// Whether another has the same class, digits and scale.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.equals(big.setScale(1))); // expect: false
/// ```
#[method(member = "java.lang.Number.equals")]
fn equals(big: &Big, other: &Value) -> bool {
    other.downcast() == Some(big)
}

/// The low 32 bits of the whole part.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.intValue()); // expect: -2
/// ```
#[method(member = "java.lang.Number.intValue")]
fn int_value(big: &Big) -> Result<i32> {
    Ok(big.low_bits()? as i32)
}

/// The low 64 bits of the whole part.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.longValue()); // expect: -2
/// ```
#[method(member = "java.lang.Number.longValue")]
fn long_value(big: &Big) -> Result<Value> {
    big.low_bits().map(from_long)
}

/// The nearest double.
///
/// ```cfml
/// big = createObject("java", "java.math.BigDecimal").init("-2.50");
/// writeOutput(big.doubleValue()); // expect: -2.5
/// ```
#[method(member = "java.lang.Number.doubleValue")]
fn double_value(big: &Big) -> f64 {
    big.number.scientific().parse().unwrap_or(f64::NAN)
}
