//! Runs the `fusor` binary as a user would, with one module for each command.

mod project;
mod run_errors;
