//! The table behind every struct: entries in insertion order, searched in line while there are few, and
//! through an index of entry numbers beyond that.

use crate::text::caseless::{self, spread};
use crate::{Str, Value};
use hashbrown::{HashTable, hash_table};

const LINEAR_LIMIT: usize = 8;
/// Up to this many keys the index grows fourfold, since rehashing then costs more than the room.
const QUICKLY_GROWN: usize = 4_096;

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
    pub(super) whole: Option<&'a Str>,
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

#[inline(always)]
fn is_key(key: &Str, text: &str, case_sensitive: bool) -> bool {
    if case_sensitive { key.as_str() == text } else { key.eq_ignore_case(text) }
}

/// As `is_key`. A key is nearly always spelled as it is stored, and short.
#[inline(always)]
fn is_whole_key(key: &Str, sought: &Str, case_sensitive: bool) -> bool {
    #[cold]
    #[inline(never)]
    fn by_letters(key: &Str, sought: &Str, case_sensitive: bool) -> bool {
        if case_sensitive { key == sought } else { key.has_same_letters(sought) }
    }
    is_plainly(key, sought) || by_letters(key, sought, case_sensitive)
}

/// The same string, or the same short text.
#[inline(always)]
fn is_plainly(key: &Str, sought: &Str) -> bool {
    key.as_value().bits() == sought.as_value().bits()
        || key.packed().is_some_and(|it| Some(it) == sought.packed())
}

#[inline(always)]
fn is_slot_of(entries: &[Entry], sought: &Str, hash: u32, case_sensitive: bool) -> impl Fn(&Slot) -> bool {
    #[inline(always)]
    move |slot| {
        let key = || entries.get(slot.entry as usize)?.key.as_str();
        slot.hash == hash && key().is_some_and(|key| is_whole_key(key, sought, case_sensitive))
    }
}

#[inline(always)]
fn rehash(slot: &Slot) -> u64 {
    spread(slot.hash)
}

