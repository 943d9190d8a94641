//! Reading and writing tar files.

use super::unpack::Header;
use super::*;
use std::time::{Duration, UNIX_EPOCH};
use tar::EntryType;

const BLOCK_LEN: u64 = 512;
/// Long names and other extensions are read into memory.
const MAX_HEADERS_LEN: u64 = 1 << 20;

pub(super) fn write(
    vm: &mut Vm,
    sink: &mut dyn Write,
    archive: &Path,
    members: &[Member],
    mode: Option<u32>,
) -> Result<()> {
    let mut builder = tar::Builder::new(sink);
    for member in members {
        let (status, mut header) = (member.status(), tar::Header::new_gnu());
        let len = if status.is_folder { 0 } else { status.len };
        header.set_entry_type(if status.is_folder { EntryType::Directory } else { EntryType::Regular });
        header.set_size(len);
        header.set_uid(0);
        header.set_gid(0);
        header.set_mode(mode.filter(|_| !status.is_folder).unwrap_or(status.mode));
        header.set_mtime(
            status.modified.and_then(|it| it.duration_since(UNIX_EPOCH).ok()).map_or(0, |it| it.as_secs()),
        );
        // The contents are added here and not by the builder, so that a time-out can stop them.
        builder.append_data(&mut header, &member.name, io::empty()).or_fail(IO_ERROR, "write", archive)?;
        if !status.is_folder {
            member.copy_to(vm, builder.get_mut(), archive)?;
        }
        let padding = vec![0; (len.next_multiple_of(BLOCK_LEN) - len) as usize];
        builder.get_mut().write_all(&padding).or_fail(IO_ERROR, "write", archive)?;
    }
    builder.finish().or_fail(IO_ERROR, "write", archive)
}

/// Gives no more than it has been granted.
struct Rationed<'a>(Box<dyn Read>, &'a std::cell::Cell<u64>);

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        let left =
            self.1.get().checked_sub(len as u64).ok_or_else(|| io::Error::other("a header is too long"))?;
        self.1.set(left);
        Ok(len)
    }
}

pub(super) fn unpack(
    vm: &mut Vm,
    source: Box<dyn Read>,
    archive: &Path,
    destination: &Destination,
    allowance: &mut Allowance,
) -> Result<()> {
    let ration = std::cell::Cell::new(MAX_HEADERS_LEN);
    let mut tar = tar::Archive::new(Rationed(source, &ration));
    for entry in tar.entries().or_fail(IO_ERROR, "read", archive)? {
        let mut entry = entry.or_fail(IO_ERROR, "read", archive)?;
        let kind = entry.header().entry_type();
        if kind.is_pax_global_extensions() {
            continue;
        }
        let header = Header {
            name: String::from_utf8_lossy(&entry.path_bytes()).into(),
            is_folder: kind.is_dir(),
            is_link: !(kind.is_dir() || kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse()),
            len: entry.size(),
            modified: entry
                .header()
                .mtime()
                .ok()
                .and_then(|it| UNIX_EPOCH.checked_add(Duration::from_secs(it))),
            mode: entry.header().mode().ok(),
        };
        ration.set(header.len.saturating_add(MAX_HEADERS_LEN));
        destination.put(vm, &header, &mut Whole(&mut entry, header.len), allowance)?;
        ration.set(MAX_HEADERS_LEN);
    }
    Ok(())
}

/// Makes it an error that an entry ends before its declared length.
struct Whole<'a>(&'a mut dyn Read, u64);

impl Read for Whole<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        self.1 = self.1.saturating_sub(len as u64);
        if len == 0 && self.1 > 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(len) }
    }
}
