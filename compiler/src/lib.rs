//! Source text to register bytecode. This crate never sees a runtime value.

pub mod ast;
pub mod decode;
pub mod source;
pub mod syntax;
