//! Read-only files in memory, such as a bundle's.

use crate::normalize;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Files and folders by their paths below the folder that they will be mounted at.
#[derive(Clone, Default)]
pub struct Overlay {
    entries: BTreeMap<PathBuf, Entry>,
}

#[derive(Clone)]
pub(super) enum Entry {
    File(Arc<[u8]>),
    Folder(BTreeSet<OsString>),
}

impl Overlay {
    /// Adds the folders above it too.
    pub fn add_file(&mut self, path: &Path, contents: impl Into<Arc<[u8]>>) {
        self.add(path, Entry::File(contents.into()));
    }

    /// Only an empty folder needs this.
    pub fn add_folder(&mut self, path: &Path) {
        self.add(path, Entry::Folder(BTreeSet::new()));
    }

    fn add(&mut self, path: &Path, entry: Entry) {
        let path = normalize(path);
        for (parent, name) in path.ancestors().filter_map(|it| it.parent().zip(it.file_name())) {
            let folder = self.entries.entry(parent.into()).or_insert_with(|| Entry::Folder(BTreeSet::new()));
            if let Entry::Folder(names) = folder
                && !names.insert(name.into())
            {
                break;
            }
        }
        self.entries.entry(path).or_insert(entry);
    }

    pub(super) fn entry(&self, path: &Path) -> Option<&Entry> {
        self.entries.get(path)
    }
}
