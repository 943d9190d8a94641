//! Changing files and folders.

use super::overlay::Entry;
use super::{Draft, Host, LastLink};
use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::time::SystemTime;

/// What opening a file for writing does to the contents that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteMode {
    Truncate,
    Append,
    /// Keeps them, to be read or written over.
    Update,
    /// Fails if the file exists.
    New,
}

impl Host {
    /// As `changing`, for something that may be new: a mounted folder gets its twin on disk to hold it.
    fn creatable<'a>(&self, path: &'a Path, last: LastLink) -> io::Result<Cow<'a, Path>> {
        let checked = self.changing(path, last)?;
        if let Some(parent) = checked.parent().filter(|it| matches!(self.mounted(it), Some(Entry::Folder(_))))
        {
            fs::create_dir_all(parent)?;
        }
        Ok(checked)
    }

    pub fn draft(&self, path: &Path) -> io::Result<Draft> {
        Draft::new(&self.creatable(path, LastLink::Follow)?)
    }

    /// Creates or replaces a file. If that fails, the file is as it was.
    pub fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        let mut draft = self.draft(path)?;
        draft.write_all(contents)?;
        draft.commit()
    }

    /// Creates the file if it is missing.
    pub fn open_for_writing(&self, path: &Path, mode: WriteMode) -> io::Result<File> {
        let mut options = File::options();
        options
            .write(true)
            .create(true)
            .truncate(mode == WriteMode::Truncate)
            .append(mode == WriteMode::Append);
        options.read(mode == WriteMode::Update).create_new(mode == WriteMode::New);
        options.open(self.creatable(path, LastLink::Follow)?)
    }

    /// Safe also when both name the same file. A new file gets the permissions of the source.
    pub fn copy(&self, from: &Path, to: &Path) -> io::Result<()> {
        let mut source = self.open(from)?;
        if self.real_path(from)? == self.real_path(to)? {
            return Ok(());
        }
        let is_new = self.status(to).is_err();
        let mut draft = self.draft(to)?;
        if is_new && self.mounted(from).is_none() {
            draft.set_permissions(fs::metadata(from)?.permissions())?;
        }
        io::copy(&mut source, &mut draft)?;
        draft.commit()
    }

    /// Moves a file or a folder, replacing a file. Across disks, the source goes only once it is all copied.
    pub fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let (from, to) = (self.changing(from, LastLink::Keep)?, self.creatable(to, LastLink::Keep)?);
        // Moving a link onto its own target would leave a link to itself, and no file.
        if from.is_symlink()
            && fs::canonicalize(&from).is_ok_and(|it| fs::canonicalize(&to).is_ok_and(|to| to == it))
        {
            return Ok(());
        }
        match fs::rename(&from, &to) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                if fs::canonicalize(&to).is_ok_and(|to| fs::canonicalize(&from).is_ok_and(|it| it == to)) {
                    return Ok(());
                }
                self.copy_tree(&from, &to)?;
                self.remove_all(&from)
            }
            renamed => renamed,
        }
    }

    fn copy_tree(&self, from: &Path, to: &Path) -> io::Result<()> {
        let metadata = fs::symlink_metadata(from)?;
        #[cfg(unix)]
        if metadata.is_symlink() {
            return std::os::unix::fs::symlink(fs::read_link(from)?, to);
        }
        if metadata.is_dir() {
            fs::create_dir(to)?;
            self.list(from)?.iter().try_for_each(|name| self.copy_tree(&from.join(name), &to.join(name)))?;
            return fs::set_permissions(to, metadata.permissions());
        }
        if !metadata.is_file() {
            return Err(io::Error::other(format!("[{}] is a special file", from.display())));
        }
        self.copy(from, to)?;
        self.set_modified(to, metadata.modified()?)
    }

    /// Removes a file, a link or an empty folder.
    pub fn remove(&self, path: &Path) -> io::Result<()> {
        self.remove_with(path, |folder| fs::remove_dir(folder))
    }

    /// Removes a folder with all in it. Links are removed, not followed.
    pub fn remove_all(&self, path: &Path) -> io::Result<()> {
        self.remove_with(path, |folder| fs::remove_dir_all(folder))
    }

    fn remove_with(&self, path: &Path, remove_folder: fn(&Path) -> io::Result<()>) -> io::Result<()> {
        // A slash at the end would make the system follow a link.
        let path: std::path::PathBuf = self.changing(path, LastLink::Keep)?.components().collect();
        if fs::symlink_metadata(&path)?.is_dir() { remove_folder(&path) } else { fs::remove_file(&path) }
    }

    /// Fails if it exists, or its parent does not.
    pub fn create_folder(&self, path: &Path) -> io::Result<()> {
        fs::create_dir(self.creatable(path, LastLink::Keep)?)
    }

    /// Creates whatever is missing of the path.
    pub fn create_folders(&self, path: &Path) -> io::Result<()> {
        if self.status(path).is_ok_and(|status| status.is_folder) {
            return Ok(());
        }
        fs::create_dir_all(self.changing(path, LastLink::Follow)?)
    }

    /// Sets Unix permission bits. Other systems keep only whether the owner can write.
    pub fn set_mode(&self, path: &Path, mode: u32) -> io::Result<()> {
        let path = self.changing(path, LastLink::Follow)?;
        let mut permissions = fs::metadata(&path)?.permissions();
        #[cfg(unix)]
        std::os::unix::fs::PermissionsExt::set_mode(&mut permissions, mode);
        #[cfg(not(unix))]
        permissions.set_readonly(mode & 0o200 == 0);
        fs::set_permissions(path, permissions)
    }

    pub fn set_modified(&self, path: &Path, time: SystemTime) -> io::Result<()> {
        let path = self.changing(path, LastLink::Follow)?;
        File::options().read(cfg!(unix)).write(!cfg!(unix)).open(path)?.set_modified(time)
    }
}
