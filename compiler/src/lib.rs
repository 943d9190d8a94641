//! Source text to register bytecode. This crate never sees a runtime value.
//!
//! This crate is internal, and any version may change any of it. Programs that embed Fusor use `fusor`.

pub mod ast;
pub mod bundle;
pub mod bytecode;
pub mod decode;
mod generate;
pub mod known;
pub mod options;
pub mod signature;
pub mod source;
pub mod syntax;

use source::{CompileError, SourceKind};

pub fn compile(
    text: &str,
    kind: SourceKind,
    options: options::Options,
    builtins: &dyn signature::Signatures,
) -> Result<bytecode::Unit, CompileError> {
    let arena = bumpalo::Bump::new();
    let file = syntax::parse(&arena, text, kind)?;
    generate::generate(&arena, text, file, options, builtins)
}
