//! Writes a file. The bytes depend on nothing but the manifest and the members.

use super::{Index, Listing, Manifest, ModernCode, frame};
use crate::bytecode::Unit;
use serde::Serialize;
use std::collections::BTreeMap;

/// A unit, encoded.
#[derive(Clone, PartialEq)]
pub struct Compiled(Vec<u8>);

impl From<&Unit> for Compiled {
    fn from(unit: &Unit) -> Self {
        Self(encode(unit))
    }
}

/// What is stored of one file: data has only contents, and stripped source only code.
#[derive(Clone, Default)]
pub struct Parts {
    pub contents: Option<Vec<u8>>,
    pub code: Option<Compiled>,
    pub modern_code: Option<Compiled>,
}

impl Parts {
    fn own_modern_code(&self) -> Option<&Compiled> {
        self.modern_code.as_ref().filter(|_| self.modern_code != self.code)
    }

    fn listing(&self, path: &str) -> Listing {
        Listing {
            path: path.into(),
            contents: self.contents.as_ref().map(|contents| contents.len() as u64),
            code: self.code.as_ref().map(|code| code.0.len() as u64),
            modern_code: match self.own_modern_code() {
                Some(code) => ModernCode::Own(code.0.len() as u64),
                None if self.modern_code.is_some() => ModernCode::Same,
                None => ModernCode::Absent,
            },
        }
    }
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("every stored sequence knows its length")
}

/// Every path must pass [`super::is_valid_path`], or the file will be refused when it is opened.
pub fn write(manifest: Manifest, members: &BTreeMap<String, Parts>) -> Vec<u8> {
    let listings = members.iter().map(|(path, parts)| parts.listing(path)).collect();
    frame::enclose(|bytes| {
        bytes.extend(encode(&Index { manifest, members: listings }));
        for parts in members.values() {
            let codes = parts.code.iter().chain(parts.own_modern_code()).map(|code| &code.0);
            parts.contents.iter().chain(codes).for_each(|part| bytes.extend_from_slice(part));
        }
    })
}
