//! The common cases of `struct[key]`, each in one piece for the interpreter. They leave the rest to the
//! struct's own methods.

use super::{Inner, Struct, StructKind};
use crate::{Str, Value};

impl Inner {
    /// Whether a write does no more than change the table.
    #[inline(always)]
    fn is_bare(&self) -> bool {
        self.extra.as_ref().is_none_or(|extra| extra.is_blind_to_writes() && !self.is_guarded)
            && !self.case_sensitive
            && self.kind != StructKind::Arguments
    }
}

impl Struct {
    /// What `read` makes of an own entry, if that is where the key was last found.
    #[inline(always)]
    pub(crate) fn with_recent<R>(&self, key: &Str, read: impl FnOnce(&Value) -> R) -> Option<R> {
        let inner = self.data().0.try_borrow_mut().ok().filter(|inner| !inner.is_bounded)?;
        Some(read(&inner.table.entries.get(inner.table.recent(key)?)?.value))
    }

    /// What `read` makes of an entry, or of there being none.
    #[inline(always)]
    pub(crate) fn with_searched<R>(&self, key: &Str, read: impl FnOnce(Option<&Value>) -> R) -> Option<R> {
        let hash = key.folded_hash();
        let inner =
            self.data().0.try_borrow_mut().ok().filter(|it| !it.is_bounded && it.methods.is_none())?;
        let position = inner.table.search_whole(key, hash, inner.case_sensitive);
        Some(read(position.and_then(|position| inner.table.entries.get(position)).map(|entry| &entry.value)))
    }

    /// Removes a key, if it is there.
    #[inline(always)]
    pub(crate) fn discard(&self, key: &Str) {
        let mut inner = self.inner_mut();
        let is_watched = inner.extra.as_ref().is_some_and(|it| it.sorted.is_some() || !it.walks.is_empty());
        if is_watched || inner.methods.is_some() {
            drop(inner);
            return drop(self.remove(key));
        }
        let case_sensitive = inner.case_sensitive;
        let removed = inner.table.remove_key(key, case_sensitive);
        drop((inner, removed));
    }

    /// Gives the value back if writing takes more than the table.
    #[inline(always)]
    pub(crate) fn put(&self, key: &Str, value: Value) -> Result<Option<Value>, Value> {
        let Some(mut inner) = self.data().0.try_borrow_mut().ok().filter(|inner| inner.is_bare()) else {
            return Err(value);
        };
        Ok(match inner.table.recent(key) {
            Some(position) => Some(std::mem::replace(&mut inner.table.entries[position].value, value)),
            None => inner.table.put(key, value),
        })
    }
}
