//! The table behind every struct: entries in insertion order, searched in line while there are few, and
//! through an index of entry numbers beyond that.

use crate::text::caseless;
use crate::{Str, Value};
use hashbrown::HashTable;

const LINEAR_LIMIT: usize = 8;

#[derive(Clone)]
pub(crate) struct Entry {
    /// A string, or null where an entry was deleted.
    pub key: Value,
    pub value: Value,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    entry: u32,
}

#[derive(Clone)]
struct Index {
    slots: HashTable<Slot>,
    /// No live entry comes before this one.
    first: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    pub entries: Vec<Entry>,
    /// One bit for each key's hash, so most misses end without a search.
    filter: u64,
    index: Option<Box<Index>>,
}

/// Text to look up, with its folded hash.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub text: &'a str,
    pub hash: u32,
    /// The string that it comes from, which is quicker to compare.
    whole: Option<&'a Str>,
}

/// Anything that can name a key. A [`Str`] remembers its hash, so prefer one in hot code.
pub trait Key {
    fn probe(&self) -> Probe<'_>;
}

impl Key for Str {
    #[inline(always)]
    fn probe(&self) -> Probe<'_> {
        Probe { text: self, hash: self.folded_hash(), whole: Some(self) }
    }
}

impl Key for str {
    #[inline]
    fn probe(&self) -> Probe<'_> {
        Probe { text: self, hash: caseless::hash(self), whole: None }
    }
}

impl Key for String {
    fn probe(&self) -> Probe<'_> {
        self.as_str().probe()
    }
}

impl Probe<'_> {
    #[inline(always)]
    fn matches(self, key: &Str, case_sensitive: bool) -> bool {
        self.whole.is_some_and(|it| it == key)
            || if case_sensitive { key.as_str() == self.text } else { key.eq_ignore_case(self.text) }
    }
}

#[inline(always)]
pub(crate) fn filter_bit(hash: u32) -> u64 {
    1 << (hash & 63)
}

#[inline(always)]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Table {
    pub fn with_capacity(capacity: usize) -> Self {
        Self { entries: Vec::with_capacity(capacity), filter: 0, index: None }
    }

    /// `entries` has distinct keys, whose filter bits are `filter`.
    #[inline(always)]
    pub fn from_distinct(entries: Vec<Entry>, filter: u64) -> Self {
        let index = (entries.len() > LINEAR_LIMIT).then(|| build_index(&entries));
        Self { entries, filter, index }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.index.as_ref().map_or(self.entries.len(), |index| index.slots.len())
    }

    #[inline(always)]
    pub fn may_have(&self, filter_bit: u64) -> bool {
        self.filter & filter_bit != 0
    }

    #[inline]
    pub fn find(&self, probe: Probe, case_sensitive: bool) -> Option<usize> {
        if !self.may_have(filter_bit(probe.hash)) {
            return None;
        }
        let is_match = |key: &Str| probe.matches(key, case_sensitive);
        let Some(index) = &self.index else {
            let is_key = |key: &Str| key.folded_hash() == probe.hash && is_match(key);
            return self.entries.iter().position(|entry| entry.key.as_str().is_some_and(is_key));
        };
        let is_slot =
            |slot: &Slot| slot.hash == probe.hash && self.key_at(slot.entry as usize).is_some_and(is_match);
        index.slots.find(spread(probe.hash), is_slot).map(|slot| slot.entry as usize)
    }

    #[inline(always)]
    pub fn key_at(&self, position: usize) -> Option<&Str> {
        self.entries.get(position)?.key.as_str()
    }

    /// Adds a key that is not there, and returns its entry number.
    #[inline]
    pub fn push(&mut self, key: Str, value: Value) -> usize {
        let (hash, position) = (key.folded_hash(), self.entries.len());
        self.filter |= filter_bit(hash);
        self.entries.push(Entry { key: key.into(), value });
        if let Some(index) = &mut self.index {
            index
                .slots
                .insert_unique(spread(hash), Slot { hash, entry: position as u32 }, |it| spread(it.hash));
        } else if position >= LINEAR_LIMIT {
            self.index = Some(build_index(&self.entries));
        }
        position
    }

    /// Whether the next removal closes the gaps between entries.
    #[inline]
    pub fn removal_renumbers(&self) -> bool {
        self.index.as_ref().is_none_or(|index| self.entries.len() > 2 * index.slots.len() + LINEAR_LIMIT)
    }

    /// Removes a live entry.
    pub fn remove(&mut self, position: usize) -> Entry {
        let renumbers = self.removal_renumbers();
        let Some(index) = &mut self.index else { return self.entries.remove(position) };
        let removed =
            std::mem::replace(&mut self.entries[position], Entry { key: Value::NULL, value: Value::NULL });
        let hash = removed.key.as_str().map_or(0, Str::folded_hash);
        if let Ok(slot) = index.slots.find_entry(spread(hash), |slot| slot.entry as usize == position) {
            slot.remove();
        }
        while self.entries.pop_if(|entry| entry.key.is_null()).is_some() {}
        index.first = index.first.min(self.entries.len());
        while self.entries.get(index.first).is_some_and(|entry| entry.key.is_null()) {
            index.first += 1;
        }
        if renumbers {
            self.compact();
        }
        removed
    }

    /// Closes the gaps, and renumbers the index without touching a key.
    fn compact(&mut self) {
        let Some(index) = &mut self.index else { return };
        let mut numbers = Vec::with_capacity(self.entries.len());
        self.entries.iter().fold(0, |live, entry| {
            numbers.push(live);
            live + u32::from(!entry.key.is_null())
        });
        self.entries.retain(|entry| !entry.key.is_null());
        index.first = 0;
        index.slots.shrink_to(2 * self.entries.len(), |slot| spread(slot.hash));
        index.slots.iter_mut().for_each(|slot| slot.entry = numbers[slot.entry as usize]);
    }

    /// The entry numbers from the first live entry to the last.
    pub fn live_range(&self) -> std::ops::Range<usize> {
        self.index.as_ref().map_or(0, |index| index.first)..self.entries.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Str, &Value)> {
        self.entries[self.live_range()].iter().filter_map(|entry| Some((entry.key.as_str()?, &entry.value)))
    }
}

#[inline(never)]
fn build_index(entries: &[Entry]) -> Box<Index> {
    let mut slots = HashTable::with_capacity(entries.len());
    for (entry, key) in (0..).zip(entries).filter_map(|(number, entry)| Some((number, entry.key.as_str()?))) {
        let hash = key.folded_hash();
        slots.insert_unique(spread(hash), Slot { hash, entry }, |slot: &Slot| spread(slot.hash));
    }
    Box::new(Index { slots, first: 0 })
}
