//! Bytecode files: compiled templates and components, with their data files, in one checked frame.
//!
//! `docs/bytecode.md` describes the layout. Any change to a type that is stored here, or in
//! [`crate::bytecode`], needs a new [`VERSION`], and every earlier version must stay readable.

mod frame;
mod read;
mod write;

pub use frame::{MAGIC, VERSION, seal};
pub use read::{Bundle, Member};
pub use write::{Compiled, Parts, write};

use crate::bytecode::VerifyError;
use crate::options::Options;
use serde::{Deserialize, Serialize};
use std::fmt;

const LONGEST_PATH: usize = 4_096;
const DEEPEST_PATH: usize = 100;

/// What a bundle says of itself. Its paths are relative, with `/` between their parts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub options: Options,
    /// It stands for a whole folder, and not for one file in somebody else's.
    pub is_folder: bool,
    /// The program to run unless another is named.
    pub entry: Option<String>,
    /// Each name with its folder, which is empty for the top one.
    pub mappings: Vec<(String, String)>,
    /// Folders need listing only if no file implies them.
    pub folders: Vec<String>,
}

/// All that is decoded when a file is opened. Each member's parts follow it, in order.
#[derive(Serialize, Deserialize)]
pub struct Index {
    manifest: Manifest,
    members: Vec<Listing>,
}

/// A member's path, and the lengths of its parts.
#[derive(Serialize, Deserialize)]
struct Listing {
    path: String,
    contents: Option<u64>,
    code: Option<u64>,
    modern_code: ModernCode<u64>,
}

/// A member's code for an application that sets `this.localMode = "modern"`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum ModernCode<T> {
    #[default]
    Absent,
    Same,
    Own(T),
}

/// Why a file is refused. It displays as a cause that follows the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    NotBytecode,
    Truncated { len: u64 },
    Newer { version: u32, is_intact: bool },
    Damaged(&'static str),
    Invalid(VerifyError),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotBytecode => f.write_str("it is not a Fusor bytecode file"),
            Self::Truncated { len } => write!(f, "it is truncated: it ends after {len} bytes"),
            Self::Newer { version, is_intact } => write!(
                f,
                "it is {}from a newer Fusor: its format is version {version}, and this one reads up to {VERSION}",
                if *is_intact { "" } else { "damaged, or " }
            ),
            Self::Damaged(what) => write!(f, "it is damaged: {what}"),
            Self::Invalid(error) => write!(f, "it is damaged: {error}"),
        }
    }
}

impl std::error::Error for Refusal {}

/// Whether a bundle can hold this path. None of them leads out of its folder, on any system.
pub fn is_valid_path(path: &str) -> bool {
    path.len() <= LONGEST_PATH
        && path.split('/').count() <= DEEPEST_PATH
        && path.split('/').all(|part| !matches!(part, "" | "." | ".."))
        && !path.contains(['\\', '\0'])
        && !matches!(path.as_bytes(), [_, b':', ..])
}
