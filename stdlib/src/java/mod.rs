//! Stand-ins, written in Rust, for the Java classes that plain CFML code borrows.

pub mod class;
mod io;
mod maps;
pub mod numbers;
mod system;
mod text;
mod time;
