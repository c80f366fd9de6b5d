//! Cuts text into tokens. Templates are cut the same way, which gives the vocabulary.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::number::HOLES;
use crate::syntax::{Edge, closing_quote};

/// A word of the vocabulary, a pattern of integers, or the end of the text.
pub(in crate::parse) type Terminal = u32;

const QUOTES: [char; 3] = ['"', '\'', '`'];

/// Where one token ends and the next begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// As in C: `a<=-b` is `a`, `<=`, `-` and `b`, by the longest operator that the grammar has.
    Operators,
    /// As in Lisp and Forth: only at white space and brackets, so `1+` is not `1 +`.
    Words,
    /// As in regular expressions: after each character.
    Characters { skips_spaces: bool },
}

#[derive(Clone)]
pub(in crate::parse) struct Lexer {
    pub(super) mode: Mode,
    words: Vec<Box<str>>,
    ids: FxHashMap<Box<str>, Terminal>,
    /// For the words of one byte, which are most of any text.
    short_ids: [Option<Terminal>; 128],
    /// For each ASCII character, whether a longer word begins with it.
    starts_long_word: [bool; 128],
    /// In bytes, which bounds the search for each.
    longest_operator: usize,
    longest_string: usize,
}

impl Lexer {
    pub(super) fn new(mode: Mode) -> Self {
        Self {
            mode,
            words: Vec::new(),
            ids: FxHashMap::default(),
            short_ids: [None; 128],
            starts_long_word: [false; 128],
            longest_operator: 0,
            longest_string: 0,
        }
    }

    pub fn words(&self) -> &[Box<str>] {
        &self.words
    }

    #[inline(always)]
    pub fn word(&self, token: &str) -> Option<Terminal> {
        match *token.as_bytes() {
            [byte] => self.short_ids[usize::from(byte)],
            _ => self.ids.get(token).copied(),
        }
    }

