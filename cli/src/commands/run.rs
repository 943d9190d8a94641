//! `fusor run` and `fusor -e`.

use crate::settings::{Settings, absolute};
use fusor_compiler::source::SourceKind;
use fusor_vm::{Result, Vm};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Runs a template (.cfm) or a script (.cfs)
#[derive(clap::Args)]
pub struct Run {
    file: PathBuf,
    #[command(flatten)]
    settings: Settings,
}

impl Run {
    pub fn execute(self) -> Result<ExitCode> {
        run_to_end(self.settings.vm()?, &absolute(&self.file)?)
    }
}

pub fn run_code(settings: &Settings, code: &str) -> Result<ExitCode> {
    let (mut vm, label) = (settings.vm()?, Path::new("<command line>"));
    let template = vm.compile_template(label, code, SourceKind::Script)?;
    vm.define_template(label, template);
    run_to_end(vm, label)
}

fn run_to_end(mut vm: Vm, page: &Path) -> Result<ExitCode> {
    let outcome = fusor_stdlib::run_request(&mut vm, page);
    // The process is about to end, and freeing a big heap first would only make the user wait.
    std::mem::forget(vm);
    outcome.map(|()| ExitCode::SUCCESS)
}
