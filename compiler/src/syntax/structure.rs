//! Pairs start tags with end tags, and builds the statements that span several tags.

use super::script::{Statements, add_case};
use super::tag::{allow_only, constant, find, find_constant, require};
use super::tag_table::{self, Body};
use super::{Builder, List, MAX_NESTING, Parsed, errors, string};
use crate::ast::{
    Annotations, Attribute, Block, Case, Catch, Component, Expr, ExprKind, Function, FunctionForm, Modifiers,
    Name, Parameter, Property, Stmt, StmtKind, TagName,
};
use crate::source::{CompileError, Pos};

pub struct StartTag<'a> {
    pub written: &'a str,
    pub name: TagName<'a>,
    pub takes: Body,
    pub attributes: &'a [Attribute<'a>],
    /// The condition of `cfif` and `cfelseif`.
    pub test: Option<Expr<'a>>,
    pub pos: Pos,
}

impl<'a> StartTag<'a> {
    fn builtin(&self) -> &'a str {
        if let TagName::Builtin(name) = self.name { name } else { "" }
    }

    pub fn never_closed(&self) -> CompileError {
        CompileError::new(format!("this `<{0}>` is never closed with `</{0}>`", self.written), self.pos)
    }

    fn required(&self, attribute: &str) -> Parsed<Expr<'a>> {
        require(self.attributes, attribute, self.builtin(), self.pos)
    }

    fn evaluates_text(&self) -> bool {
        match self.builtin() {
            "output" | "query" | "mail" => true,
            "function" | "component" => {
                find(self.attributes, "output").is_some_and(|value| match value.kind {
                    ExprKind::String(text) => {
                        ["true", "yes", "1"].iter().any(|yes| text.trim().eq_ignore_ascii_case(yes))
                    }
                    kind => matches!(kind, ExprKind::Bool(true)),
                })
            }
            _ => false,
        }
    }
}

/// What an open tag has gathered from the tags that belong to it.
enum Parts<'a> {
    None,
    /// The finished arms, and the condition of the one being read: none after `cfelse`.
    If(List<'a, (Expr<'a>, Block<'a>)>, Option<Expr<'a>>),
    Switch(List<'a, Case<'a>>),
    Try(List<'a, Catch<'a>>, Option<Block<'a>>),
    /// The parameters, and how many statements stand before the last of them.
    Function(List<'a, Parameter<'a>>, usize),
    /// The properties of the component around this one.
    Component(Option<List<'a, Property<'a>>>),
}

struct OpenTag<'a> {
    tag: StartTag<'a>,
    parts: Parts<'a>,
    /// Where its body starts among the statements.
    start: usize,
    /// How deep the closed tags inside it nest.
    height: usize,
    was_in_output: bool,
}

/// The open tags, with all their bodies in one list. A tag whose end tag is optional is written to the
/// list at once without a body, and replaced if its end tag comes.
pub struct Nesting<'o, 'a> {
    pub out: &'o mut Statements<'a>,
    open: Vec<OpenTag<'a>>,
}

impl<'o, 'a> Nesting<'o, 'a> {
    pub fn new(out: &'o mut Statements<'a>) -> Self {
        Self { out, open: Vec::new() }
    }
}

impl<'a> Builder<'a> {
    pub(super) fn open(
        &mut self,
        tag: StartTag<'a>,
        is_closed: bool,
        nesting: &mut Nesting<'_, 'a>,
    ) -> Parsed<()> {
        let parts = match tag.builtin() {
            "else" | "elseif" => return self.next_arm(&tag, nesting),
            "argument" => return self.argument(&tag, nesting),
            "script" => return Ok(()),
            "if" => Parts::If(self.list(), tag.test),
            "switch" => Parts::Switch(self.list()),
            "try" => Parts::Try(self.list(), None),
            "function" => Parts::Function(self.list(), 0),
            "component" | "interface" => Parts::Component(self.properties.replace(self.list())),
            _ => Parts::None,
        };
        if tag.takes != Body::Required {
            self.tag(tag.name, tag.attributes, None, tag.pos, nesting.out)?;
        }
        if tag.takes == Body::Never {
            return Ok(());
        }
        let (was_in_output, pos) = (self.in_output, tag.pos);
        self.in_output |= tag.evaluates_text();
        nesting.open.push(OpenTag { tag, parts, start: nesting.out.len(), height: 0, was_in_output });
        if is_closed { self.close_innermost(pos, nesting) } else { Ok(()) }
    }

