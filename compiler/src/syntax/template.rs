//! Templates: finds the tags, comments and `#...#` in text, and hands each to the grammar.

use super::script::Statements;
use super::structure::{Nesting, StartTag};
use super::tag::{attribute, flag};
use super::tag_table::{self, Body};
use super::tree::{Input, Node, Rule};
use super::{Builder, Parsed, string};
use crate::ast::{Stmt, StmtKind, TagName};
use crate::source::CompileError;

/// What ends a run of text.
enum Markup {
    Comment,
    Hash,
    StartTag,
    EndTag,
}

impl<'a> Builder<'a> {
    pub(super) fn template(&mut self, mut input: Input<'a>, out: &mut Statements<'a>) -> Parsed<()> {
        let mut nesting = Nesting::new(out);
        loop {
            let (length, markup) = self.next_markup(input);
            if length > 0 {
                let text = &input.text[..length];
                let text = if self.in_output { self.undouble(text, b'#', b'#') } else { text };
                let text =
                    if self.in_island { self.arena.alloc_str(&text.replace("``````", "```")) } else { text };
                let kind = StmtKind::Text { text, in_output: self.in_output };
                nesting.out.push(Stmt { kind, pos: input.pos });
                input = input.skip(length);
            }
            input = match markup {
                None => return self.close_all(&mut nesting),
                Some(Markup::Comment) => self.run(Rule::lone_comment, input)?.rest(),
                Some(Markup::StartTag) => self.start_tag(input, &mut nesting)?,
                Some(Markup::EndTag) => {
                    let tree = self.run(Rule::end_tag, input)?;
                    self.close(tree.root().child().text(), input.pos, &mut nesting)?;
                    tree.rest()
                }
                Some(Markup::Hash) => {
                    let tree = self.run(Rule::interpolation, input)?;
                    let kind = StmtKind::Echo(self.expression(tree.root().child())?);
                    nesting.out.push(Stmt { kind, pos: input.pos });
                    tree.rest()
                }
            };
        }
    }

    /// Tags between backticks in script.
    pub(super) fn island(&mut self, input: Input<'a>, out: &mut Statements<'a>) -> Parsed<()> {
        let was_in_island = std::mem::replace(&mut self.in_island, true);
        self.nested(input.pos, |builder| builder.template(input, out))?;
        self.in_island = was_in_island;
        Ok(())
    }

    /// The length of the text that `input` starts with, and what follows it.
    fn next_markup(&self, input: Input<'a>) -> (usize, Option<Markup>) {
        let bytes = input.text.as_bytes();
        let hash = if self.in_output { b'#' } else { b'<' };
        let mut from = 0;
        while let Some(offset) = memchr::memchr2(b'<', hash, &bytes[from..]) {
            let at = from + offset;
            let markup = match &bytes[at..] {
                [b'#', b'#', ..] => {
                    from = at + 2;
                    continue;
                }
                [b'#', ..] => Markup::Hash,
                rest if rest.starts_with(b"<!---") => Markup::Comment,
                [_, b'/', ..] if self.starts_tag_name(input.skip(at + 2)) => Markup::EndTag,
                _ if self.starts_tag_name(input.skip(at + 1)) => Markup::StartTag,
                _ => {
                    from = at + 1;
                    continue;
                }
            };
            return (at, Some(markup));
        }
        (bytes.len(), None)
    }

    fn starts_tag_name(&self, input: Input<'a>) -> bool {
        let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'_';
        input.starts_with("cf") && input.text.as_bytes().get(2).is_some_and(is_letter)
            || self.library_tag(input).is_some()
    }

    /// Splits `prefix:name` into what follows the colon and the prefix's folder.
    fn library_tag(&self, input: Input<'a>) -> Option<(&'a str, &'a str)> {
        self.libraries.iter().rev().find_map(|&(prefix, folder)| {
            let name = input.starts_with(prefix).then(|| input.text[prefix.len()..].strip_prefix(':'))??;
            name.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_').then_some((name, folder))
        })
    }

    fn resolve_tag(&self, written: Node<'_, 'a>) -> (TagName<'a>, Body) {
        if let Some((name, folder)) = self.library_tag(written.input()) {
            return (TagName::Custom { name, library: Some(folder) }, Body::Optional);
        }
        let name = tag_table::without_prefix(written.text()).unwrap_or(written.text());
        tag_table::custom(name).unwrap_or_else(|| {
            let unknown = || (&*self.arena.alloc_str(&name.to_ascii_lowercase()), Body::Optional);
            let (name, body) = tag_table::builtin(name).unwrap_or_else(unknown);
            (TagName::Builtin(name), body)
        })
    }

    fn start_tag(&mut self, input: Input<'a>, nesting: &mut Nesting<'_, 'a>) -> Parsed<Input<'a>> {
        let tree = self.run(Rule::start_tag, input)?;
        let mut parts = tree.root().children();
        let written = parts.required();
        let (name, takes) = self.resolve_tag(written);
        let builtin = if let TagName::Builtin(name) = name { name } else { "" };
        let code = parts.next_if(Rule::tag_expression);
        let pos = input.pos;
        let mut tag = StartTag { written: written.text(), name, takes, attributes: &[], test: None, pos };
        match (builtin, code) {
            ("set", Some(code)) => self.modified(&mut code.children(), nesting.out)?,
            (_, Some(code)) if code.child().rule() == Rule::modifier => {
                return Err(CompileError::new("only `cfset` takes a modifier such as `static`", code.pos()));
            }
            ("return", code) => {
                let value = code.map(|code| self.expression(code)).transpose()?;
                nesting.out.push(Stmt { kind: StmtKind::Return(value), pos });
            }
            ("set" | "if" | "elseif", None) => {
                return Err(CompileError::new(format!("`<{}>` needs an expression", tag.written), pos));
            }
            _ => {
                tag.test = code.map(|code| self.expression(code)).transpose()?;
                let is_declaration =
                    matches!(builtin, "component" | "interface" | "function" | "argument" | "property");
                let mut attributes = self.list();
                if builtin == "while" {
                    attributes.extend(tag.test.map(|test| attribute("condition", test)));
                }
                let mut is_closed = false;
                for part in parts {
                    match part.rule() {
                        Rule::self_closing => is_closed = true,
                        Rule::string => attributes
                            .push(attribute(tag_table::shorthand_attribute(name), self.primary(part)?)),
                        _ => {
                            let (name, value) = self.written_attribute(part)?;
                            attributes
                                .push(flag(name, value.or(is_declaration.then(|| string("", name.pos)))));
                        }
                    }
                }
                tag.attributes = attributes.into_bump_slice();
                if builtin == "script" && !is_closed {
                    return self.script_block(tree.rest(), &tag, nesting.out);
                }
                self.open(tag, is_closed, nesting)?;
            }
        }
        Ok(tree.rest())
    }

    fn script_block(
        &mut self,
        input: Input<'a>,
        tag: &StartTag<'a>,
        out: &mut Statements<'a>,
    ) -> Parsed<Input<'a>> {
        let end = self.script(input, out)?;
        if end.text.is_empty() {
            return Err(tag.never_closed());
        }
        Ok(self.run(Rule::end_tag, end)?.rest())
    }
}
