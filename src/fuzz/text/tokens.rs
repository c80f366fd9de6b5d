//! Changes to the tokens of any text: near misses, and moves that need no grammar.

use std::ops::Range;

use crate::random::Stream;
use crate::syntax::{Edge, fuses};

#[derive(Clone, Copy, Debug)]
pub(super) enum NearMiss {
    /// `f(a, b)` to `f(a b)`, or to `f(a)`
    Drop,
    /// `f(a, b)` to `f(a, -b)`, or to `f(a,, b)`
    Insert,
    /// `f(a, b)` to `g(a, b)`: a word for a word, or a sign for a sign.
    Replace,
    /// `f(a, b)` to `f(a b,)`
    Swap,
    /// `f(a, b)` to `f(a, b, b, b)`, or to `f(f(f(a, b)`
    Repeat,
    /// `f(a, b)` to `f(a,`
    Truncate,
}

/// A text, cut into tokens. A change is `None` if it finds no place in it.
pub(super) struct Tokens<'a> {
    pub text: &'a [u8],
    pub spans: Vec<Range<usize>>,
    /// Whether two words, or two signs, need a space between them.
    pub separates: bool,
}

impl Tokens<'_> {
    /// `words` are the grammar's own.
    pub fn apply(&self, miss: NearMiss, words: &[Vec<u8>], stream: &mut Stream) -> Option<Vec<u8>> {
        match miss {
            NearMiss::Drop => Some(self.with(self.run(stream)?, b"")),
            NearMiss::Insert => Some(self.insert(stream.any(words.iter())?, stream)),
            NearMiss::Replace => self.replace(stream.any(words.iter())?, stream),
            NearMiss::Swap => {
                let first = stream.index(self.spans.len().saturating_sub(1));
                let (one, other) = (self.spans.get(first)?, self.spans.get(first + 1)?);
                let parts = [other.clone(), one.end..other.start, one.clone()];
                Some(self.with(one.start..other.end, &parts.map(|it| &self.text[it]).concat()))
            }
            NearMiss::Repeat => {
                let run = self.run(stream)?;
                let mut copy = self.text[run.clone()].to_vec();
                copy.extend((self.separates && fuses(&copy, &copy)).then_some(b' '));
                Some(self.with(run.start..run.start, &copy.repeat(short_length(stream))))
            }
            NearMiss::Truncate => Some(self.text[..stream.any(self.spans.iter())?.start].to_vec()),
        }
    }

    /// Takes in an operand of `donor` for one of its own, or a few of its tokens.
    pub fn splice(&self, donor: &Tokens<'_>, stream: &mut Stream) -> Option<Vec<u8>> {
        Some(match stream.below(6) {
            0 => self.insert(&donor.text[donor.run(stream)?], stream),
            1 => self.with(self.run(stream)?, &donor.text[donor.run(stream)?]),
            _ => self.with(self.operand(stream)?, &donor.text[donor.operand(stream)?]),
        })
    }

    /// `f(g(a), b)` to `f(a, b)`, or to `g(a)`: an operand, for another or for the whole text.
    pub fn hoist(&self, stream: &mut Stream) -> Option<Vec<u8>> {
        let place = if stream.below(4) == 0 { 0..self.text.len() } else { self.operand(stream)? };
        Some(self.with(place, &self.text[self.operand(stream)?]))
    }

    /// Puts `piece` before a token, or at the end.
    pub fn insert(&self, piece: &[u8], stream: &mut Stream) -> Vec<u8> {
        let next = self.spans.get(stream.index(self.spans.len() + 1));
        let at = next.map_or(self.text.len(), |span| span.start);
        self.with(at..at, piece)
    }

    /// Puts `word` in place of a token that starts with the same kind of character.
    pub fn replace(&self, word: &[u8], stream: &mut Stream) -> Option<Vec<u8>> {
        let kind = Edge::first(word);
        let alike = self.spans.iter().filter(|span| Edge::first(&self.text[span.start..]) == kind);
        Some(self.with(stream.any(alike)?.clone(), word))
    }

    /// The text with `piece` in place of `span`.
    pub fn with(&self, span: Range<usize>, piece: &[u8]) -> Vec<u8> {
        spliced(self.text, span, piece, self.separates)
    }

    /// A few tokens in a row.
    fn run(&self, stream: &mut Stream) -> Option<Range<usize>> {
        let rest = self.spans.get(stream.index(self.spans.len())..)?;
        Some(rest.first()?.start..rest.iter().take(short_length(stream)).next_back()?.end)
    }

    /// What looks like an operand in most languages, whatever the grammar knows of it: words and
    /// pairs of brackets with no space between them, as in `a.b(1 + 2)[0]`.
    pub fn operand(&self, stream: &mut Stream) -> Option<Range<usize>> {
        let first_byte = |at: usize| self.text[self.spans[at].start];
        let is_word = |at: usize| {
            let edge = Edge::first(&self.text[self.spans[at].clone()]);
            matches!(edge, Some(Edge::Letter | Edge::Digit | Edge::Dot))
        };
        let opens = |at: usize| b"([{".contains(&first_byte(at));
        let closes = |at: usize| b")]}".contains(&first_byte(at));
        let continues = |at: usize| {
            (1..self.spans.len()).contains(&at)
                && self.spans[at - 1].end == self.spans[at].start
                && (is_word(at - 1) || closes(at - 1))
                && (is_word(at) || opens(at))
        };
        // From a random token, on to the next that starts one.
        let from = stream.index(self.spans.len());
        let first = (from..self.spans.len())
            .chain(0..from)
            .find(|&at| (is_word(at) || opens(at)) && !continues(at))?;
        let mut depth = 0;
        let last = (first..self.spans.len()).find(|&at| {
            depth += i64::from(opens(at)) - i64::from(closes(at));
            depth == 0 && !continues(at + 1)
        })?;
        Some(self.spans[first].start..self.spans[last].end)
    }
}

/// `text` with `piece` in place of `span`. If `separates`, no two tokens become one.
pub(super) fn spliced(text: &[u8], span: Range<usize>, piece: &[u8], separates: bool) -> Vec<u8> {
    let mut result = Vec::with_capacity(text.len() + piece.len() + 2);
    for part in [&text[..span.start], piece, &text[span.end..]] {
        result.extend((separates && fuses(&result, part)).then_some(b' '));
        result.extend_from_slice(part);
    }
    result
}

/// From 1 to 16, and 1 or 2 about half the time.
fn short_length(stream: &mut Stream) -> usize {
    let most = 2 << stream.index(4);
    1 + stream.index(most)
}
