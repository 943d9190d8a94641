//! Reading files and folders.

use super::overlay::Entry;
use super::{Host, LastLink, follow_links};
use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The most that is read in one piece: what a string can hold.
const MAX_READ_LEN: u64 = i32::MAX as u64;

/// What is known of a file or folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStatus {
    pub is_folder: bool,
    /// Only ever true from [`Host::link_status`].
    pub is_link: bool,
    pub len: u64,
    pub modified: Option<SystemTime>,
    pub created: Option<SystemTime>,
    /// Unix permission bits.
    pub mode: u32,
}

impl From<Metadata> for FileStatus {
    fn from(metadata: Metadata) -> Self {
        #[cfg(unix)]
        let mode = std::os::unix::fs::MetadataExt::mode(&metadata) & 0o777;
        #[cfg(not(unix))]
        let mode = if metadata.permissions().readonly() { 0o555 } else { 0o777 };
        Self {
            is_folder: metadata.is_dir(),
            is_link: metadata.is_symlink(),
            len: metadata.len(),
            modified: metadata.modified().ok(),
            created: metadata.created().ok(),
            mode,
        }
    }
}

impl From<Entry<'_>> for FileStatus {
    fn from(entry: Entry) -> Self {
        let (is_folder, len, mode) = match entry {
            Entry::File(..) => (false, entry.contents().map_or(0, <[u8]>::len) as u64, 0o444),
            Entry::Folder(_) => (true, 0, 0o555),
        };
        Self { is_folder, is_link: false, len, modified: None, created: None, mode }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    Execute,
}

/// A file that is open for reading.
pub trait Source: Read + Seek {}

impl<T: Read + Seek> Source for T {}

impl Host {
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let too_large = || io::Error::new(io::ErrorKind::FileTooLarge, "it is larger than 2 GB");
        let len = self.status(path)?.len;
        if len > MAX_READ_LEN {
            return Err(too_large());
        }
        let mut contents = Vec::with_capacity(len as usize);
        // A device or a pipe can give more than its length says.
        let read = self.open(path)?.take(MAX_READ_LEN + 1).read_to_end(&mut contents)?;
        if read as u64 > MAX_READ_LEN { Err(too_large()) } else { Ok(contents) }
    }

    pub fn open(&self, path: &Path) -> io::Result<Box<dyn Source>> {
        match self.mounted(path) {
            Some(entry) => Ok(Box::new(Cursor::new(entry.contents()?.to_vec()))),
            None => Ok(Box::new(File::open(self.readable(path, LastLink::Follow)?)?)),
        }
    }

    pub fn status(&self, path: &Path) -> io::Result<FileStatus> {
        match self.mounted(path) {
            Some(entry) => Ok(entry.into()),
            None => Ok(fs::metadata(self.readable(path, LastLink::Follow)?)?.into()),
        }
    }

    /// As [`status`](Self::status), but of a symbolic link itself.
    pub fn link_status(&self, path: &Path) -> io::Result<FileStatus> {
        match self.mounted(path) {
            Some(entry) => Ok(entry.into()),
            None => Ok(fs::symlink_metadata(self.readable(path, LastLink::Keep)?)?.into()),
        }
    }

    /// The names in a folder, in no particular order.
    pub fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let on_disk = || -> io::Result<Vec<OsString>> {
            let entries = fs::read_dir(self.readable(folder, LastLink::Follow)?)?;
            entries.map(|entry| Ok(entry?.file_name())).collect()
        };
        match self.mounted(folder) {
            Some(Entry::Folder(names)) => {
                let mut others = on_disk().unwrap_or_default();
                others.retain(|name| !self.is_mounted(&folder.join(name)));
                Ok(names.iter().map(OsString::from).chain(others).collect())
            }
            Some(Entry::File(..)) => Err(io::ErrorKind::NotADirectory.into()),
            None => on_disk(),
        }
    }

    /// The absolute path without `.`, `..` and links. It need not exist.
    pub fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        match self.mounted(path) {
            Some(_) => Ok(crate::normalize(&std::path::absolute(path)?)),
            None => follow_links(&self.readable(path, LastLink::Follow)?, LastLink::Follow),
        }
    }

    /// Whether it exists, and both the sandbox and the operating system allow the access.
    pub fn permits(&self, path: &Path, access: Access) -> bool {
        if self.mounted(path).is_some() {
            return access == Access::Read;
        }
        let checked = match access {
            Access::Write => self.writable(path, LastLink::Follow),
            Access::Read | Access::Execute => self.readable(path, LastLink::Follow),
        };
        checked.is_ok_and(|path| system_permits(&path, access))
    }

    /// Where relative paths start.
    pub fn current_folder(&self) -> io::Result<PathBuf> {
        std::env::current_dir()
    }

    pub fn temp_folder(&self) -> PathBuf {
        std::env::temp_dir()
    }
}

#[cfg(unix)]
fn system_permits(path: &Path, access: Access) -> bool {
    let wanted = match access {
        Access::Read => rustix::fs::Access::READ_OK,
        Access::Write => rustix::fs::Access::WRITE_OK,
        Access::Execute => rustix::fs::Access::EXEC_OK,
    };
    rustix::fs::access(path, wanted).is_ok()
}

#[cfg(not(unix))]
fn system_permits(path: &Path, access: Access) -> bool {
    fs::metadata(path).is_ok_and(|it| access != Access::Write || !it.permissions().readonly())
}
