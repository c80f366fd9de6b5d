//! Text to a TOML table, with a cure for the usual slips.

use std::ops::Range;

use toml::de::DeTable;

use crate::grammar::{GrammarError, GrammarErrorKind};

pub(super) fn parse(text: &str) -> Result<DeTable<'_>, GrammarError> {
    DeTable::parse(text).map(toml::Spanned::into_inner).map_err(|cause| {
        let error = GrammarError::new(GrammarErrorKind::Syntax, cause.message().trim());
        match cause.span() {
            Some(span) => explain(error.at(span.clone()), text, span),
            None => error,
        }
    })
}

fn explain(error: GrammarError, text: &str, span: Range<usize>) -> GrammarError {
    let before = text.get(..span.start).unwrap_or_default();
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();

    if error.message().contains("duplicate key") {
        let key = text.get(span).unwrap_or_default();
        let error = error.with_help(
            "a key stands once; for two operators with one symbol, name them apart and set \
             `symbol`: neg = { arity = 1, symbol = \"-\" }",
        );
        return match earlier_key(&text[..line_start], key) {
            Some(first) => error.clashing_with(first),
            None => error,
        };
    }
    if line.starts_with("```") {
        return error.with_help("this is a Markdown fence; remove it and the one at the end");
    }
    if line.contains(['“', '”', '„', '‘', '’']) {
        return error.with_help("these are curly quotes; TOML needs straight ones (\")");
    }
    if let Some(space) = line.chars().find(|c| !c.is_ascii() && is_invisible(*c)) {
        let code = u32::from(space);
        return error.with_help(format!("the line has an invisible U+{code:04X}; remove it"));
    }
    if let Some(key) = unquoted_key(line) {
        return error.with_help(format!("put the name in quotes: {key:?} = ..."));
    }
    if error.message().contains("escape") {
        return error.with_help("text with a backslash goes in single quotes: '\\d'");
    }
    error
}

fn is_invisible(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// Whether a key may have this byte without quotes.
pub(super) fn is_bare_key_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_-".contains(&byte)
}

/// The line's key, if it is not in quotes and needs to be.
fn unquoted_key(line: &str) -> Option<&str> {
    let (key, _) = line.split_once(" = ").or_else(|| line.rsplit_once('='))?;
    let key = key.trim();
    let is_bare = key.bytes().all(is_bare_key_byte);
    (!is_bare && !key.contains(['"', '\'', '=']) || key.len() <= 3 && key.ends_with('='))
        .then_some(key)
}

/// The last line of `text` that sets `key`.
fn earlier_key(text: &str, key: &str) -> Option<Range<usize>> {
    let sets_key = |&(at, _): &(usize, &str)| {
        text[..at].ends_with('\n') && text[at + key.len()..].trim_start().starts_with('=')
    };
    text.rmatch_indices(key).find(sets_key).map(|(at, _)| at..at + key.len())
}
