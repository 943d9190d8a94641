//! Stand-ins, written in Rust, for the Java classes that plain CFML code borrows.

pub mod class;
mod io;
mod lists;
mod maps;
pub mod numbers;
mod system;
mod text;
mod time;

pub(crate) use maps::{entry as map_entry, java_text, no_such_element};
