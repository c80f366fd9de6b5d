//! A grammar's tokens, for fuzzers that mutate text.

use std::collections::BTreeSet;

use crate::grammar::{Grammar, IntegerRange, Literal, Notation, OpId};
use crate::render::Renderer;
use crate::syntax::Parens;

/// libFuzzer silently drops a longer word.
const LONGEST_WORD: usize = 64;

/// The tokens of `grammar` in `notation`, as a dictionary file for libFuzzer and AFL++.
///
/// It has each piece of each template, each string of `values`, and of a `range` the ends, the
/// integers next to zero and the edges of the integer types. Entries of weight 0 are left out.
///
/// ```
/// use exprsmith::{Grammar, Notation, fuzz};
///
/// let grammar = Grammar::parse("[operators]\n'+' = 2\n'\"a\"' = 0")?;
/// let dictionary = fuzz::dictionary(&grammar, Notation::Infix);
/// assert!(dictionary.lines().eq([r#""\"a\"""#, r#""(""#, r#"")""#, r#""+""#]));
/// # Ok::<(), exprsmith::GrammarError>(())
/// ```
pub fn dictionary(grammar: &Grammar, notation: Notation) -> String {
    let words = words(grammar, notation, |op| grammar.op(op).weight);
    words.iter().map(|word| line(word)).collect()
}

pub(super) fn words(
    grammar: &Grammar,
    notation: Notation,
    weight: impl Fn(OpId) -> f64,
) -> BTreeSet<Vec<u8>> {
    let renderer = Renderer::untuned(grammar, notation, Parens::Minimal);
    let mut texts = Vec::new();
    if notation == Notation::Infix {
        texts.extend(["(".to_owned(), ")".to_owned()]);
    }
    for (id, op) in (0..).zip(grammar.operators()).filter(|&(id, _)| weight(id) > 0.0) {
        match &op.literal {
            Some(literal @ Literal::Range(range)) if notation != Notation::Degrees => {
                texts.extend(edges(range).map(|payload| literal.text(payload)));
            }
            _ => texts.extend(renderer.texts(id)),
        }
    }
    let words = texts.iter().flat_map(|text| token(text).as_bytes().chunks(LONGEST_WORD));
    words.map(<[u8]>::to_vec).collect()
}

/// All the boundaries would be hundreds, and crowd out the operators.
fn edges(range: &IntegerRange) -> impl Iterator<Item = u64> {
    let of_types = [8, 16, 32, 64].into_iter().flat_map(|bits| {
        let half = 1_i128 << (bits - 1);
        [-half, half - 1, half, 2 * half - 1, 2 * half]
    });
    let edges = of_types.chain([range.low, range.high, -1, 0, 1, 2]);
    edges.filter(|edge| (range.low..=range.high).contains(edge)).map(|edge| edge as u64)
}

/// The spaces round a symbol are layout, unless they keep a word apart or are all there is.
fn token(text: &str) -> &str {
    let bare = text.trim_matches(' ');
    let is_word = |edge: char| edge.is_alphanumeric() || edge == '_';
    if bare.is_empty() || bare.starts_with(is_word) || bare.ends_with(is_word) {
        text
    } else {
        bare
    }
}

fn line(word: &[u8]) -> String {
    let mut line = String::from('"');
    for &byte in word {
        match byte {
            b'"' | b'\\' => line.extend(['\\', byte.into()]),
            b' '..=b'~' => line.push(byte.into()),
            _ => line += &format!("\\x{byte:02x}"),
        }
    }
    line + "\"\n"
}
