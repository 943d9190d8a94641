//! Puts the grammar's error rules into a CFML programmer's words.

use super::MAX_NESTING;
use super::tree::{Input, Rule};
use crate::source::{CompileError, Pos};

pub fn too_deep(pos: Pos) -> CompileError {
    CompileError::new(format!("this code is nested more than {MAX_NESTING} levels deep"), pos)
}

pub fn unexpected(at: Input) -> CompileError {
    CompileError::new(format!("did not expect {} here", found(at)), at.pos)
}

/// Whether a pair of this rule, starting at `at`, marks a mistake.
pub fn is_error(rule: Rule, text: &str, at: usize) -> bool {
    match rule {
        Rule::no_semicolon => !may_omit_semicolon(text, at),
        Rule::unclosed
        | Rule::unclosed_comment
        | Rule::unclosed_tag
        | Rule::expected_value
        | Rule::expected_name
        | Rule::expected_colon
        | Rule::expected_paren
        | Rule::expected_brace
        | Rule::expected_semicolon
        | Rule::expected_statement
        | Rule::expected_while
        | Rule::expected_catch
        | Rule::expected_end => true,
        _ => false,
    }
}

fn may_omit_semicolon(text: &str, at: usize) -> bool {
    let before = text[..at].trim_end_matches([' ', '\t']);
    let after = Input { text: &text[at..], pos: 0 };
    ["\n", "\r", "}", "*/", "--->"].iter().any(|end| before.ends_with(end))
        || after.text.starts_with('}')
        || is_script_end(after)
}

pub fn is_script_end(at: Input) -> bool {
    at.text.is_empty() || at.starts_with("</cfscript")
}

/// `around` holds the rules that enclose the mistake and where each starts, outermost first.
pub fn describe(rule: Rule, input: Input, at: usize, around: &[(Rule, usize)]) -> CompileError {
    let here = input.skip(at);
    let (parent, parent_start) = around.last().copied().unwrap_or((rule, at));
    let opening = input.skip(parent_start);
    if let Some(error) = stray_hash(input, at, around) {
        return error;
    }
    let wanted = match rule {
        Rule::unclosed => return unclosed(parent, opening, here),
        Rule::unclosed_comment => return unclosed_comment(opening.pos, around),
        Rule::unclosed_tag => {
            return expected("`>` to end the tag", here).with_note("the tag starts here", opening.pos);
        }
        Rule::expected_colon if parent == Rule::then_branch => {
            return expected("`:` and a second value", here).with_note("to go with this `?`", opening.pos);
        }
        Rule::expected_while => {
            return expected("`while (...)`", here).with_note("to end this `do`", opening.pos);
        }
        Rule::expected_catch => {
            return expected("`catch` or `finally`", here).with_note("to go with this `try`", opening.pos);
        }
        Rule::expected_colon => "`:` after the case's value",
        Rule::expected_value => "a value",
        Rule::expected_name => "a name",
        Rule::expected_paren => "`(`",
        Rule::expected_brace => "`{`",
        Rule::expected_semicolon => "`;` between the three parts of `for (...)`",
        Rule::expected_statement if here.text.starts_with(['}', ')', ']']) && around.len() == 1 => {
            return CompileError::new(format!("this {} has nothing to close", found(here)), here.pos);
        }
        Rule::expected_statement => "a statement",
        Rule::no_semicolon if here.starts_with(":") && input.text[..at].ends_with(')') => {
            return CompileError::new("function listeners (`call():listener`) are not supported", here.pos);
        }
        Rule::no_semicolon => "`;` or a new line after the statement",
        _ => "the end of the expression",
    };
    expected(wanted, here)
}

/// A `#` meant as text starts an expression, which then goes wrong in any number of ways.
fn stray_hash(input: Input, at: usize, around: &[(Rule, usize)]) -> Option<CompileError> {
    let depth = around.iter().position(|&(rule, _)| rule == Rule::interpolation)?;
    let start = around[depth].1;
    let (inside, after) = (&input.text[start + 1..at], &input.text[at..]);
    let closes_on_line = after.split(['\n', '\r']).next().is_some_and(|line| line.contains('#'));
    let is_innermost = depth + 1 == around.len();
    (is_innermost || !closes_on_line && !inside.contains('(')).then(|| {
        let message = "this `#` starts an expression that is never closed; write `##` for a plain `#`";
        CompileError::new(message, input.skip(start).pos)
            .with_note("the expression stops making sense here", input.skip(at).pos)
    })
}

fn unclosed_comment(inside: Pos, around: &[(Rule, usize)]) -> CompileError {
    let Some(outermost) = around.iter().position(|&(rule, _)| rule == Rule::tag_comment) else {
        return CompileError::new("this comment is never closed with `*/`", inside - "/*".len() as Pos);
    };
    let nested = around[around.len() - 1].1 - around[outermost].1;
    CompileError::new("this comment is never closed with `--->`", inside - (nested + "<!---".len()) as Pos)
}

fn unclosed(parent: Rule, opening: Input, here: Input) -> CompileError {
    if parent == Rule::island {
        return CompileError::new("this tag island is never closed with three backticks", opening.pos);
    }
    let open = opening.text.get(..1).unwrap_or_default();
    let close = match open {
        "(" => ")",
        "[" => "]",
        "{" => "}",
        same => same,
    };
    if parent == Rule::string {
        return CompileError::new(format!("this string is never closed with `{close}`"), opening.pos);
    }
    if is_script_end(here) {
        return CompileError::new(format!("this `{open}` is never closed with `{close}`"), opening.pos);
    }
    let wanted = match parent {
        Rule::block => "a statement or `}`".to_owned(),
        Rule::switch_body => "`case`, `default` or `}`".to_owned(),
        Rule::arguments
        | Rule::parameters
        | Rule::list
        | Rule::struct_literal
        | Rule::case_sensitive_list
        | Rule::case_sensitive_struct => format!("`,` or `{close}`"),
        _ => format!("`{close}`"),
    };
    expected(&wanted, here).with_note(format!("this `{open}` is still open"), opening.pos)
}

fn expected(wanted: &str, here: Input) -> CompileError {
    CompileError::new(format!("expected {wanted}, but found {}", found(here)), here.pos)
}

/// Names the token at `at`.
fn found(at: Input) -> String {
    const LONGEST_WORD: usize = 40;
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    match at.text.chars().next() {
        None => "the end of the code".to_owned(),
        Some(_) if is_script_end(at) => "`</cfscript>`".to_owned(),
        Some('"' | '\'') => "a string".to_owned(),
        Some(c @ ('‘' | '’' | '“' | '”')) => format!("the curly quote `{c}`"),
        Some(c) if is_word(c) => {
            format!(
                "`{}`",
                at.text.chars().take_while(|&c| is_word(c)).take(LONGEST_WORD).collect::<String>()
            )
        }
        Some(c) if c.is_ascii_graphic() => format!("`{c}`"),
        Some(c) => format!("the character U+{:04X}", c as u32),
    }
}
