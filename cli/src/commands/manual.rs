//! `fusor completions` and `fusor man`, which both come from the command line's own description.

use super::CommandLine;
use crate::terminal;
use clap::CommandFactory;
use fusor_vm::{Error, Result};
use std::path::PathBuf;
use std::process::ExitCode;

/// Prints the script that completes Fusor's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fusor completions bash > ~/.local/share/bash-completion/completions/fusor
  fusor completions zsh > ~/.zfunc/_fusor
  fusor completions fish > ~/.config/fish/completions/fusor.fish")]
pub struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn execute(self) -> Result<ExitCode> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut CommandLine::command(), "fusor", &mut script);
        terminal::print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
    }
}

/// Prints the man page, or writes one for each command
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fusor man | man -l -
  fusor man ~/.local/share/man/man1")]
pub struct Man {
    /// The folder for fusor.1, fusor-run.1 and the rest
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

fn page(command: &clap::Command) -> Result<(String, Vec<u8>)> {
    // The examples are laid out in columns, which a man page would run together.
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let (man, mut text) = (clap_mangen::Man::new(command.clone().after_help(None)), Vec::new());
    man.render(&mut text).map_err(|error| Error::application(format!("can't make the man page: {error}")))?;
    let examples = examples
        .trim_start_matches("Examples:\n")
        .replace('\\', "\\e")
        .replace('-', "\\-")
        .replace('\'', "\\(aq");
    text.extend(format!(".SH EXAMPLES\n.nf\n{examples}\n.fi\n").bytes());
    Ok((man.get_filename(), text))
}

impl Man {
    pub fn execute(self) -> Result<ExitCode> {
        let mut command = CommandLine::command().disable_help_subcommand(true);
        command.build();
        match self.folder {
            None => terminal::print(&String::from_utf8_lossy(&page(&command)?.1))?,
            Some(folder) => {
                for command in std::iter::once(&command).chain(command.get_subcommands()) {
                    page(command).and_then(|(name, text)| terminal::write_file(&folder.join(name), text))?;
                }
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
