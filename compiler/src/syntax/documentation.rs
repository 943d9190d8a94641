//! Documentation comments: a hint, then `@name value` lines.

use super::{Builder, List};
use crate::ast::Parameter;

pub type Documented<'a> = List<'a, (&'a str, &'a str)>;

impl<'a> Builder<'a> {
    /// Lines that do not start with `@` are the hint, wherever they stand.
    pub(super) fn documented(&self, comment: Option<&'a str>) -> Documented<'a> {
        let mut entries = self.list();
        let mut hint = bumpalo::collections::String::new_in(self.arena);
        for line in comment.unwrap_or_default().split(['\n', '\r']) {
            let line = line.trim_start_matches(|c: char| c == '*' || c.is_whitespace());
            if let Some(entry) = line.strip_prefix('@') {
                let (name, value) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
                let value = value.trim();
                if !name.is_empty() {
                    entries.push((
                        name,
                        if value.is_empty() { crate::ast::BARE_ENTRY } else { unwrap_quotes(value) },
                    ));
                }
            } else if !line.is_empty() {
                hint.push_str(line);
                hint.push('\n');
            }
        }
        if !hint.is_empty() {
            entries.insert(0, ("hint", unwrap_quotes(hint.into_bump_str().trim())));
        }
        entries
    }

    /// Moves `@name text` and `@name.key value` from a function's entries to the parameter `name`.
    pub(super) fn document_parameter(&self, parameter: &mut Parameter<'a>, entries: &mut Documented<'a>) {
        let mut own = self.list();
        entries.retain(|&(name, value)| {
            let (owner, key) = name.split_once('.').unwrap_or((name, "hint"));
            let is_own = parameter.name.is(owner) && name != "hint";
            if is_own {
                own.push((key, value));
            }
            !is_own
        });
        parameter.annotations.documented = own.into_bump_slice();
    }
}

fn unwrap_quotes(text: &str) -> &str {
    ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}
