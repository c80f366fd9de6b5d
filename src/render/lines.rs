//! Text as a program has it: indented, and with a number after each bound name.
//!
//! Every line of an operand is indented as the line on which that operand starts. So with the
//! template `"if ({0}) {\n  {1}\n}"`, all statements of the block are two spaces further in.

use std::ops::Range;

use super::code::Code;
use crate::expr::{Expr, Scopes};
use crate::grammar::{NameId, Names, words};
use crate::limits::INDENT_BYTES;
use crate::syntax::fuses;

/// The bytes of the output that indent one of its lines.
pub(crate) type Margin = Range<usize>;

pub(super) struct Lines<'a> {
    expr: &'a Expr,
    scopes: &'a Scopes,
    /// `None` if the text is not that of a program, and so stays as it is.
    names: Option<&'a Names>,
    /// What follows each name that is bound or is an input.
    suffix: &'a str,
    separates_tokens: bool,
    out: &'a mut Vec<u8>,
    /// Where the tree's text starts.
    start: usize,
    margin: Margin,
}

impl<'a> Lines<'a> {
    pub fn new(code: &Code<'a>, scopes: &'a Scopes, out: &'a mut Vec<u8>) -> Self {
        let &Code { layout, expr, suffix, .. } = code;
        let (names, separates_tokens) = (layout.numbered_names(), layout.separates_tokens);
        let (start, margin) = (out.len(), code.margin.clone());
        Self { expr, scopes, names, suffix, separates_tokens, start, out, margin }
    }

    /// That of the last line.
    pub fn margin(&self) -> Margin {
        self.margin.clone()
    }

    /// Appends text that stays as it is.
    #[inline]
    pub fn plain(&mut self, text: &[u8]) {
        self.keep_apart(text);
        self.out.extend_from_slice(text);
    }

    /// Appends text of the node `at`, which started on a line with this `margin`.
    #[inline]
    pub fn of_node(&mut self, at: usize, text: &[u8], margin: &Margin) {
        let Some(names) = self.names else { return self.plain(text) };
        self.keep_apart(text);
        let used = self.expr.operator_at(at).names_used(self.expr.label(at).payload);
        let changes =
            |&name: &_| !self.suffix.is_empty() || self.binding(at, name, names).is_some();
        let has_changed_name = used.iter().any(changes);
        for (number, mut line) in text.split(|&byte| byte == b'\n').enumerate() {
            if number > 0 {
                let own = line.split_off(..indentation(line)).unwrap_or_default();
                self.break_line(margin, own);
            }
            match has_changed_name {
                true => self.with_numbers(at, line, names),
                false => self.out.extend_from_slice(line),
            }
        }
    }

    fn break_line(&mut self, margin: &Margin, further: &[u8]) {
        self.out.push(b'\n');
        let start = self.out.len();
        self.out.extend_from_within(margin.clone());
        self.out.extend_from_slice(further);
        self.out.truncate(start + INDENT_BYTES);
        self.margin = start..self.out.len();
    }

    fn with_numbers(&mut self, at: usize, text: &[u8], names: &Names) {
        let mut written = 0;
        for word in words(text) {
            let Some(name) = names.find(&text[word.clone()]) else { continue };
            let binding = self.binding(at, name, names);
            if binding.is_some() || names.get(name).input.is_some() {
                self.out.extend_from_slice(&text[written..word.start]);
                match binding {
                    Some((name, number)) => names.write_numbered(name, number, self.out),
                    None => self.out.extend_from_slice(&text[word.clone()]),
                }
                self.out.extend_from_slice(self.suffix.as_bytes());
                written = word.end;
            }
        }
        self.out.extend_from_slice(&text[written..]);
    }

    /// The first of `name` and its fallbacks that is bound at the node `at`, and its number.
    fn binding(&self, at: usize, name: NameId, names: &Names) -> Option<(NameId, u32)> {
        names.with_fallbacks(name).find_map(|it| Some((it, self.scopes.binding(at, it)?)))
    }

    #[inline]
    fn keep_apart(&mut self, text: &[u8]) {
        if self.separates_tokens && fuses(&self.out[self.start..], text) {
            self.out.push(b' ');
        }
    }
}

/// That of the last line of `text`.
pub(super) fn last_margin(text: &[u8]) -> Margin {
    let start = text.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
    start..start + indentation(&text[start..])
}

/// Of the code from `start` on, as a statement that is written elsewhere leaves them.
pub(super) fn drop_blank_lines(text: &mut Vec<u8>, start: usize) {
    let is_blank = |line: &&[u8]| indentation(line) == line.len();
    let code = text.split_off(start);
    let mut lines = code.split(|&byte| byte == b'\n').filter(|line| !is_blank(line));
    // The first has its margin already.
    text.extend_from_slice(lines.next().map_or(&[], |line| &line[indentation(line)..]));
    lines.for_each(|line| text.extend([b'\n'].iter().chain(line)));
}

fn indentation(line: &[u8]) -> usize {
    line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}
