//! `fusor disasm`.

use crate::settings::{Settings, absolute};
use fusor_compiler::bytecode::disassemble;
use fusor_vm::Result;
use std::path::PathBuf;
use std::process::ExitCode;

/// Prints a file's bytecode
#[derive(clap::Args)]
pub struct Disasm {
    file: PathBuf,
    #[command(flatten)]
    settings: Settings,
}

impl Disasm {
    pub fn execute(self) -> Result<ExitCode> {
        let mut vm = self.settings.vm()?;
        let listing = disassemble(&*vm.bytecode_of(&absolute(&self.file)?)?);
        vm.output.write_through(listing.as_bytes()).map(|()| ExitCode::SUCCESS)
    }
}
