//! The builtins that are part of the language: output, errors, variables by name and components.

mod caching;
mod components;
mod control;
mod output;
mod variables;
