//! Splitting a list into items, without copying it.

use crate::prelude::*;
use std::ops::Range;

#[derive(Clone, Copy)]
enum Separator {
    Byte(u8),
    AnyCharacter,
    WholeText,
    /// There are no delimiters, and each character is an item.
    Nothing,
}

/// How a list is to be read.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub delimiters: &'a str,
    pub keeps_empty: bool,
    separator: Separator,
}

impl<'a> Layout<'a> {
    #[inline]
    pub fn new(delimiters: &'a Option<Str>, keeps_empty: Option<bool>) -> Self {
        let delimiters = delimiters.as_deref().unwrap_or(",");
        let separator = match *delimiters.as_bytes() {
            [] => Separator::Nothing,
            [byte] => Separator::Byte(byte),
            _ => Separator::AnyCharacter,
        };
        Self { delimiters, keeps_empty: keeps_empty == Some(true), separator }
    }

    /// With `is_whole`, the delimiters are one text.
    pub fn whole(self, is_whole: bool) -> Self {
        match self.separator {
            Separator::AnyCharacter if is_whole => Self { separator: Separator::WholeText, ..self },
            _ => self,
        }
    }

    /// Without delimiters, the list is one item.
    pub fn unsplit_if_empty(self) -> Self {
        if self.delimiters.is_empty() { Self { separator: Separator::AnyCharacter, ..self } } else { self }
    }

    pub fn comma_if_empty(self) -> Self {
        if self.delimiters.is_empty() { Self::new(&None, Some(self.keeps_empty)) } else { self }
    }

    pub fn first_delimiter(self) -> &'a str {
        &self.delimiters[..self.delimiters.chars().next().map_or(0, char::len_utf8)]
    }

    #[inline]
    pub fn delimits(self, character: char) -> bool {
        match self.separator {
            Separator::Byte(byte) => character == char::from(byte),
            _ => self.delimiters.chars().any(|it| it == character),
        }
    }

    /// Where the next delimiter is. `is_first` says that `rest` is the whole list.
    #[inline]
    fn next_delimiter(self, rest: &str, is_first: bool) -> Option<Range<usize>> {
        /// Most items end sooner than a vector search starts.
        const SHORT: usize = 16;
        match self.separator {
            Separator::Byte(byte) => {
                let (near, far) = rest.as_bytes().split_at(rest.len().min(SHORT));
                let found = near.iter().position(|&it| it == byte);
                found.or_else(|| Some(SHORT + memchr::memchr(byte, far)?)).map(|at| at..at + 1)
            }
            Separator::AnyCharacter => {
                rest.char_indices().find(|&(_, it)| self.delimits(it)).map(|(at, it)| at..at + it.len_utf8())
            }
            Separator::WholeText => rest.find(self.delimiters).map(|at| at..at + self.delimiters.len()),
            Separator::Nothing if is_first => Some(0..0),
            Separator::Nothing => rest.chars().next().map(|it| it.len_utf8()..it.len_utf8()),
        }
    }

    /// Each item's bytes. An empty list has no items.
    #[inline]
    pub fn spans(self, list: &'a str) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let (mut next, mut is_first) = ((!list.is_empty()).then_some(0), true);
        std::iter::from_fn(move || {
            loop {
                let start = next?;
                let delimiter = self.next_delimiter(&list[start..], std::mem::take(&mut is_first));
                next = delimiter.as_ref().map(|it| start + it.end);
                let end = delimiter.map_or(list.len(), |it| start + it.start);
                if self.keeps_empty || start < end {
                    return Some(start..end);
                }
            }
        })
    }

    #[inline]
    pub fn items(self, list: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        self.spans(list).map(move |span| &list[span])
    }

    /// Positions count from 1.
    pub fn span_at(self, list: &'a str, position: i64) -> Option<Range<usize>> {
        self.spans(list).nth(usize::try_from(position).ok()?.checked_sub(1)?)
    }
}
