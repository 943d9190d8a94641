//! Text to a syntax tree, through `sqlparser`.

use super::place::{Place, error_at, unsupported};
use crate::prelude::*;
use sqlparser::ast;
use sqlparser::dialect::Dialect as SqlDialect;
use sqlparser::keywords::Keyword;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Span, Token, TokenWithSpan, Tokenizer};
use std::cell::Cell;

const MAX_BYTES: usize = 1 << 24;
/// Names, keywords, operators and brackets. Lists of values can be longer.
const MAX_WORDS: usize = 100_000;
const MAX_NESTING: usize = 200;
/// A chain such as `a OR b OR c` is a tree as deep as it is long, which is walked and dropped recursively.
const STACK_PER_WORD: usize = 4 << 10;
const STACK_AT_LEAST: usize = 256 << 10;
/// The parser backtracks, which takes exponential time on some unfinished statements.
const STEPS_PER_TOKEN: usize = 64;

/// A `?` or a `:name`. In the tree it is a placeholder whose text is its number.
pub(super) struct Placeholder {
    pub name: Option<Str>,
    pub span: Span,
}

#[derive(Debug, Default)]
struct QueryOfQueries {
    steps_left: Cell<usize>,
}

impl SqlDialect for QueryOfQueries {
    fn is_identifier_start(&self, character: char) -> bool {
        character.is_alphabetic() || character == '_'
    }

    fn is_identifier_part(&self, character: char) -> bool {
        character.is_alphanumeric() || matches!(character, '_' | '$')
    }

    fn is_delimited_identifier_start(&self, character: char) -> bool {
        matches!(character, '"' | '`' | '[')
    }

    fn supports_limit_comma(&self) -> bool {
        true
    }

    fn supports_in_empty_list(&self) -> bool {
        true
    }

    /// Only counts: `None` leaves the parsing to the parser.
    fn parse_prefix(&self, _: &mut Parser) -> Option<Result<ast::Expr, ParserError>> {
        self.steps_left.set(self.steps_left.get().saturating_sub(1));
        (self.steps_left.get() == 0).then_some(Err(ParserError::RecursionLimitExceeded))
    }
}

/// Gives `action` the tree of a `SELECT`, on a stack with room to walk it.
pub(super) fn with_tree<R>(
    text: &str,
    action: impl FnOnce(&ast::Query) -> Result<R>,
) -> Result<(R, Vec<Placeholder>)> {
    let too_long =
        || Error::limit(format!("a statement can have at most {MAX_BYTES} bytes and {MAX_WORDS} words"));
    if text.len() > MAX_BYTES {
        return Err(too_long());
    }
    let dialect = QueryOfQueries::default();
    let mut tokens = Tokenizer::new(&dialect, text)
        .tokenize_with_location()
        .map_err(|error| error_at(error.location, format!("invalid SQL: {}", error.message)))?;
    tokens.retain(|it| !matches!(it.token, Token::Whitespace(_)));
    let (mut tokens, placeholders) = number_placeholders(tokens);
    accept_cfml_spellings(&mut tokens);

    let is_value = |token: &Token| {
        matches!(
            token,
            Token::Comma | Token::Number(..) | Token::SingleQuotedString(_) | Token::Placeholder(_)
        )
    };
    let words = tokens.iter().filter(|it| !is_value(&it.token)).count();
    if words > MAX_WORDS {
        return Err(too_long());
    }
    dialect.steps_left.set((tokens.len() + 1) * STEPS_PER_TOKEN);
    let stack = STACK_AT_LEAST + words * STACK_PER_WORD;
    let result = stacker::maybe_grow(stack, stack, || action(&*parse_select(&dialect, tokens)?))?;
    Ok((result, placeholders))
}

