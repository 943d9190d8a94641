//! The one door to the world outside the VM: files, processes and the environment.

use std::cell::RefCell;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[derive(Default)]
pub struct Host {
    changes: RefCell<Vec<PathBuf>>,
}

/// What is known of a file or folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStatus {
    pub is_folder: bool,
    pub len: u64,
    pub modified: Option<SystemTime>,
}

impl Host {
    /// Whatever writes, moves or deletes a file or folder says so here, so that the loader compiles it afresh.
    pub fn note_change(&self, path: &Path) {
        let mut changes = self.changes.borrow_mut();
        if changes.last().is_none_or(|last| last != path) {
            changes.push(path.to_owned());
        }
    }

    pub(crate) fn take_changes(&self) -> Vec<PathBuf> {
        self.changes.take()
    }

    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        std::fs::read(path)
    }

    pub fn status(&self, path: &Path) -> io::Result<FileStatus> {
        let metadata = std::fs::metadata(path)?;
        Ok(FileStatus {
            is_folder: metadata.is_dir(),
            len: metadata.len(),
            modified: metadata.modified().ok(),
        })
    }

    /// The names in a folder, in no particular order.
    pub fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
    }
}
