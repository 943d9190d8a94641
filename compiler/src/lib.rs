//! Source text to register bytecode. This crate never sees a runtime value.

pub mod ast;
pub mod bytecode;
pub mod decode;
pub mod options;
pub mod signature;
pub mod source;
pub mod syntax;

use source::{CompileError, SourceKind};

pub fn compile(
    text: &str,
    kind: SourceKind,
    _options: options::Options,
    _builtins: &dyn signature::Signatures,
) -> Result<bytecode::Unit, CompileError> {
    syntax::parse(&bumpalo::Bump::new(), text, kind)?;
    Err(CompileError::new("generating code is not supported yet", 0))
}
