//! A bundle's members, seen as read-only files and folders.

use fusor_compiler::bundle::{Bundle, Member};
use hashbrown::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) struct Overlay {
    bundle: Arc<Bundle>,
    /// The names in each folder, by its path below the top one.
    folders: HashMap<String, Vec<String>>,
    top: PathBuf,
}

#[derive(Clone, Copy)]
pub(super) enum Entry<'a> {
    File(&'a Bundle, &'a Member),
    Folder(&'a [String]),
}

impl Overlay {
    pub fn new(bundle: Arc<Bundle>, top: PathBuf) -> Self {
        let mut folders = HashMap::from([(String::new(), Vec::new())]);
        for path in &bundle.manifest().folders {
            if folders.try_insert(path.clone(), Vec::new()).is_ok() {
                enter_in_parents(&mut folders, path);
            }
        }
        bundle.members().iter().for_each(|member| enter_in_parents(&mut folders, &member.path));
        Self { bundle, folders, top }
    }

    /// `path` is absolute and normal.
    pub fn entry(&self, path: &Path) -> Option<Entry<'_>> {
        let below = path.strip_prefix(&self.top).ok()?.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
        match self.bundle.member(&below) {
            Some(member) => Some(Entry::File(&self.bundle, member)),
            None => self.folders.get(&below).map(|names| Entry::Folder(names)),
        }
    }
}

fn enter_in_parents(folders: &mut HashMap<String, Vec<String>>, mut path: &str) {
    loop {
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
        if let Some(names) = folders.get_mut(parent) {
            return names.push(name.into());
        }
        folders.insert(parent.into(), vec![name.into()]);
        path = parent;
    }
}

impl<'a> Entry<'a> {
    pub fn contents(self) -> io::Result<&'a [u8]> {
        match self {
            Self::File(bundle, member) => {
                bundle.contents(member).ok_or_else(|| io::Error::other("its source was left out by --strip"))
            }
            Self::Folder(_) => Err(io::ErrorKind::IsADirectory.into()),
        }
    }
}
