//! `fusor disasm`.

use crate::bundles::{BundleFile, refused};
use crate::settings::{Settings, absolute, standard_output};
use fusor_compiler::bytecode::disassemble;
use fusor_vm::Result;
use std::path::PathBuf;
use std::process::ExitCode;

/// Prints the instructions of a source file, or of each file in a bytecode file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fusor disasm report.cfm
  fusor disasm --entry models/User.cfc app.cfbc")]
pub struct Disasm {
    file: PathBuf,
    /// Prints only this file of a bytecode file
    #[arg(long, value_name = "PATH")]
    entry: Option<String>,
    #[command(flatten)]
    settings: Settings,
}

impl Disasm {
    pub fn execute(self) -> Result<ExitCode> {
        let listing = match BundleFile::read(&absolute(&self.file)?)?.filter(|_| self.entry.is_none()) {
            Some(file) => list_bundle(&file)?,
            None => {
                let (mut vm, page) =
                    self.settings.open_at(&self.file, self.entry.as_deref(), standard_output())?;
                disassemble(&*vm.bytecode_of(&page)?)
            }
        };
        standard_output().write_through(listing.as_bytes()).map(|()| ExitCode::SUCCESS)
    }
}

fn list_bundle(BundleFile { path, bundle }: &BundleFile) -> Result<String> {
    let manifest = bundle.manifest();
    let mut listing = format!(
        "dialect {}, {}, entry {}\n",
        format!("{:?}", manifest.options.dialect).to_lowercase(),
        if manifest.options.optimize { "optimised" } else { "not optimised" },
        manifest.entry.as_deref().unwrap_or("none")
    );
    for member in bundle.members() {
        let unit = bundle.unit(member, manifest.options.modern_local_mode);
        listing += &match unit
            .map_err(|refusal| refused(path, format_args!("{refusal}, in [{}]", member.path)))?
        {
            Some(unit) => format!("\nfile {}\n{}", member.path, disassemble(&unit)),
            None => {
                format!("\ndata {}, {} bytes\n", member.path, bundle.contents(member).map_or(0, <[u8]>::len))
            }
        };
    }
    Ok(listing)
}