    /// Gives up on the end tags of the innermost tags that need none, until one is `wanted`.
    fn settle<'n>(&mut self, nesting: &'n mut Nesting<'_, 'a>, wanted: &str) -> Option<&'n mut OpenTag<'a>> {
        let is_passed = |open: &mut OpenTag| {
            open.tag.takes == Body::Optional && !open.tag.written.eq_ignore_ascii_case(wanted)
        };
        while let Some(passed) = nesting.open.pop_if(is_passed) {
            self.in_output = passed.was_in_output;
            if let Some(parent) = nesting.open.last_mut() {
                parent.height = parent.height.max(passed.height);
            }
        }
        nesting.open.last_mut()
    }

    pub(super) fn close_all(&mut self, nesting: &mut Nesting<'_, 'a>) -> Parsed<()> {
        self.settle(nesting, "").map_or(Ok(()), |open| Err(open.tag.never_closed()))
    }

    pub(super) fn close(&mut self, written: &str, pos: Pos, nesting: &mut Nesting<'_, 'a>) -> Parsed<()> {
        let is_named = |open: &OpenTag| open.tag.written.eq_ignore_ascii_case(written);
        if self.settle(nesting, written).is_some_and(|open| is_named(open)) {
            return self.close_innermost(pos, nesting);
        }
        let takes = tag_table::without_prefix(written).and_then(tag_table::builtin).map(|(_, takes)| takes);
        Err(match nesting.open.last() {
            Some(inner) if nesting.open.iter().any(is_named) => {
                inner.tag.never_closed().with_note(format!("it must end before this `</{written}>`"), pos)
            }
            _ if takes == Some(Body::Never) => {
                CompileError::new(format!("`<{written}>` takes no end tag"), pos)
            }
            _ => CompileError::new(format!("this `</{written}>` has no `<{written}>` to close"), pos),
        })
    }

    fn take_body(&self, out: &mut Statements<'a>, start: usize) -> Block<'a> {
        let body = self.arena.alloc_slice_copy(&out[start..]);
        out.truncate(start);
        body
    }

    fn close_innermost(&mut self, end: Pos, nesting: &mut Nesting<'_, 'a>) -> Parsed<()> {
        let Some(OpenTag { tag, parts, start, height, was_in_output }) = nesting.open.pop() else {
            return Ok(());
        };
        if height >= MAX_NESTING {
            return Err(errors::too_deep(tag.pos));
        }
        if let Some(parent) = nesting.open.last_mut() {
            parent.height = parent.height.max(height + 1);
        }
        self.in_output = was_in_output;
        let body = self.take_body(nesting.out, start);
        let kind = match parts {
            Parts::If(mut arms, test) => {
                arms.extend(test.map(|test| (test, body)));
                StmtKind::If { arms: arms.into_bump_slice(), otherwise: test.is_none().then_some(body) }
            }
            Parts::Switch(cases) => {
                if let Some(stray) = body
                    .iter()
                    .find(|statement| !matches!(statement.kind, StmtKind::Text { .. } | StmtKind::Echo(_)))
                {
                    let message =
                        "only `<cfcase>` and `<cfdefaultcase>` can stand directly inside `<cfswitch>`";
                    return Err(CompileError::new(message, stray.pos));
                }
                allow_only(tag.attributes, &["expression"], "switch")?;
                StmtKind::Switch {
                    subject: tag.required("expression")?,
                    cases: cases.into_bump_slice(),
                    falls_through: false,
                }
            }
            Parts::Try(catches, finally) => {
                StmtKind::Try { body, catches: catches.into_bump_slice(), finally }
            }
            Parts::Function(parameters, head) => StmtKind::Function(self.alloc(Function {
                form: FunctionForm::Named(constant(tag.required("name")?, "name")?.text),
                parameters: parameters.into_bump_slice(),
                annotations: Annotations {
                    attributes: self.without(tag.attributes, &["name"]),
                    documented: &[],
                },
                modifiers: Modifiers::from_attributes(tag.attributes),
                body: Some(self.without_blank_head(body, head)),
                pos: tag.pos,
                end,
            })),
            Parts::Component(outer) => {
                let properties = std::mem::replace(&mut self.properties, outer);
                return self.declare_component(Component {
                    is_interface: tag.builtin() == "interface",
                    modifiers: Modifiers::from_attributes(tag.attributes),
                    annotations: Annotations { attributes: tag.attributes, documented: &[] },
                    properties: properties.map_or(&[], List::into_bump_slice),
                    body,
                    subs: &[],
                    pos: tag.pos,
                });
            }
            Parts::None if matches!(tag.builtin(), "case" | "defaultcase" | "catch" | "finally") => {
                return self.clause(&tag, body, nesting);
            }
            Parts::None => {
                if tag.takes == Body::Optional {
                    nesting.out.pop();
                }
                return self.tag(tag.name, tag.attributes, Some(body), tag.pos, nesting.out);
            }
        };
        nesting.out.push(Stmt { kind, pos: tag.pos });
        Ok(())
    }

    fn next_arm(&mut self, tag: &StartTag<'a>, nesting: &mut Nesting<'_, 'a>) -> Parsed<()> {
        allow_only(tag.attributes, &[], "else")?;
        self.settle(nesting, "");
        let Some(OpenTag { parts: Parts::If(arms, test), start, .. }) = nesting.open.last_mut() else {
            return Err(misplaced(tag, "cfif"));
        };
        let Some(finished) = std::mem::replace(test, tag.test) else {
            return Err(CompileError::new(format!("`<{}>` cannot follow `<cfelse>`", tag.written), tag.pos));
        };
        arms.push((finished, self.take_body(nesting.out, *start)));
        Ok(())
    }

    fn argument(&mut self, tag: &StartTag<'a>, nesting: &mut Nesting<'_, 'a>) -> Parsed<()> {
        self.settle(nesting, "");
        let Some(OpenTag { parts: Parts::Function(parameters, head), start, .. }) = nesting.open.last_mut()
        else {
            return Err(misplaced(tag, "cffunction"));
        };
        *head = nesting.out.len() - *start;
        parameters.push(Parameter {
            name: constant(tag.required("name")?, "name")?,
            default: find(tag.attributes, "default"),
            is_rest: false,
            annotations: Annotations {
                attributes: self.without(tag.attributes, &["name", "default"]),
                documented: &[],
            },
        });
        Ok(())
    }

    /// The text before a function's last `cfargument` is dropped if all of it is blank.
    fn without_blank_head(&self, body: Block<'a>, head: usize) -> Block<'a> {
        let (head, rest) = body.split_at(head);
        if head.iter().filter_map(text_of).any(|text| !text.trim().is_empty()) {
            return body;
        }
        let kept = head.iter().filter(|statement| text_of(statement).is_none()).chain(rest);
        List::from_iter_in(kept.copied(), self.arena).into_bump_slice()
    }

    /// Adds a finished case, catch or finally to the tag around it.
    fn clause(&mut self, tag: &StartTag<'a>, body: Block<'a>, nesting: &mut Nesting<'_, 'a>) -> Parsed<()> {
        let (name, pos) = (tag.builtin(), tag.pos);
        match (name, self.settle(nesting, "").map(|open| &mut open.parts)) {
            ("case", Some(Parts::Switch(cases))) => cases.push(Case { values: self.case_values(tag)?, body }),
            ("defaultcase", Some(Parts::Switch(cases))) => add_case(cases, Case { values: &[], body }, pos)?,
            ("catch", Some(Parts::Try(catches, _))) => {
                allow_only(tag.attributes, &["type", "name"], name)?;
                let types = self.one(find(tag.attributes, "type").unwrap_or(string("any", pos)));
                let variable =
                    find_constant(tag.attributes, "name")?.unwrap_or(Name { text: "cfcatch", pos });
                catches.push(Catch { types, variable, body });
            }
            ("finally", Some(Parts::Try(_, finally))) => {
                if finally.replace(body).is_some() {
                    return Err(CompileError::new("this `<cftry>` already has a `<cffinally>`", pos));
                }
            }
            ("case" | "defaultcase", _) => return Err(misplaced(tag, "cfswitch")),
            _ => return Err(misplaced(tag, "cftry")),
        }
        Ok(())
    }

    fn case_values(&self, tag: &StartTag<'a>) -> Parsed<&'a [Expr<'a>]> {
        allow_only(tag.attributes, &["value", "delimiters", "delimiter"], "case")?;
        let value = tag.required("value")?;
        let ExprKind::String(list) = value.kind else { return Ok(self.one(value)) };
        let delimiters =
            find_constant(tag.attributes, "delimiters")?.or(find_constant(tag.attributes, "delimiter")?);
        let delimiters = delimiters.map_or(",", |delimiters| delimiters.text);
        let items = list.split(|c| delimiters.contains(c)).map(|item| string(item, value.pos));
        Ok(List::from_iter_in(items, self.arena).into_bump_slice())
    }
}

fn text_of<'a>(statement: &Stmt<'a>) -> Option<&'a str> {
    if let StmtKind::Text { text, .. } = statement.kind { Some(text) } else { None }
}

fn misplaced(tag: &StartTag, parent: &str) -> CompileError {
    CompileError::new(format!("`<{}>` must stand directly inside `<{parent}>`", tag.written), tag.pos)
}
