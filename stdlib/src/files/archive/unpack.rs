//! Writing an archive's entries to disk, without trusting their names or their sizes.

use super::*;
use std::path::{Component, PathBuf};
use std::time::SystemTime;

/// Any archive may expand to this many bytes.
const ALWAYS_ALLOWED: u64 = 1 << 30;
/// Beyond that, it may expand to this many times its size.
const MAX_EXPANSION: u64 = 200;
/// What an entry costs even when it is empty: a block of the disk.
const ENTRY_COST: u64 = 4096;

/// How much more may come out of an archive.
pub(super) struct Allowance {
    archive: PathBuf,
    whole: u64,
    left: u64,
}

impl Allowance {
    pub fn new(archive: &Path, archive_len: u64) -> Self {
        let whole = archive_len.saturating_mul(MAX_EXPANSION).max(ALWAYS_ALLOWED);
        Self { archive: archive.into(), whole, left: whole }
    }

    /// Refuses a size that a header declares, before any of it is written.
    pub fn check(&self, len: u64) -> Result<()> {
        if len > self.left {
            let (archive, whole) = (self.archive.display(), self.whole);
            return Err(Error::limit(format!("[{archive}] expands to more than the limit of {whole} bytes")));
        }
        Ok(())
    }

    fn spend(&mut self, len: u64) -> Result<()> {
        self.check(len).map(|()| self.left -= len)
    }

    pub fn pump(
        &mut self,
        vm: &mut Vm,
        source: &mut dyn Read,
        mut sink: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        pump(vm, source, &self.archive.clone(), |piece| {
            self.spend(piece.len() as u64).and_then(|()| sink(piece))
        })
    }

    pub fn write_file(&mut self, vm: &mut Vm, source: &mut dyn Read, path: &Path) -> Result<()> {
        replace_file(vm, path, |vm, file| {
            self.pump(vm, source, |piece| file.write_all(piece).or_fail(IO_ERROR, "write", path))
        })
    }
}

/// What an archive says of a file or folder in it.
pub(super) struct Header {
    pub name: String,
    pub is_folder: bool,
    pub is_link: bool,
    pub len: u64,
    pub modified: Option<SystemTime>,
    pub mode: Option<u32>,
}

pub(super) struct Destination {
    /// Without links.
    folder: PathBuf,
    pub overwrites: bool,
    /// Otherwise every file goes straight into the folder.
    pub keeps_paths: bool,
}

impl Destination {
    pub fn new(vm: &Vm, folder: &Path) -> Result<Self> {
        require_folder(vm, folder)?;
        let folder = vm.host.real_path(folder).or_fail(IO_ERROR, "find", folder)?;
        Ok(Self { folder, overwrites: true, keeps_paths: true })
    }

    /// Where an entry lands. Neither `..` nor a link that is already there can lead it out of the folder.
    pub fn place(&self, vm: &Vm, header: &Header) -> Result<PathBuf> {
        if header.is_link {
            return Err(Error::unsupported(format_args!("unpacking the link or device [{}]", header.name)));
        }
        let name = header.name.replace('\\', "/");
        let relative = Path::new(name.trim_start_matches('/'));
        let is_plain = relative.components().all(|it| matches!(it, Component::Normal(_) | Component::CurDir));
        let kept =
            if self.keeps_paths { relative } else { relative.file_name().unwrap_or_default().as_ref() };
        let real = is_plain.then(|| vm.host.real_path(&self.folder.join(kept))).transpose();
        real.or_fail(IO_ERROR, "unpack", relative)?.filter(|it| it.starts_with(&self.folder)).ok_or_else(
            || {
                let folder = self.folder.display();
                Error::new(IO_ERROR, format!("the entry [{}] would land outside [{folder}]", header.name))
            },
        )
    }

    pub fn put(
        &self,
        vm: &mut Vm,
        header: &Header,
        source: &mut dyn Read,
        allowance: &mut Allowance,
    ) -> Result<()> {
        vm.tick()?;
        let path = self.place(vm, header)?;
        allowance.spend(ENTRY_COST)?;
        allowance.check(header.len)?;
        if header.is_folder {
            let folder = if self.keeps_paths { &path } else { &self.folder };
            return vm.host.create_folders(folder).or_fail(IO_ERROR, "create", folder);
        }
        if !self.overwrites && status(vm, &path)?.is_some() {
            return Ok(());
        }
        create_parent(vm, &path)?;
        allowance.write_file(vm, source, &path)?;
        if let Some(time) = header.modified {
            vm.host.set_modified(&path, time).or_fail(IO_ERROR, "date", &path)?;
        }
        // Only the right to run it is carried over, to those who may read it.
        if header.mode.is_some_and(|mode| mode & 0o100 != 0) {
            let mode = require_file(vm, &path)?.mode;
            info::set_mode(vm, &path, mode | (mode & 0o444) >> 2)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_archive_may_expand_to_a_gigabyte_and_a_large_one_in_proportion() {
        for (archive_len, most) in [(100, 1 << 30), (1 << 30, 200 << 30)] {
            let mut allowance = Allowance::new(Path::new("a.zip"), archive_len);
            assert!(allowance.spend(most - 1).is_ok() && allowance.spend(1).is_ok());
            assert_eq!(allowance.spend(1).unwrap_err().kind, "fusor.limit");
        }
    }
}
