//! The flags that every command which runs code shares, and the VM that they describe.

use fusor_vm::{Dialect, Error, Output, Paths, Result, Vm};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

#[derive(Clone, clap::Args)]
pub struct Settings {
    /// The folder under which components and templates are found [default: the current one]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Adds a mapping, as this.mappings does
    #[arg(long = "map", value_name = "/NAME=DIR", value_parser = parse_mapping)]
    mappings: Vec<(String, PathBuf)>,
    /// Whose answer to give where Lucee and Adobe ColdFusion disagree
    #[arg(long, value_enum, default_value_t)]
    dialect: DialectName,
    /// Turns every optimisation off; results are the same, only slower
    #[arg(long)]
    no_optimize: bool,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum DialectName {
    #[default]
    Lucee,
    Adobe,
}

fn parse_mapping(text: &str) -> Result<(String, PathBuf), &'static str> {
    text.split_once('=').map(|(name, folder)| (name.into(), folder.into())).ok_or("write it as /NAME=DIR")
}

pub fn absolute(path: &Path) -> Result<PathBuf> {
    let absolute = std::path::absolute(path)
        .map_err(|error| Error::application(format!("[{}]: {error}", path.display())))?;
    Ok(fusor_vm::normalize(&absolute))
}

fn existing_folder(path: &Path) -> Result<PathBuf> {
    if path.is_dir() {
        absolute(path)
    } else {
        Err(Error::application(format!("[{}] is not a folder", path.display())))
    }
}

impl Settings {
    /// A VM that writes to standard output.
    pub fn vm(&self) -> Result<Vm> {
        let stdout = std::io::stdout();
        let is_terminal = stdout.is_terminal();
        self.vm_with(Output::new(Box::new(stdout), is_terminal))
    }

    pub fn vm_with(&self, output: Output) -> Result<Vm> {
        let mut paths = Paths::new(existing_folder(self.root.as_deref().unwrap_or(Path::new(".")))?);
        for (name, folder) in &self.mappings {
            paths.map(name, &existing_folder(folder)?);
        }
        let mut vm = Vm::new(fusor_stdlib::library(), paths, output);
        vm.options.optimize = !self.no_optimize;
        vm.options.dialect = match self.dialect {
            DialectName::Lucee => Dialect::Lucee,
            DialectName::Adobe => Dialect::Adobe,
        };
        Ok(vm)
    }
}
