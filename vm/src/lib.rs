//! Values, the heap and the interpreter. This crate knows no builtin by name.
//!
//! This crate is internal, and any version may change any of it. Programs that embed Fusor use `fusor`.

mod builtin;
mod code;
mod compare;
mod components;
#[allow(unsafe_code)]
mod coroutine;
mod coverage;
pub mod dates;
mod error;
mod exception;
mod function;
pub mod host;
mod interpreter;
mod library;
mod loader;
mod loop_names;
mod output;
mod paths;
pub mod profile;
mod sizes;
mod structs;
pub mod text;
mod types;
mod value;
mod vm;

pub use builtin::{Arguments, Builtin, Column, FromArgument, IntoResult, NamedRest, ObjectArgument, Rest};
pub use code::Template;
pub use components::Class;
pub use coroutine::Coroutine;
pub use coverage::Coverage;
pub use error::{Error, ErrorData, ExitMethod, Result, Signal, TraceLine};
pub use function::Function;
pub use fusor_compiler::bytecode::Scope;
pub use fusor_compiler::options::{Dialect, Options};
pub use host::{FileStatus, Host};
pub use interpreter::{CallerScopes, MAX_CALL_DEPTH};
pub use library::{Library, hash_name};
pub use loader::SourceFile;
pub use loop_names::note_loop_name;
pub use output::Output;
pub use paths::{Paths, normalize};
pub use sizes::guard_large_sizes;
pub use structs::{Annotation, Key, KeyOrder, Pair, Ranked, Struct, StructKind};
pub use types::is_hex_in_groups;
pub use value::{
    Array, ArrayShape, Binary, BodyTag, Duplicator, Handled, JavaList, Kind, MAX_ARRAY_LEN, MAX_STRING_LEN,
    Object, ObjectRef, Str, Value, collect_cycles,
};
pub use vm::{TickHook, Vm, with_deep_stack};
