//! The builtins that are part of the language: output, errors, variables by name and components.

mod output;
mod variables;
