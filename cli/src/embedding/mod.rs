//! The library: a VM behind types that show nothing of its insides.

mod builder;
mod error;
mod limits;
mod value;
mod vm;

pub use builder::{Builder, Dialect};
pub use error::{Error, Result};
pub use value::Value;
pub use vm::Vm;
