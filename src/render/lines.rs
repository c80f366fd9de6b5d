//! Text as a program has it: indented, and with a number after each bound name.
//!
//! Every line of an operand is indented as the line on which that operand starts. So with the
//! template `"if ({0}) {\n  {1}\n}"`, all statements of the block are two spaces further in.

use std::ops::Range;

use crate::expr::Scopes;
use crate::grammar::{Names, words};
use crate::limits::INDENT_BYTES;
use crate::syntax::fuses;

/// The bytes of the output that indent one of its lines.
pub(crate) type Margin = Range<usize>;

pub(super) struct Lines<'a> {
    pub out: &'a mut Vec<u8>,
    /// Where the tree's text starts.
    pub start: usize,
    pub separates_tokens: bool,
    /// That of the last line.
    pub margin: Margin,
}

impl Lines<'_> {
    /// Appends text that stays as it is.
    #[inline]
    pub fn plain(&mut self, text: &[u8]) {
        self.keep_apart(text);
        self.out.extend_from_slice(text);
    }

    /// Appends text of the node `at`, which started on a line with this `margin`.
    pub fn of_node(&mut self, text: &[u8], margin: &Margin, numbers: Option<Numbers<'_>>) {
        self.keep_apart(text);
        for (line, text) in text.split(|&byte| byte == b'\n').enumerate() {
            let mut text = text;
            if line > 0 {
                self.out.push(b'\n');
                let (start, (own, rest)) = (self.out.len(), text.split_at(indentation(text)));
                self.out.extend_from_within(margin.clone());
                self.out.extend_from_slice(own);
                self.out.truncate(start + INDENT_BYTES);
                (self.margin, text) = (start..self.out.len(), rest);
            }
            match &numbers {
                Some(numbers) => numbers.write(text, self.out),
                None => self.out.extend_from_slice(text),
            }
        }
    }

    #[inline]
    fn keep_apart(&mut self, text: &[u8]) {
        if self.separates_tokens && fuses(&self.out[self.start..], text) {
            self.out.push(b' ');
        }
    }
}

/// The bindings that the text of the node `at` sees.
pub(super) struct Numbers<'a> {
    pub names: &'a Names,
    pub scopes: &'a Scopes,
    pub at: usize,
}

impl Numbers<'_> {
    fn write(&self, text: &[u8], out: &mut Vec<u8>) {
        let mut written = 0;
        for word in words(text) {
            let Some(name) = self.names.find(&text[word.clone()]) else { continue };
            if let Some(number) = self.scopes.binding(self.at, name) {
                out.extend_from_slice(&text[written..word.end]);
                self.names.write_number(name, number, out);
                written = word.end;
            }
        }
        out.extend_from_slice(&text[written..]);
    }
}

/// That of the last line of `text`.
pub(super) fn last_margin(text: &[u8]) -> Margin {
    let start = text.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
    start..start + indentation(&text[start..])
}

fn indentation(line: &[u8]) -> usize {
    line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}
