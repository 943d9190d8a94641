//! The command line, and one module for each command.

mod compile;
mod disasm;
mod run;

pub use run::run_embedded;

use crate::settings::Settings;
use clap::{Parser, Subcommand};
use fusor_vm::Result;
use std::process::ExitCode;

/// Runs CFML scripts, templates and test suites.
#[derive(Parser)]
#[command(
    name = "fusor",
    version,
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true
)]
pub struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    /// Runs a line of CFScript
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
    code: Option<String>,
    /// A program to run, as `fusor run` does, and then its arguments
    #[arg(value_name = "FILE [ARGS]", required_unless_present = "code", trailing_var_arg = true)]
    words: Vec<std::ffi::OsString>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Compile(compile::Compile),
    Disasm(disasm::Disasm),
}

impl CommandLine {
    pub fn execute(self) -> Result<ExitCode> {
        match self.command {
            Some(Command::Run(command)) => command.execute(),
            Some(Command::Compile(command)) => command.execute(),
            Some(Command::Disasm(command)) => command.execute(),
            None => run::run_without_command(&self.settings, self.code.as_deref(), &self.words),
        }
    }
}
