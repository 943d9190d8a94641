//! Colours script as it is typed. It is mostly unfinished, so this looks at single tokens and not the grammar.

use crate::terminal::{Ink, Painter};

pub const KEYWORDS: &str = "abort and break case catch component contains continue default do else eq false \
    finally for function gt gte if import in include is lt lte mod neq new not null or param required rethrow \
    return savecontent switch throw true try var while xor";

pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// The length and colour of the token at the start of `text`.
fn token(text: &str, first: char, follows_dot: bool) -> (usize, Option<Ink>) {
    let through =
        |start: usize, end: &str| text[start..].find(end).map_or(text.len(), |at| start + at + end.len());
    let word = &text[..text.find(|it| !is_name_character(it)).unwrap_or(text.len())];
    let is_keyword = || KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(word));
    match first {
        '/' if text.starts_with("//") => (text.find('\n').unwrap_or(text.len()), Some(Ink::Dim)),
        '/' if text.starts_with("/*") => (through(2, "*/"), Some(Ink::Dim)),
        '"' | '\'' => (through(1, &text[..1]), Some(Ink::Green)),
        '0'..='9' => (word.len(), Some(Ink::Yellow)),
        _ if word.is_empty() => (first.len_utf8(), None),
        _ if !follows_dot && is_keyword() => (word.len(), Some(Ink::Magenta)),
        _ => (word.len(), text[word.len()..].starts_with('(').then_some(Ink::Cyan)),
    }
}

pub fn highlight(painter: Painter, code: &str) -> String {
    let (mut coloured, mut rest) = (String::new(), code);
    while let Some(first) = rest.chars().next() {
        let (length, ink) = token(rest, first, coloured.ends_with('.'));
        let (text, after) = rest.split_at(length);
        coloured += &ink.map_or_else(|| text.into(), |ink| painter.paint(ink, text));
        rest = after;
    }
    coloured
}
