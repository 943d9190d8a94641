//! Dates and times: making, reading, adding, formatting and parsing them.

mod arithmetic;
mod calendar;
mod change;
mod create;
mod formatting;
pub mod mask;
mod names;
mod parsing;
mod parts;
pub mod read;
pub mod write;
mod zones;

use crate::prelude::*;
pub use arithmetic::add_in_zone;
pub use calendar::{Unit, Week};
pub use zones::Zone;

#[cold]
pub fn out_of_range() -> Error {
    Error::expression("the date is out of range: years go up to 9999")
}
