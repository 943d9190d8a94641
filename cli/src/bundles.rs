//! Opens bytecode files, and says where their contents appear.

use fusor_compiler::bundle::{Bundle, MAGIC};
use fusor_vm::{Error, Host, Result, Vm};
use std::fmt::Display;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const EXTENSION: &str = "cfbc";

pub struct BundleFile {
    /// Absolute.
    pub path: PathBuf,
    pub bundle: Arc<Bundle>,
}

pub fn refused(path: &Path, cause: impl Display) -> Error {
    Error::application(format!("can't load [{}]: {cause}", path.display()))
}

/// The folder that a bundle of a folder stands for. It exists on disk only once a program writes into it.
pub fn folder_of(bundle: &Path) -> PathBuf {
    bundle.with_added_extension("files")
}

fn is_bytecode(path: &Path) -> bool {
    let has_magic = || {
        let mut start = [0; 5];
        // A pipe could not be read again.
        path.is_file()
            && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && MAGIC.starts_with(&start)
    };
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION)) || has_magic()
}

impl BundleFile {
    /// `None` if the file is not meant as bytecode.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        let read = || Self::new(path.into(), Host::default().read(path).map_err(|it| refused(path, it))?);
        is_bytecode(path).then(read).transpose()
    }

    pub fn new(path: PathBuf, bytes: Vec<u8>) -> Result<Self> {
        let bundle = Bundle::open(bytes).map_err(|refusal| refused(&path, refusal))?.into();
        Ok(Self { path, bundle })
    }

    /// The page called `entry`, or else the default one, once the bundle is mounted at `folder`.
    pub fn page(&self, vm: &Vm, folder: &Path, entry: Option<&str>) -> Result<PathBuf> {
        let name = self.path.display();
        let Some(entry) = entry.or(self.bundle.manifest().entry.as_deref()) else {
            return Err(Error::application(format!(
                "[{name}] has no default program; name one with --entry"
            )));
        };
        let page = fusor_vm::normalize(&folder.join(entry.trim_start_matches('/')));
        vm.find_file(&[page])?.filter(|page| vm.host.is_mounted(page)).ok_or_else(|| {
            Error::application(format!("[{name}] has no file [{entry}]"))
                .suggesting(entry, self.bundle.members().iter().map(|member| &member.path))
        })
    }
}
