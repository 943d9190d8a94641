//! `java.lang`'s number classes, `java.math` and `java.util.Random`.

mod atomic;
mod big;
mod big_decimal;
mod big_integer;
mod floating;
mod integers;
mod math;
mod methods;
mod random;

use crate::prelude::*;
pub use big::Big;

/// A Java `long`: a number, or a `BigInteger` where a double would lose digits.
#[inline]
pub fn from_long(long: i64) -> Value {
    if long.unsigned_abs() <= 1 << 53 || i128::from(long) == long as f64 as i128 {
        long.into()
    } else {
        Big::integer(long).into()
    }
}

/// An argument that Java takes as a `long`, with every digit of a text or a `BigInteger`.
pub struct Long(pub i64);

impl FromArgument<'_> for Long {
    const TYPE_NAME: &'static str = "numeric";

    #[inline]
    fn from_value(value: &Value) -> Result<Self> {
        let exact = value.as_number().is_none().then(|| value.try_text()?.parse().ok()).flatten();
        exact.map_or_else(|| i64::from_value(value), Ok).map(Self)
    }
}
