//! What goes into an archive.

use super::*;
use std::path::PathBuf;

pub(super) struct Member {
    /// With `/` between its parts, and none at either end.
    pub name: String,
    pub contents: Contents,
}

pub(super) enum Contents {
    /// A file or a folder.
    Path(PathBuf, FileStatus),
    Bytes(Vec<u8>),
}

/// The name without empty parts, `.` and `..`, so that no archive made here reaches outside its folder.
pub(super) fn entry_name(name: &str) -> String {
    list_items(name, "/\\").filter(|part| !matches!(*part, "." | "..")).collect::<Vec<_>>().join("/")
}

impl Member {
    pub fn file(name: &str, path: PathBuf, status: FileStatus) -> Self {
        Self { name: entry_name(name), contents: Contents::Path(path, status) }
    }

    /// The files and folders that `folder` holds, named from `prefix` on.
    pub fn all_under(vm: &mut Vm, folder: &Path, prefix: &str, recurse: bool) -> Result<Vec<Self>> {
        let member = |listing::Entry { path, status }| {
            let name = format!("{prefix}/{}", path.strip_prefix(folder).unwrap_or(&path).display());
            Self::file(&name, path, status)
        };
        Ok(listing::walk(vm, folder, recurse)?.into_iter().map(member).collect())
    }

    pub fn status(&self) -> FileStatus {
        match &self.contents {
            Contents::Path(_, status) => *status,
            Contents::Bytes(bytes) => FileStatus {
                is_folder: false,
                is_link: false,
                len: bytes.len() as u64,
                modified: Some(std::time::SystemTime::now()),
                created: None,
                mode: 0o644,
            },
        }
    }

    /// Writes exactly as many bytes as its status says, which an archive's header has promised.
    pub fn copy_to(&self, vm: &mut Vm, sink: &mut dyn Write, archive: &Path) -> Result<()> {
        let mut write = |piece: &[u8]| sink.write_all(piece).or_fail(IO_ERROR, "write", archive);
        let (path, status) = match &self.contents {
            Contents::Bytes(bytes) => return write(bytes),
            Contents::Path(path, status) => (path, status),
        };
        if status.len == 0 && !status.is_link {
            // Opening a pipe would wait for ever.
            return Ok(());
        }
        let mut source = vm.host.open(path).or_fail(IO_ERROR, "read", path)?.take(status.len);
        pump(vm, &mut source, path, write)?;
        match source.limit() {
            0 => Ok(()),
            _ => Err(Error::new(IO_ERROR, format!("[{}] shrank while it was being packed", path.display()))),
        }
    }
}

/// An archive that is written into the folder being packed must not swallow its earlier self.
pub(super) fn leave_out(vm: &Vm, members: &mut Vec<Member>, archive: &Path) {
    let real = vm.host.real_path(archive).ok();
    members.retain(|member| match &member.contents {
        Contents::Path(path, _) if path.file_name() == archive.file_name() => {
            vm.host.real_path(path).ok() != real
        }
        _ => true,
    });
}
