//! Runs CFML inside a Rust program.
//!
//! ```
//! use fusor::{Value, Vm};
//! use std::time::Duration;
//!
//! let mut vm = Vm::builder().sandbox(true).timeout(Duration::from_secs(5)).build()?;
//! vm.register("double", |arguments| match arguments {
//!     [Value::Number(number)] => Ok(Value::Number(2.0 * number)),
//!     _ => Err(fusor::Error::new("double needs one number")),
//! })?;
//! vm.set("prices", vec![Value::from(3.0), Value::from(4.5)])?;
//! assert_eq!(vm.eval("double(prices.sum())")?, Value::Number(15.0));
//! # Ok::<(), fusor::Error>(())
//! ```
//!
//! This is Fusor's only public Rust API. The crates beneath it change without notice.

#![warn(missing_docs)]

mod embedding;

pub use embedding::{Builder, Dialect, Error, Result, Value, Vm};

/// The example in the manual runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Manual;