    /// Adds the tokens of the templates' texts, each marked true if it is a leaf's.
    pub(super) fn learn<'a>(&mut self, texts: impl Iterator<Item = (&'a str, bool)>) {
        // C's leaf `++*p` has two operators in a row, but its `<<=` is one.
        let mut long_runs: Vec<&str> = Vec::new();
        for (text, is_leaf) in texts {
            let mut rest = self.skip_spaces(text);
            while !rest.is_empty() {
                let (token, after) = rest.split_at(self.length(rest, true));
                match is_leaf
                    && self.mode == Mode::Operators
                    && token.len() > 2
                    && run_class(token).is_some()
                {
                    true => long_runs.push(token),
                    false => self.add(token),
                }
                rest = self.skip_spaces(after);
            }
        }
        for run in long_runs {
            if self.tokens(run).any(|token| self.word(&run[token]).is_none()) {
                self.add(run);
            }
        }
    }

    fn add(&mut self, token: &str) {
        if self.word(token).is_none() && !token.contains(HOLES) {
            self.ids.insert(token.into(), self.words.len() as Terminal);
            match *token.as_bytes() {
                [byte] => self.short_ids[usize::from(byte)] = Some(self.words.len() as Terminal),
                [byte @ ..128, ..] => self.starts_long_word[usize::from(byte)] = true,
                _ => {}
            }
            self.words.push(token.into());
            if run_class(token).is_some() {
                self.longest_operator = self.longest_operator.max(token.len());
            } else if token.starts_with(QUOTES) {
                self.longest_string = self.longest_string.max(token.len());
            }
        }
    }

    #[inline]
    pub fn tokens(&self, text: &str) -> impl Iterator<Item = Range<usize>> {
        std::iter::successors(self.next(text, 0), |last| self.next(text, last.end))
    }

    /// The first token of `text` from the byte `from` on.
    #[inline(always)]
    pub fn next(&self, text: &str, from: usize) -> Option<Range<usize>> {
        self.next_if_plain(text.as_bytes(), from).or_else(|| self.next_in_full(text, from))
    }

    fn next_in_full(&self, text: &str, from: usize) -> Option<Range<usize>> {
        let rest = self.skip_spaces(&text[from..]);
        let start = text.len() - rest.len();
        (!rest.is_empty()).then(|| start..start + self.length(rest, false))
    }

    /// The usual cases of [`next`](Self::next), which need no decoding and no search: an ASCII word
    /// before a space or bracket, and a sign that starts no longer word.
    #[inline(always)]
    fn next_if_plain(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let start = from + usize::from(*text.get(from)? == b' ');
        let first = *text.get(start).filter(|it| it.is_ascii_graphic())?;
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let ends_word = |byte: &u8| *byte == b' ' || is_bracket(char::from(*byte));
        let length = match self.mode {
            Mode::Characters { .. } => return None,
            _ if is_bracket(first.into()) => 1,
            _ if is_word(&first) => {
                let length = text[start..].iter().take_while(|it| is_word(it)).count();
                text.get(start + length).is_none_or(ends_word).then_some(length)?
            }
            Mode::Operators if first != b'$' && !self.starts_long_word[usize::from(first)] => 1,
            _ => return None,
        };
        Some(start..start + length)
    }

    /// Whether a space is a token, which it then is even at the ends of a text.
    pub fn has_spaces(&self) -> bool {
        self.mode == Mode::Characters { skips_spaces: false } && self.word(" ").is_some()
    }

    #[inline]
    fn skip_spaces<'a>(&self, text: &'a str) -> &'a str {
        match self.mode {
            Mode::Characters { skips_spaces: false } => text,
            _ => text.trim_start(),
        }
    }

    /// Of the token that `text` starts with. In a template, any string or run of operator
    /// characters is one; elsewhere only those of the vocabulary are.
    #[inline]
    fn length(&self, text: &str, is_template: bool) -> usize {
        let first = text.chars().next().unwrap_or_default();
        let until = |ends: fn(char) -> bool| text.find(ends).unwrap_or(text.len());
        let is_known = |&length: &usize| is_template || self.ids.contains_key(&text[..length]);
        if matches!(self.mode, Mode::Characters { .. }) || is_bracket(first) {
            return first.len_utf8();
        }
        if QUOTES.contains(&first) {
            let reach = if is_template { text.len() } else { self.longest_string };
            let end =
                (0..=reach.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
            let string =
                text.get(1..end).and_then(|inside| closing_quote(inside, first)).map(|it| it + 2);
            if let Some(length) = string.filter(is_known).filter(|&it| !text[..it].contains(HOLES))
            {
                return length;
            }
        }
        match (self.mode, run_class(text)) {
            (Mode::Words, _) => until(|c| c.is_whitespace() || is_bracket(c)),
            (_, Some(class)) => {
                let reach = if is_template { text.len() } else { self.longest_operator };
                let run = text
                    .bytes()
                    .take(reach)
                    .take_while(|&it| it.is_ascii() && Edge::of(it.into()) == class)
                    .count();
                (2..=run).rev().find(is_known).unwrap_or(1)
            }
            _ => until(|c| !is_word_character(c)).max(first.len_utf8()),
        }
    }
}

#[inline]
fn is_bracket(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '{' | '}')
}

/// Operator characters make a run, and so do dots. Both are ASCII.
#[inline]
fn run_class(text: &str) -> Option<Edge> {
    let first = text.bytes().next().filter(u8::is_ascii)?;
    Some(Edge::of(first.into())).filter(|class| matches!(class, Edge::Operator | Edge::Dot))
}

#[inline]
fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || matches!(Edge::of(c), Edge::Letter) && !QUOTES.contains(&c) && !c.is_whitespace()
}

/// Whether an operand that is written between these two pieces of text is a word apart from both.
pub(super) fn sets_apart(before: &str, after: &str, is_first: bool, is_last: bool) -> bool {
    let separates = |c: char| c.is_whitespace() || is_bracket(c);
    (before.ends_with(separates) || before.is_empty() && is_first)
        && (after.starts_with(separates) || after.is_empty() && is_last)
}
