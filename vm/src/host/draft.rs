//! Replacing a file's contents so that a failure leaves the old ones whole.

use super::{LastLink, follow_links};
use std::fs::{self, File, Metadata};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// New contents for a file. They take its place on [`commit`](Self::commit), and are otherwise dropped.
pub struct Draft {
    file: File,
    /// Where the contents are being written; `None` if straight to the target, or once committed.
    scratch: Option<PathBuf>,
    target: PathBuf,
    /// A new file could not stand in for the target: it has other names, or another owner.
    keeps_inode: bool,
}

impl Draft {
    pub(super) fn new(path: &Path) -> io::Result<Self> {
        // Opening it proves that it may be written, which renaming would not ask.
        let existing = match File::options().write(true).open(path) {
            Ok(file) => Some((file.metadata()?, file)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let direct = |file| Self { file, scratch: None, target: path.into(), keeps_inode: true };
        if existing.as_ref().is_some_and(|(metadata, _)| is_stream(path) || !metadata.is_file()) {
            let (_, mut file) = existing.expect("just tested");
            // A redirected stream keeps what it has; a pipe or a terminal cannot seek.
            let _ = file.seek(SeekFrom::End(0));
            return Ok(direct(file));
        }
        let target = follow_links(path, LastLink::Follow)?;
        match (create_beside(&target), existing) {
            (Ok((file, scratch)), existing) => {
                let mut draft = Self { file, scratch: Some(scratch), target, keeps_inode: false };
                if let Some((metadata, _)) = existing {
                    draft.keeps_inode = !take_identity(&draft.file, &metadata);
                }
                Ok(draft)
            }
            // The file may be changed, but its folder may not.
            (Err(error), Some((_, file))) if is_forbidden(&error) => file.set_len(0).map(|()| direct(file)),
            (Err(error), _) => Err(error),
        }
    }

    /// A new file that takes the name of any old one in a single step, even while that is running.
    pub fn replacing(path: &Path, is_executable: bool) -> io::Result<Self> {
        if is_stream(path) || fs::metadata(path).is_ok_and(|it| !it.is_file()) {
            return Self::new(path);
        }
        let target = follow_links(path, LastLink::Follow)?;
        let (file, scratch) = create_beside(&target)?;
        let draft = Self { file, scratch: Some(scratch), target, keeps_inode: false };
        #[cfg(unix)]
        if is_executable {
            use std::os::unix::fs::PermissionsExt;
            let mode = draft.file.metadata()?.permissions().mode();
            // Whoever the user's mask lets read it can run it.
            draft.set_permissions(fs::Permissions::from_mode(mode | (mode & 0o444) >> 2))?;
        }
        Ok(draft)
    }

    /// Waits until the new contents are on the disk, so that even a power cut leaves the old or the new.
    pub fn sync(&self) -> io::Result<()> {
        if self.scratch.is_some() { self.file.sync_data() } else { Ok(()) }
    }

    pub fn commit(mut self) -> io::Result<()> {
        let Some(scratch) = self.scratch.clone() else { return Ok(()) };
        if !self.keeps_inode {
            match fs::rename(&scratch, &self.target) {
                // The target is a mount point, as a single file in a container often is.
                Err(error) if error.kind() == io::ErrorKind::ResourceBusy => {}
                renamed => return renamed.map(|()| self.scratch = None),
            }
        }
        let mut target = File::options().write(true).open(&self.target)?;
        self.file.rewind()?;
        io::copy(&mut self.file, &mut target).and_then(|len| target.set_len(len)).map_err(|error| {
            self.scratch = None;
            io::Error::new(
                error.kind(),
                format!("{error}; the new contents are kept in [{}]", scratch.display()),
            )
        })
    }

    pub(super) fn set_permissions(&self, permissions: fs::Permissions) -> io::Result<()> {
        self.file.set_permissions(permissions)
    }
}

fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc", "/sys"].iter().any(|it| path.starts_with(it))
}

fn is_forbidden(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem)
}

fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    loop {
        let name = format!(".fusor-{}-{}.tmp", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let path = target.with_file_name(name);
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return Ok((created?, path)),
        }
    }
}

/// Gives `file` the permissions and owner of `original`, and says whether it can then replace it.
fn take_identity(file: &File, original: &Metadata) -> bool {
    #[cfg(unix)]
    let is_owned = {
        use std::os::unix::fs::{MetadataExt, fchown};
        original.nlink() == 1 && fchown(file, Some(original.uid()), Some(original.gid())).is_ok()
    };
    #[cfg(not(unix))]
    let is_owned = true;
    file.set_permissions(original.permissions()).is_ok() && is_owned
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Draft {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(scratch) = &self.scratch {
            // Nothing more can be done if it fails.
            let _ = fs::remove_file(scratch);
        }
    }
}
