//! Makes the rules and the snippets of a layout.
//!
//! How a node starts depends only on its kind and its context, so parentheses and spaces are
//! decided here, once for each pair. Every leaf is then spelled out with every short tail.

use std::collections::HashMap;

use super::kinds::{self, Kind, ends_in_text};
use super::tables::{
    Compiled, Context, IrregularPush, NO_SNIPPET, Push, RULE, Resolved, Rule, SNIPPET_SHIFT,
    Separator, Slot, Snippet, TOO_LONG, Tables, WIDTH,
};
use crate::render::numbering::Numbering;
use crate::syntax::{Edge, Layout, Place};

/// The most rules, and the most snippets of leaves.
const MOST: usize = 1 << 16;

impl Compiled {
    /// `None` if the tables would be too large.
    pub fn new(layout: &Layout) -> Option<Self> {
        let (kinds, ranges) = kinds::of_layout(layout);
        let root = Context { place: layout.root, before: Edge::Neutral };
        let mut contexts = Numbering::starting_with([root]);
        let mut separators = Numbering::starting_with([Separator::Nothing]);
        let operands: Vec<Vec<(usize, usize)>> = (kinds.iter())
            .map(|kind| number_operands(layout, kind, &mut contexts, &mut separators))
            .collect();
        let (contexts, separators) = (contexts.items, separators.items);
        if contexts.len().saturating_mul(kinds.len()) > MOST {
            return None;
        }

        // The spellings of operators and of leaves are numbered apart.
        let mut spellings = [Numbering::starting_with([]), Numbering::starting_with([])];
        let mut spelled: Vec<Option<usize>> = Vec::new();
        for Context { place, before } in &contexts {
            spelled.extend(kinds.iter().map(|kind| {
                let snippet = kind.opening(*place, *before)?.iter().try_fold([0; WIDTH], append)?;
                Some(spellings[usize::from(kind.is_leaf())].number(snippet))
            }));
        }
        let [openings, leaves] = spellings.map(|numbering| numbering.items);
        // With this, and two closing parentheses a node at most, a tail fits its bits.
        if separators.len().saturating_mul(leaves.len().max(1)) > MOST {
            return None;
        }

        let tail_unit = (leaves.len().max(1) as Slot) << SNIPPET_SHIFT;
        let slot = |&(context, separator): &(usize, usize)| {
            (context * kinds.len()) as Slot + separator as Slot * tail_unit
        };
        let rule = |(number, spelling): (usize, Option<usize>)| {
            let (context, kind) = (number / kinds.len(), &kinds[number % kinds.len()]);
            let closers = kind.closers(contexts[context].place) * separators.len();
            let last = operands[number % kinds.len()].last().map_or(0, slot);
            let first_snippet = if kind.is_leaf() { openings.len() } else { 0 };
            Rule {
                mask: if kind.is_leaf() || spelling.is_none() { Slot::MAX } else { RULE },
                snippet: spelling
                    .map_or(NO_SNIPPET, |it| ((first_snippet + it) as Resolved) << SNIPPET_SHIFT),
                to_last: (last + closers as Slot * tail_unit).wrapping_sub(number as Slot),
            }
        };
        let (mut pushes, mut irregular_pushes) = (Vec::new(), Vec::new());
        for (kind, operands) in kinds.iter().zip(&operands) {
            let mut slots = operands.iter().rev().skip(1).map(slot);
            if kind.is_irregular() {
                let keeps_tail = ends_in_text(kind.pieces);
                irregular_pushes.push(IrregularPush { slots: slots.collect(), keeps_tail });
            } else {
                let slots = std::array::from_fn(|_| slots.next().unwrap_or(0));
                pushes.push(Push { slots, growth: operands.len().wrapping_sub(1) });
            }
        }
        let tables = Tables::new(&pushes, spelled.into_iter().enumerate().map(rule))?;
        let (regular_kinds, mut snippets) = (pushes.len(), openings);
        spell_tails(&leaves, &plain_separators(layout, &kinds, &separators), &mut snippets);
        let is_ternary = operands.iter().any(|operands| operands.len() > 2);
        Some(Self {
            is_ternary,
            ranges,
            tables,
            regular_kinds,
            irregular_pushes,
            snippets,
            contexts,
            separators,
            tail_unit,
        })
    }
}

/// The numbers of each operand's context and separator.
fn number_operands(
    layout: &Layout,
    kind: &Kind<'_>,
    contexts: &mut Numbering<Context>,
    separators: &mut Numbering<Separator>,
) -> Vec<(usize, usize)> {
    let operand = |(at, &place): (usize, &Place)| {
        let before = Edge::last(kind.pieces[at].as_bytes()).filter(|_| layout.separates_tokens);
        let separator = match at + 1 == kind.places.len() {
            true if ends_in_text(kind.pieces) => Separator::EndOfOperator,
            true => Separator::Nothing,
            false => Separator::Between(kind.pieces[at + 1].clone()),
        };
        let context = Context { place, before: before.unwrap_or(Edge::Neutral) };
        (contexts.number(context), separators.number(separator))
    };
    kind.places.iter().enumerate().map(operand).collect()
}

/// `None` if the text does not fit.
fn append(mut snippet: Snippet, text: &impl AsRef<[u8]>) -> Option<Snippet> {
    let ([bytes @ .., len], text) = (&mut snippet, text.as_ref());
    bytes.get_mut(usize::from(*len)..)?.get_mut(..text.len())?.copy_from_slice(text);
    *len += text.len() as u8;
    Some(snippet)
}

/// The text of each separator, if it never needs a space before it, nor hides what is before it.
fn plain_separators<'a>(
    layout: &Layout,
    kinds: &[Kind<'_>],
    separators: &'a [Separator],
) -> Vec<Option<&'a str>> {
    let mut may_fuse: HashMap<Edge, bool> = HashMap::new();
    let mut stands_apart = |text: &str| {
        Edge::first(text.as_bytes()).is_some_and(|first| {
            !*may_fuse
                .entry(first)
                .or_insert_with(|| kinds.iter().any(|it| it.may_fuse_with(first)))
        })
    };
    let text = |separator: &'a Separator| match separator {
        Separator::Nothing => Some(""),
        Separator::Between(text) if !layout.separates_tokens || stands_apart(text) => Some(&**text),
        _ => None,
    };
    separators.iter().map(text).collect()
}

fn spell_tails(leaves: &[Snippet], separators: &[Option<&str>], snippets: &mut Vec<Snippet>) {
    let most_closers = (MOST / (leaves.len().max(1) * separators.len())).min(WIDTH);
    for closers in 0..most_closers {
        for separator in separators {
            let tail: Option<String> = separator.map(|text| ")".repeat(closers) + text);
            let spell = |&leaf: &Snippet| tail.as_ref().and_then(|tail| append(leaf, tail));
            snippets.extend(leaves.iter().map(|leaf| spell(leaf).unwrap_or(TOO_LONG)));
        }
    }
}
