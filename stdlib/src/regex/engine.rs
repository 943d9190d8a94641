//! Runs a translated pattern on the cheapest matcher that can.

use super::translate::Translation;
use super::{Groups, Subject};
use crate::prelude::*;
use crate::strings::{append, build};
use regex_automata::util::captures::Captures;
use regex_automata::{Input, meta};
use regex_syntax::hir::{Class, Hir, HirKind};
use std::cell::RefCell;
use std::ops::Range;

/// A few seconds of work. Each starting position that fails counts as one.
const BACKTRACK_LIMIT: usize = 100_000_000;

pub struct Engine {
    matcher: Matcher,
    pub group_count: usize,
    pub names: Vec<(String, usize)>,
}

enum Matcher {
    Run(Run),
    Automaton(meta::Regex, Box<RefCell<(meta::Cache, Captures)>>),
    Backtracker(fancy_regex::Regex),
}

/// One class, once or repeated, over ASCII text: `\s+` or `[^a-z]`, the commonest patterns of all.
pub struct Run {
    members: [bool; 128],
    longest: usize,
}

impl Run {
    fn of(pattern: &Hir) -> Option<Self> {
        let (class, longest) = match pattern.kind() {
            HirKind::Repetition(it) if it.min == 1 && it.greedy => (&*it.sub, it.max.unwrap_or(u32::MAX)),
            _ => (pattern, 1),
        };
        let mut members = [false; 128];
        let mut add = |first: usize, last: usize| {
            members.iter_mut().take(last + 1).skip(first).for_each(|it| *it = true)
        };
        match class.kind() {
            HirKind::Class(Class::Bytes(it)) => {
                it.iter().for_each(|it| add(it.start().into(), it.end().into()))
            }
            HirKind::Literal(it) if it.0.len() == 1 => add(it.0[0].into(), it.0[0].into()),
            _ => return None,
        }
        Some(Self { members, longest: longest as usize })
    }

    #[inline]
    fn find(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let is_member = |byte: &u8| self.members[usize::from(byte & 0x7F)];
        let start = from + text[from..].iter().position(is_member)?;
        Some(start..start + text[start..].iter().take(self.longest).take_while(|it| is_member(it)).count())
    }

    pub fn replace_all(&self, text: &Str, replacement: &str) -> Result<Str> {
        let Some(mut found) = self.find(text.as_bytes(), 0) else { return Ok(text.clone()) };
        build(|result| {
            let mut done = 0;
            loop {
                append(result, &text[done..found.start])?;
                append(result, replacement)?;
                done = found.end;
                match self.find(text.as_bytes(), done) {
                    Some(next) => found = next,
                    None => return append(result, &text[done..]),
                }
            }
        })
    }
}

fn automaton(pattern: &str, is_bytewise: bool) -> Result<Matcher, String> {
    let mut parser = regex_syntax::ParserBuilder::new().unicode(!is_bytewise).utf8(!is_bytewise).build();
    let tree = parser.parse(pattern).map_err(|error| match error {
        regex_syntax::Error::Parse(error) => error.kind().to_string(),
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        other => other.to_string(),
    })?;
    if let Some(run) = Run::of(&tree).filter(|_| is_bytewise) {
        return Ok(Matcher::Run(run));
    }
    let config = meta::Config::new().dfa(false).utf8_empty(!is_bytewise).pool_capacity(1);
    let regex =
        meta::Builder::new().configure(config).build_from_hir(&tree).map_err(|_| "it is too large")?;
    let scratch = Box::new(RefCell::new((regex.create_cache(), regex.create_captures())));
    Ok(Matcher::Automaton(regex, scratch))
}

fn backtracker(pattern: &str, is_bytewise: bool) -> Result<Matcher, String> {
    let mode = if is_bytewise { fancy_regex::BytesMode::Ascii } else { fancy_regex::BytesMode::Unicode };
    let mut builder = fancy_regex::RegexBuilder::new(pattern);
    let regex = builder.bytes_mode(mode).backtrack_limit(BACKTRACK_LIMIT).seek(true).build();
    regex.map(Matcher::Backtracker).map_err(|error| error.to_string())
}

#[cold]
fn gave_up(_: fancy_regex::Error) -> Error {
    Error::limit("a regular expression needs too much backtracking")
}

impl Engine {
    pub fn new(translation: Translation, subject: Subject) -> Result<Self, String> {
        let Translation { pattern, backtracks, needs_unicode, group_count, names } = translation;
        let is_bytewise = subject.is_ascii && !needs_unicode;
        let matcher =
            if backtracks { backtracker(&pattern, is_bytewise) } else { automaton(&pattern, is_bytewise) };
        Ok(Self { matcher: matcher?, group_count, names })
    }

    pub fn as_run(&self) -> Option<&Run> {
        if let Matcher::Run(run) = &self.matcher { Some(run) } else { None }
    }

    #[inline]
    pub fn find(&self, text: &str, from: usize) -> Result<Option<Range<usize>>> {
        Ok(match &self.matcher {
            Matcher::Run(run) => run.find(text.as_bytes(), from),
            Matcher::Automaton(regex, scratch) => regex
                .search_with(&mut scratch.borrow_mut().0, &Input::new(text).range(from..))
                .map(|it| it.range()),
            Matcher::Backtracker(regex) => {
                regex.find_from_pos(text, from).map_err(gave_up)?.map(|it| it.range())
            }
        })
    }

    pub fn groups(&self, text: &str, from: usize) -> Result<Option<Groups>> {
        let numbers = 0..=self.group_count;
        Ok(match &self.matcher {
            Matcher::Run(run) => {
                run.find(text.as_bytes(), from).map(|found| smallvec::smallvec![Some(found)])
            }
            Matcher::Automaton(regex, scratch) => {
                let (cache, groups) = &mut *scratch.borrow_mut();
                regex.search_captures_with(cache, &Input::new(text).range(from..), groups);
                groups
                    .is_match()
                    .then(|| numbers.map(|number| groups.get_group(number).map(|it| it.range())).collect())
            }
            Matcher::Backtracker(regex) => {
                let groups = regex.captures_from_pos(text, from).map_err(gave_up)?;
                groups.map(|groups| numbers.map(|number| groups.get(number).map(|it| it.range())).collect())
            }
        })
    }
}