fn parse_select(dialect: &QueryOfQueries, tokens: Vec<TokenWithSpan>) -> Result<Box<ast::Query>> {
    let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
        return Err(error_at(Place::empty(), "the SQL statement is empty"));
    };
    if first.token != Token::LParen && !is_keyword(first, Keyword::SELECT) {
        return Err(unsupported(first.span.start, format!("a statement that starts with [{}]", first.token)));
    }
    let end = last.span.end;
    let mut parser =
        Parser::new(dialect).with_recursion_limit(MAX_NESTING).with_tokens_with_locations(tokens);
    let parsed = parser.parse_query().and_then(|query| {
        while parser.consume_token(&Token::SemiColon) {}
        match parser.peek_token() {
            next if next.token == Token::EOF => Ok(query),
            next => parser.expected("the end of the statement", next),
        }
    });
    parsed.map_err(|error| syntax_error(error, end))
}

/// The parser puts the place at the end of its message, and gives none for the end of the text.
fn syntax_error(error: ParserError, end: Place) -> Error {
    let (ParserError::ParserError(text) | ParserError::TokenizerError(text)) = error else {
        return error_at(Place::empty(), "the SQL statement is nested too deeply");
    };
    let located = text.rsplit_once(" at Line: ").and_then(|(message, place)| {
        let (line, column) = place.split_once(", Column: ")?;
        Some((message, Place::new(line.parse().ok()?, column.parse().ok()?)))
    });
    let (message, place) = located.unwrap_or((&text, end));
    let message = message.replacen("Expected:", "expected", 1).replacen("found: EOF", "found the end", 1);
    error_at(place, format!("invalid SQL: {}", message.replacen("found:", "found", 1)))
}

fn is_keyword(token: &TokenWithSpan, keyword: Keyword) -> bool {
    matches!(&token.token, Token::Word(word) if word.keyword == keyword)
}

fn number_placeholders(tokens: Vec<TokenWithSpan>) -> (Vec<TokenWithSpan>, Vec<Placeholder>) {
    let (mut numbered, mut placeholders) = (Vec::with_capacity(tokens.len()), Vec::new());
    let mut tokens = tokens.into_iter().peekable();
    while let Some(mut token) = tokens.next() {
        let is_name = |next: &TokenWithSpan| {
            next.span.start == token.span.end && matches!(next.token, Token::Word(_) | Token::Number(..))
        };
        let placeholder = match &token.token {
            Token::Placeholder(text) if text == "?" => Some(Placeholder { name: None, span: token.span }),
            Token::Colon => tokens.next_if(is_name).map(|name| Placeholder {
                name: Some(name.token.to_string().into()),
                span: token.span.union(&name.span),
            }),
            _ => None,
        };
        if let Some(placeholder) = placeholder {
            token.token = Token::Placeholder(placeholders.len().to_string());
            placeholders.push(placeholder);
        }
        // The parser only takes a number or a bracket after TOP.
        if matches!(token.token, Token::Placeholder(_))
            && numbered.last().is_some_and(|it| is_keyword(it, Keyword::TOP))
        {
            numbered.extend([TokenWithSpan::wrap(Token::LParen), token, TokenWithSpan::wrap(Token::RParen)]);
        } else {
            numbered.push(token);
        }
    }
    (numbered, placeholders)
}

/// Moves `DISTINCT` before `TOP n`, and makes ordinary names of some keywords.
fn accept_cfml_spellings(tokens: &mut [TokenWithSpan]) {
    for at in 0..tokens.len() {
        let next = tokens.get(at + 1).map(|it| &it.token);
        let (is_call, is_number) = (next == Some(&Token::LParen), matches!(next, Some(Token::Number(..))));
        let Token::Word(word) = &mut tokens[at].token else { continue };
        match word.keyword {
            Keyword::TOP if is_call || is_number => {
                let after = at + if is_call { 4 } else { 2 };
                if tokens.get(after).is_some_and(|it| is_keyword(it, Keyword::DISTINCT)) {
                    tokens[at..=after].rotate_right(1);
                }
            }
            Keyword::TOP | Keyword::CONVERT | Keyword::CEIL | Keyword::FLOOR | Keyword::INTERVAL => {
                word.keyword = Keyword::NoKeyword;
            }
            _ => {}
        }
    }
}
