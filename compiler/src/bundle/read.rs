//! Opens a file by its index alone, and decodes each member's code when it is asked for.
//!
//! No length in a file is trusted: the decoder reserves at most a megabyte ahead of the data that it has read.

use super::{Index, Listing, Manifest, ModernCode, Refusal, frame, is_valid_path};
use crate::bytecode::{Unit, verify};
use std::ops::Range;

/// An intact bytecode file. It is immutable, so isolates can share it.
pub struct Bundle {
    bytes: Vec<u8>,
    manifest: Manifest,
    /// Sorted by path.
    members: Vec<Member>,
}

/// One file in a bundle.
pub struct Member {
    pub path: String,
    contents: Option<Range<usize>>,
    code: Option<Range<usize>>,
    modern_code: ModernCode<Range<usize>>,
}

impl Member {
    /// Takes its parts from the start of `rest`.
    fn listed(listing: Listing, rest: &mut Range<usize>) -> Result<Self, Refusal> {
        let mut take = |len: u64| {
            let len = usize::try_from(len).ok().filter(|&len| len <= rest.len());
            let start = rest.start;
            rest.start += len.ok_or(Refusal::Damaged("a part reaches past its end"))?;
            Ok(start..rest.start)
        };
        Ok(Self {
            path: listing.path,
            contents: listing.contents.map(&mut take).transpose()?,
            code: listing.code.map(&mut take).transpose()?,
            modern_code: match listing.modern_code {
                ModernCode::Absent => ModernCode::Absent,
                ModernCode::Same => ModernCode::Same,
                ModernCode::Own(len) => ModernCode::Own(take(len)?),
            },
        })
    }
}

impl Bundle {
    pub fn open(bytes: Vec<u8>) -> Result<Self, Refusal> {
        let body = frame::body(&bytes)?;
        let (Index { manifest, members }, parts) = postcard::take_from_bytes(&bytes[body.clone()])
            .map_err(|_| Refusal::Damaged("its index is malformed"))?;
        let mut rest = body.end - parts.len()..body.end;
        let members = members.into_iter().map(|listing| Member::listed(listing, &mut rest));
        let bundle = Self { members: members.collect::<Result<_, _>>()?, manifest, bytes };
        if !rest.is_empty() {
            return Err(Refusal::Damaged("it holds bytes that its index does not list"));
        }
        if bundle.has_valid_paths() {
            Ok(bundle)
        } else {
            Err(Refusal::Damaged("a path in it is not allowed"))
        }
    }

    fn has_valid_paths(&self) -> bool {
        let Manifest { entry, mappings, folders, .. } = &self.manifest;
        let mapped = mappings.iter().map(|(_, folder)| folder).filter(|folder| !folder.is_empty());
        self.members.iter().map(|it| &it.path).chain(folders).chain(mapped).all(|path| is_valid_path(path))
            && self.members.is_sorted_by(|a, b| a.path < b.path)
            && entry.as_ref().is_none_or(|entry| self.member(entry).is_some())
    }

    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    pub fn members(&self) -> &[Member] {
        &self.members
    }

    pub fn member(&self, path: &str) -> Option<&Member> {
        self.members.binary_search_by(|it| it.path.as_str().cmp(path)).ok().map(|at| &self.members[at])
    }

    /// The file as it was on disk, unless it was stripped.
    pub fn contents(&self, member: &Member) -> Option<&[u8]> {
        self.bytes.get(member.contents.clone()?)
    }

    /// The member's verified code, or `None` if it has none for that local mode.
    pub fn unit(&self, member: &Member, is_modern: bool) -> Result<Option<Unit>, Refusal> {
        let code = match &member.modern_code {
            _ if is_modern == self.manifest.options.modern_local_mode => member.code.clone(),
            ModernCode::Absent => None,
            ModernCode::Same => member.code.clone(),
            ModernCode::Own(code) => Some(code.clone()),
        };
        code.and_then(|code| self.bytes.get(code)).map(decode).transpose()
    }
}

/// A later version that changes how a unit is stored converts the older ones here, before they are verified.
fn decode(code: &[u8]) -> Result<Unit, Refusal> {
    match postcard::take_from_bytes(code) {
        Ok((unit, [])) => verify(&unit).map(|()| unit).map_err(Refusal::Invalid),
        _ => Err(Refusal::Damaged("its code is malformed")),
    }
}