#[inline(always)]
pub(crate) fn filter_bit(hash: u32) -> u64 {
    1 << (hash & 63)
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

    #[inline(always)]
    pub fn find(&self, probe: Probe, case_sensitive: bool) -> Option<usize> {
        match probe.whole {
            _ if !self.may_have(filter_bit(probe.hash)) => None,
            Some(whole) => self.find_whole(whole, probe.hash, case_sensitive),
            None => self.find_text(probe.text, probe.hash, case_sensitive),
        }
    }

    #[inline(never)]
    fn find_whole(&self, sought: &Str, hash: u32, case_sensitive: bool) -> Option<usize> {
        self.recent(sought).or_else(|| self.search_whole(sought, hash, case_sensitive))
    }

    /// A key is often used several times running, or comes from a loop over this very table.
    #[inline(always)]
    pub fn recent(&self, sought: &Str) -> Option<usize> {
        let position = sought.last_entry();
        is_plainly(self.key_at(position)?, sought).then_some(position)
    }

    #[inline(always)]
    pub fn search_whole(&self, sought: &Str, hash: u32, case_sensitive: bool) -> Option<usize> {
        let found = self.search(
            hash,
            #[inline(always)]
            |key| is_whole_key(key, sought, case_sensitive),
        );
        found.inspect(|&position| sought.remember_entry(position))
    }

    /// Replaces a key's value and returns the old one, or adds the key, with one search.
    #[inline(always)]
    pub fn put(&mut self, key: &Str, value: Value) -> Option<Value> {
        let (hash, position) = (key.folded_hash(), self.entries.len());
        let has_room = |index: &&mut Box<Index>| index.slots.len() < index.slots.capacity();
        let found = match self.index.as_mut().filter(has_room) {
            Some(index) => {
                match index.slots.entry(spread(hash), is_slot_of(&self.entries, key, hash, false), rehash) {
                    hash_table::Entry::Occupied(slot) => slot.get().entry as usize,
                    hash_table::Entry::Vacant(slot) => {
                        slot.insert(Slot { hash, entry: position as u32 });
                        self.append(key.clone(), hash, value);
                        return None;
                    }
                }
            }
            None => match self.find(key.probe(), false) {
                Some(found) => found,
                None => {
                    self.push(key.clone(), value);
                    return None;
                }
            },
        };
        key.remember_entry(found);
        Some(std::mem::replace(&mut self.entries[found].value, value))
    }

    #[inline(always)]
    fn append(&mut self, key: Str, hash: u32, value: Value) {
        self.filter |= filter_bit(hash);
        key.remember_entry(self.entries.len());
        self.entries.push(Entry { key: key.into(), value });
    }

    #[inline(never)]
    fn find_text(&self, sought: &str, hash: u32, case_sensitive: bool) -> Option<usize> {
        self.search(hash, |key| is_key(key, sought, case_sensitive))
    }

    #[inline(always)]
    fn search(&self, hash: u32, is_match: impl Fn(&Str) -> bool) -> Option<usize> {
        let Some(index) = &self.index else {
            let is_sought = |key: &Str| key.folded_hash() == hash && is_match(key);
            return self.entries.iter().position(|entry| entry.key.as_str().is_some_and(is_sought));
        };
        let is_slot =
            |slot: &Slot| slot.hash == hash && self.key_at(slot.entry as usize).is_some_and(&is_match);
        index.slots.find(spread(hash), is_slot).map(|slot| slot.entry as usize)
    }

    #[inline(always)]
    pub fn key_at(&self, position: usize) -> Option<&Str> {
        self.entries.get(position)?.key.as_str()
    }

    /// Adds a key that is not there, and returns its entry number.
    #[inline]
    pub fn push(&mut self, key: Str, value: Value) -> usize {
        let (hash, position) = (key.folded_hash(), self.entries.len());
        self.append(key, hash, value);
        if let Some(index) = &mut self.index {
            if index.slots.len() == index.slots.capacity() && position < QUICKLY_GROWN {
                index.slots.reserve(2 * index.slots.len(), rehash);
            }
            index.slots.insert_unique(spread(hash), Slot { hash, entry: position as u32 }, rehash);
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
        let hash = self.key_at(position).map_or(0, Str::folded_hash);
        let Some(index) = &mut self.index else { return self.entries.remove(position) };
        if let Ok(slot) = index.slots.find_entry(spread(hash), |slot| slot.entry as usize == position) {
            slot.remove();
        }
        self.vacate(position, renumbers)
    }

    /// As `find` and then `remove`, with one search.
    #[inline(always)]
    pub fn remove_key(&mut self, sought: &Str, case_sensitive: bool) -> Option<Entry> {
        let (hash, renumbers) = (sought.folded_hash(), self.removal_renumbers());
        let Some(index) = &mut self.index else {
            return self.find(sought.probe(), case_sensitive).map(|position| self.entries.remove(position));
        };
        let is_slot = is_slot_of(&self.entries, sought, hash, case_sensitive);
        let (slot, _) = index.slots.find_entry(spread(hash), is_slot).ok()?.remove();
        Some(self.vacate(slot.entry as usize, renumbers))
    }

    /// Leaves a tombstone for an entry that the index no longer has.
    #[inline(always)]
    fn vacate(&mut self, position: usize, renumbers: bool) -> Entry {
        let removed =
            std::mem::replace(&mut self.entries[position], Entry { key: Value::NULL, value: Value::NULL });
        let Some(index) = &mut self.index else { return removed };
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
    #[inline(never)]
    fn compact(&mut self) {
        let Some(index) = &mut self.index else { return };
        let mut numbers = Vec::with_capacity(self.entries.len());
        self.entries.iter().fold(0, |live, entry| {
            numbers.push(live);
            live + u32::from(!entry.key.is_null())
        });
        self.entries.retain(|entry| !entry.key.is_null());
        index.first = 0;
        index.slots.shrink_to(2 * self.entries.len(), rehash);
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
        slots.insert_unique(spread(hash), Slot { hash, entry }, rehash);
    }
    Box::new(Index { slots, first: 0 })
}
