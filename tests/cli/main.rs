//! Runs the `fusor` binary as a user would, with one module for each command.

mod bytecode_format;
#[cfg(unix)]
mod capped;
mod compile;
#[cfg(unix)]
mod controls;
mod damaged_bytecode;
#[cfg(unix)]
mod limits;
mod project;
mod run_errors;
mod saved_files;
mod scripting;
