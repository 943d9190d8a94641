//! The magic number, version, length and checksum. They keep their places in every version.

use super::Refusal;
use std::ops::Range;

/// As PNG's does, it shows a transfer that drops the high bit or converts line ends.
pub const MAGIC: [u8; 8] = *b"\x89CFBC\r\n\x1a";
/// The format that this release writes, and the newest that it reads.
pub const VERSION: u32 = 1;

const VERSION_AT: usize = MAGIC.len();
const LEN_AT: usize = VERSION_AT + size_of::<u32>();
const HEADER_LEN: usize = LEN_AT + size_of::<u64>();
const CHECKSUM_LEN: usize = size_of::<u32>();

pub(super) fn enclose(write_body: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &VERSION.to_le_bytes(), &0u64.to_le_bytes()].concat();
    write_body(&mut bytes);
    bytes.extend([0; CHECKSUM_LEN]);
    seal(&mut bytes);
    bytes
}

/// Makes a file's length and checksum fit the rest of it, if it is long enough to have them.
pub fn seal(bytes: &mut [u8]) {
    let len = bytes.len() as u64;
    if let Some((covered, checksum)) = bytes.split_last_chunk_mut().filter(|(it, _)| it.len() >= HEADER_LEN) {
        covered[LEN_AT..HEADER_LEN].copy_from_slice(&len.to_le_bytes());
        *checksum = crc32fast::hash(covered).to_le_bytes();
    }
}

/// Where the body of an intact file lies.
pub(super) fn body(bytes: &[u8]) -> Result<Range<usize>, Refusal> {
    let len = bytes.len() as u64;
    if !bytes.iter().zip(MAGIC).all(|(&byte, expected)| byte == expected) {
        let is_ours = bytes.get(1..5) == Some(&MAGIC[1..5]);
        return Err(if is_ours { Refusal::Damaged("it was copied as text") } else { Refusal::NotBytecode });
    }
    let fields = || {
        let (covered, checksum) = bytes.split_last_chunk()?;
        let version = u32::from_le_bytes(*covered.get(VERSION_AT..)?.first_chunk()?);
        let stated_len = u64::from_le_bytes(*covered.get(LEN_AT..)?.first_chunk()?);
        Some((version, stated_len, crc32fast::hash(covered) == u32::from_le_bytes(*checksum)))
    };
    let (version, stated_len, is_intact) = fields().ok_or(Refusal::Truncated { len })?;
    let is_only_misstated = || {
        let mut repaired = bytes.to_vec();
        seal(&mut repaired);
        repaired.last_chunk::<CHECKSUM_LEN>() == bytes.last_chunk()
    };
    match version {
        _ if version > VERSION => Err(Refusal::Newer { version, is_intact }),
        _ if stated_len > len && !is_only_misstated() => Err(Refusal::Truncated { len }),
        _ if stated_len != len => Err(Refusal::Damaged("its length is not the one in its header")),
        _ if !is_intact => Err(Refusal::Damaged("its checksum does not match")),
        0 => Err(Refusal::Damaged("there is no version 0")),
        _ => Ok(HEADER_LEN..bytes.len() - CHECKSUM_LEN),
    }
}
