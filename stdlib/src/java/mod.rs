//! Stand-ins, written in Rust, for the Java classes that plain CFML code borrows.

pub mod class;
mod maps;
pub mod numbers;
mod text;
mod time;
