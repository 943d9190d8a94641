//! The `fusor` command: argument parsing and rendering, nothing else.

mod commands;
mod report;
mod settings;
mod supervisor;

use clap::Parser;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let command_line = commands::CommandLine::parse();
    fusor_vm::with_deep_stack(|| command_line.execute()).unwrap_or_else(|error| report::failure(&error))
}
