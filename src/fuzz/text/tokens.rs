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
    /// `a = b` to `a <<= b`: two signs as one, which may be an operator that the grammar lacks.
    Join,
    /// `f(a, b)` to `f(a b,)`
    Swap,
    /// `f(a, b)` to `f(a, b, b, b)`, or to `f(f(f(a, b)`
    Repeat,
    /// As `Repeat`, up to thousands of times, which finds the limits on length and depth.
    Stretch,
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
    /// `words` are the grammar's own, and `room` is how many bytes a stretch may add.
    pub fn apply(
        &self,
        miss: NearMiss,
        words: &[Vec<u8>],
        room: usize,
        stream: &mut Stream,
    ) -> Option<Vec<u8>> {
        match miss {
            // With the space after it, or before it at the end, or `tmin` would leave spaces.
            NearMiss::Drop => {
                let run = self.run(stream)?;
                let end = self.text.len() - self.text[run.end..].trim_ascii_start().len();
                let before = &self.text[..run.start];
                let kept = if end == self.text.len() { before.trim_ascii_end() } else { before };
                Some(self.with(kept.len()..end, b""))
            }
            NearMiss::Insert => Some(self.insert(stream.any(words.iter())?, stream)),
            NearMiss::Replace => self.replace(stream.any(words.iter())?, stream),
            NearMiss::Join => self.join(words, stream),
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
            NearMiss::Stretch => {
                let run = self.run(stream)?;
                // With no spaces, so that a number or a name can grow too.
                let mut copy = self.text[run.clone()].to_vec();
                copy.retain(|&byte| byte != b' ');
                let bytes = room >> [0, 0, 2, 4][stream.index(4)];
                let copies = copy.repeat(bytes.checked_div(copy.len()).filter(|&it| it > 0)?);
                Some(spliced(self.text, run.start..run.start, &copies, false))
            }
            NearMiss::Truncate => Some(self.text[..stream.any(self.spans.iter())?.end].to_vec()),
        }
    }

    fn join(&self, words: &[Vec<u8>], stream: &mut Stream) -> Option<Vec<u8>> {
        let is_sign = |text: &[u8]| Edge::first(text) == Some(Edge::Operator);
        let added = stream.any(words.iter().filter(|word| word.len() <= 2 && is_sign(word)))?;
        let own = stream.any(self.spans.iter().filter(|span| is_sign(&self.text[span.start..])))?;
        // Mostly in place of all but the last character, so that `+=` gives `<<=` too.
        let place = if stream.below(4) > 0 { own.start..own.end - 1 } else { own.end..own.end };
        Some(spliced(self.text, place, added, false))
    }

    /// Puts an operand, a token or a few tokens of `donor` in place of the like.
    pub fn splice(&self, donor: &Tokens<'_>, stream: &mut Stream) -> Option<Vec<u8>> {
        match stream.below(7) {
            0..3 => Some(self.with(self.operand(stream)?, &donor.text[donor.operand(stream)?])),
            3..6 => self.replace(&donor.text[stream.any(donor.spans.iter())?.clone()], stream),
            _ => Some(self.with(self.run(stream)?, &donor.text[donor.run(stream)?])),
        }
    }

    /// `f(a)` to `f(a, b)`, or `name` to `name(b)`.
    pub fn add_argument(&self, argument: &[u8], stream: &mut Stream) -> Option<Vec<u8>> {
        let places = self.spans.iter().filter_map(|span| {
            let (before, after) = (&self.text[..span.start], &self.text[span.end..]);
            match self.text[span.clone()] {
                [b')'] if before.ends_with(b"(") => Some((span.start, "", "")),
                [b')' | b']'] => Some((span.start, ", ", "")),
                // One letter is likelier to be a variable than a function.
                [first, _, ..] if first.is_ascii_alphabetic() && !after.starts_with(b"(") => {
                    Some((span.end, "(", ")"))
                }
                _ => None,
            }
        });
        let (at, open, close) = stream.any(places)?;
        Some(self.with(at..at, &[open.as_bytes(), argument, close.as_bytes()].concat()))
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
