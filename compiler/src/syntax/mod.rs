//! Source text to syntax tree.

use crate::ast::File;
use crate::source::{CompileError, SourceKind};
use bumpalo::Bump;

pub fn parse<'a>(_arena: &'a Bump, _text: &'a str, _kind: SourceKind) -> Result<File<'a>, CompileError> {
    Err(CompileError::new("parsing is not supported yet", 0))
}
