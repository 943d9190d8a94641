//! A compiled file: its functions, components and the tables that their instructions refer to.

use super::op::Op;
use super::operand::*;
use crate::source::Location;
use serde::{Deserialize, Serialize};

pub type Text = Box<str>;

/// One compiled file. It is immutable, so isolates can share it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    pub functions: Vec<Proto>,
    pub components: Vec<ComponentDef>,
    pub entry: Option<Entry>,
    /// The builtins that instructions call, by name.
    pub builtins: Vec<BuiltinRef>,
    /// Dotted paths from `import`, of which some end in `.*`.
    pub imports: Vec<Text>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Entry {
    Page(FunctionId),
    Component(ComponentId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct BuiltinRef {
    pub name: Text,
    pub is_tag: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ProtoKind {
    /// A template, a component's body or a static block. It has no `local` of its own.
    #[default]
    Page,
    Named,
    Closure,
    Arrow,
    /// A getter or setter generated for a property.
    Accessor,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Visibility {
    Private,
    Package,
    #[default]
    Public,
    Remote,
}

/// Where a function keeps the names of one of its scopes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Storage {
    #[default]
    Registers,
    /// In a real struct, because the function uses the scope as a value or reaches names at run time.
    Table,
}

/// A compiled function.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Proto {
    pub name: Text,
    pub kind: ProtoKind,
    pub parameters: Vec<ParameterDef>,
    /// The last parameter gathers the remaining arguments into an array.
    pub has_rest: bool,
    pub return_type: Type,
    pub visibility: Visibility,
    pub modifiers: Modifiers,
    pub annotations: Vec<Annotation>,
    pub start: Location,
    pub end: Location,
    pub arguments: Storage,
    pub local: Storage,
    /// It sees the variables of the call that creates it.
    pub is_closure: bool,
    /// How many calls' variables it sees besides its own.
    pub depth: u16,
    /// The names of the first registers: the parameters, unless they are in a table, then the locals.
    pub variables: Vec<Text>,
    /// Nearest first.
    pub captures: Vec<Capture>,
    pub register_count: u16,
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub locations: Vec<Location>,
    pub constants: Vec<Constant>,
    pub names: Vec<NameDef>,
    pub shapes: Vec<Shape>,
    /// Innermost first.
    pub handlers: Vec<Handler>,
}

impl Proto {
    /// How many of the first registers hold parameters.
    pub fn parameter_registers(&self) -> usize {
        if self.arguments == Storage::Registers { self.parameters.len() } else { 0 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Modifiers {
    pub is_static: bool,
    pub is_abstract: bool,
    pub is_final: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ParameterDef {
    pub name: Text,
    pub kind: Type,
    pub required: bool,
    /// For metadata: the default if it is a literal, else `[runtime expression]`.
    pub default: Option<Constant>,
    pub annotations: Vec<Annotation>,
}

/// An attribute or documentation entry, as written, for metadata. Attributes come first and win.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Annotation {
    pub name: Text,
    pub value: Constant,
}

/// A declared type.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Type {
    #[default]
    Any,
    Void,
    String,
    Numeric,
    Boolean,
    Array,
    Struct,
    Function,
    /// A rarer builtin type, a component's name, or either with `[]` after it.
    Named(Text),
}

impl Type {
    pub fn parse(name: &str) -> Self {
        match name.trim().to_ascii_lowercase().as_str() {
            "" | "any" => Self::Any,
            "void" => Self::Void,
            "string" => Self::String,
            "numeric" | "number" => Self::Numeric,
            "boolean" | "bool" => Self::Boolean,
            "array" => Self::Array,
            "struct" => Self::Struct,
            "function" | "closure" | "udf" | "lambda" => Self::Function,
            _ => Self::Named(name.trim().into()),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Any => "any",
            Self::Void => "void",
            Self::String => "string",
            Self::Numeric => "numeric",
            Self::Boolean => "boolean",
            Self::Array => "array",
            Self::Struct => "struct",
            Self::Function => "function",
            Self::Named(name) => name,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Constant {
    Null,
    Bool(bool),
    Number(f64),
    String(Text),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct NameDef {
    pub text: Text,
    /// As a new key it keeps this spelling, where an unquoted name turns upper case.
    pub keeps_case: bool,
}

/// How many values a call or literal has, and their names unless they are positional.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Shape {
    pub count: u16,
    pub names: Vec<NameId>,
}

/// A variable of an enclosing call that a closure shares.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Capture {
    pub name: Text,
    pub source: CaptureSource,
    /// The `depth` of the function that owns the variable.
    pub depth: u16,
    pub is_parameter: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CaptureSource {
    /// A cell in a register of the creating call.
    Register(Reg),
    /// One of the creating function's own captures.
    Upvalue(UpvalueId),
}

/// An error raised in `start..end` is put in `error`, and execution goes on at `target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Handler {
    pub start: u32,
    pub end: u32,
    pub target: Target,
    pub error: Reg,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ComponentDef {
    pub is_interface: bool,
    pub modifiers: Modifiers,
    pub annotations: Vec<Annotation>,
    /// One dotted path for a component, any number for an interface.
    pub extends: Vec<Text>,
    pub implements: Vec<Text>,
    pub has_accessors: bool,
    pub properties: Vec<PropertyDef>,
    /// Written methods, then generated accessors.
    pub methods: Vec<FunctionId>,
    /// The pseudo-constructor, unless it has nothing to do.
    pub body: Option<FunctionId>,
    pub static_body: Option<FunctionId>,
    pub start: Location,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PropertyDef {
    pub name: Text,
    pub annotations: Vec<Annotation>,
}
