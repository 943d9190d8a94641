//! Choosing files by a pattern or a function.

use super::{name_of, path_text};
use crate::prelude::*;
use std::path::Path;

/// `*` stands for any text and `?` for one character. Case counts.
pub fn matches_wildcard(pattern: &str, text: &str) -> bool {
    let (mut pattern, mut text) = (pattern.chars(), text.chars());
    // Only the latest star ever needs to take more.
    let mut star = None;
    loop {
        match pattern.next() {
            Some('*') => star = Some((pattern.clone(), text.clone())),
            wanted => match (wanted, text.next()) {
                (None, None) => return true,
                (Some(wanted), Some(found)) if wanted == '?' || wanted == found => {}
                _ => {
                    let Some((after_star, rest)) = &mut star else { return false };
                    if rest.next().is_none() {
                        return false;
                    }
                    (pattern, text) = (after_star.clone(), rest.clone());
                }
            },
        }
    }
}

#[derive(Clone)]
pub(super) enum Filter {
    All,
    /// Alternatives for the name, and whether a match leaves the file out.
    Patterns(Vec<String>, bool),
    /// Called with the path, `file` or `directory`, and the extension.
    Function(Function),
}

impl Filter {
    /// Patterns are separated by `|` unless other delimiters are given. A leading `!` reverses them all.
    pub fn new(filter: Option<&Value>, delimiters: Option<&str>) -> Result<Self> {
        let Some(filter) = filter else { return Ok(Self::All) };
        if let Some(function) = filter.as_function() {
            return Ok(Self::Function(function.clone()));
        }
        let text = filter.to_text()?;
        let delimiters = delimiters.filter(|it| !it.trim().is_empty()).unwrap_or("|");
        let items = fusor_vm::text::list_items(text.strip_prefix('!').unwrap_or(&text), delimiters);
        let patterns: Vec<_> = items.map(str::trim).filter(|it| !it.is_empty()).map(str::to_owned).collect();
        Ok(if patterns.is_empty() { Self::All } else { Self::Patterns(patterns, text.starts_with('!')) })
    }

    pub fn accepts(&self, vm: &mut Vm, path: &Path, is_folder: bool) -> Result<bool> {
        match self {
            Self::All => Ok(true),
            Self::Patterns(patterns, excludes) => {
                let name = name_of(path);
                Ok(patterns.iter().any(|pattern| matches_wildcard(pattern, &name)) != *excludes)
            }
            Self::Function(function) => {
                let kind = if is_folder { "directory" } else { "file" };
                let extension =
                    path_text(path.extension().filter(|_| !is_folder).unwrap_or_default().as_ref());
                vm.call(function, &[path_text(path).into(), kind.into(), extension.into()])?.to_bool()
            }
        }
    }
}
