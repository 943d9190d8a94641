//! An executable that carries its program: this binary, then a bundle, then a trailer that finds the bundle.

use fusor_compiler::bundle::MAGIC;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

/// The bundle's length, and its magic number again.
const TRAILER_LEN: u64 = 16;

fn own_file() -> io::Result<File> {
    // This one stays right even if the file has been replaced since it was started.
    File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))
}

pub fn write(to: &mut impl Write, bundle: &[u8]) -> io::Result<()> {
    io::copy(&mut own_file()?, to)?;
    [bundle, &(bundle.len() as u64).to_le_bytes(), &MAGIC].iter().try_for_each(|part| to.write_all(part))
}

/// The running executable's path and the bundle in it, if it has one.
pub fn embedded() -> Option<io::Result<(PathBuf, Vec<u8>)>> {
    let (mut file, mut trailer) = (own_file().ok()?, [0; TRAILER_LEN as usize]);
    let end = file.seek(SeekFrom::End(-(TRAILER_LEN as i64))).ok()?;
    file.read_exact(&mut trailer).ok()?;
    let len = u64::from_le_bytes(trailer.strip_suffix(&MAGIC)?.try_into().ok()?);
    let mut read = || {
        file.seek(SeekFrom::Start(end.checked_sub(len).ok_or_else(|| io::Error::other("it is damaged"))?))?;
        let mut bundle = vec![0; len as usize];
        file.read_exact(&mut bundle)?;
        Ok((std::env::current_exe()?, bundle))
    };
    Some(read())
}
