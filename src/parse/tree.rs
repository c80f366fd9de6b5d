//! The chosen reading as an [`Expr`]. Each node takes the row that gives the sort its parent needs.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ParseErrorKind;
use super::chart::{Chart, Item, Node};
use super::error::Mistake;
use super::tables::{Automaton, Meaning, Rule};
use crate::expr::{Expr, Label};
use crate::grammar::{Literal, SortId};

/// A complete expression, and the sort that it is to have.
type Root<'a> = (&'a Node, SortId);

/// The expression of `whole`, which has matched all the text, and its sort.
pub(super) fn root<'a>(
    chart: &'a Chart,
    automaton: &Automaton,
    whole: Item,
    preferred: Option<SortId>,
) -> Option<Root<'a>> {
    let rules = || automaton.states.rules_of(automaton.state(whole.situation)).map(|it| it.0);
    let preferred = preferred.filter(|&sort| rules().any(|rule| rule.result == sort));
    chart.operands(&whole).next().zip(preferred.or_else(|| best_sort(automaton, rules())))
}

/// A start sort, if one of `rules` gives any.
pub(super) fn best_sort<'a>(
    automaton: &Automaton,
    rules: impl Iterator<Item = &'a Rule>,
) -> Option<SortId> {
    let start = automaton.rules.grammar.start();
    rules.map(|rule| rule.result).min_by_key(|sort| !start.contains(sort))
}

/// `visit` is shown each node that the tree gets.
pub(super) fn build(
    chart: &Chart,
    automaton: &Automaton,
    root: Option<Root<'_>>,
    text: &str,
    mut visit: impl FnMut(&Node),
) -> Result<Expr, Mistake> {
    let mut expr = Expr::empty(&automaton.rules.grammar);
    expr.reserve(root.map_or(0, |(node, _)| node.size()));
    walk(chart, automaton, root, text, None, |node, _, label| {
        label.into_iter().for_each(|label| expr.push(label));
        visit(node);
    })?;
    Ok(expr)
}

/// Gives `take` each node in prefix order, with its sort, and its label unless it is a hole. Of the
/// rows that fit, a node has the first with the fewest operands that are not `preferred`.
pub(super) fn walk(
    chart: &Chart,
    automaton: &Automaton,
    root: Option<Root<'_>>,
    text: &str,
    preferred: Option<SortId>,
    mut take: impl FnMut(&Node, SortId, Option<Label>),
) -> Result<(), Mistake> {
    // A random tree is about as deep as the root of its size.
    let mut pending = Vec::with_capacity(root.map_or(0, |(node, _)| node.size().isqrt() * 4));
    pending.extend(root);
    while let Some((node, sort)) = pending.pop() {
        let rules = automaton
            .completion(node.completion)
            .1
            .rules
            .iter()
            .map(|&it| &automaton.rules.list[it as usize]);
        let read = |rule| Some((rule, label(rule, node, chart, automaton, text)?));
        let mut readings = rules.filter(|rule| rule.result == sort).filter_map(read);
        let chosen = match preferred {
            Some(own) => readings.min_by_key(|it| it.0.operands().filter(|&it| it != own).count()),
            None => readings.next(),
        };
        let Some((rule, label)) = chosen else {
            let message = "no entry has this integer".to_owned();
            return Err(Mistake {
                kind: ParseErrorKind::Syntax,
                message,
                span: chart.span(node.tokens()),
            });
        };

        let first = pending.len();
        chart
            .operands(&node.item)
            .zip(rule.operands().rev())
            .for_each(|operand| pending.push(operand));
        if !rule.is_parentheses() {
            take(node, sort, label);
        }
        if let Some(label) = label {
            let order = &automaton.rules.orders[usize::from(label.op)];
            let arity = automaton.rules.grammar.arity(label.op);
            if order.len() > arity {
                check_copies(&pending[first..], order, chart, text)?;
            }
            reorder(&mut pending[first..], order, arity);
            pending.truncate(first + arity);
        }
    }
    Ok(())
}

/// The inner `None` is for parentheses or a hole. The outer is for digits that spell no one integer
/// in range.
fn label(
    rule: &Rule,
    node: &Node,
    chart: &Chart,
    automaton: &Automaton,
    text: &str,
) -> Option<Option<Label>> {
    match rule.meaning {
        Meaning::Operator { op, payload } => Some(Some(Label { op, payload })),
        Meaning::Integer { op, is_negative, ref numbers } => {
            let start = node.tokens().start;
            let mut magnitudes = numbers.iter().map(|(tokens, number)| {
                number.read(&text[chart.span(start + tokens.start..start + tokens.end)])
            });
            let magnitude =
                magnitudes.next()?.filter(|&first| magnitudes.all(|it| it == Some(first)))?;
            let Some(Literal::Range(range)) = &automaton.rules.grammar.op(op).literal else {
                return None;
            };
            let payload = range.payload(if is_negative {
                -i128::from(magnitude)
            } else {
                magnitude.into()
            })?;
            Some(Some(Label { op, payload }))
        }
        Meaning::Parentheses | Meaning::Hole | Meaning::Whole => Some(None),
    }
}

/// An operand that a statement names twice has one text. `operands` are as written, last first.
fn check_copies(
    operands: &[Root<'_>],
    order: &[usize],
    chart: &Chart,
    text: &str,
) -> Result<(), Mistake> {
    let characters = |span: Range<usize>| text[span].chars().filter(|it| !it.is_whitespace());
    let mut first_copies: FxHashMap<usize, Range<usize>> = FxHashMap::default();
    for (&operand, (node, _)) in order.iter().zip(operands.iter().rev()) {
        let span = chart.span(node.tokens());
        let first = first_copies.entry(operand).or_insert(span.clone());
        if !characters(first.clone()).eq(characters(span.clone())) {
            let message = "the statement repeats an operand here, and this one differs".to_owned();
            return Err(Mistake { kind: ParseErrorKind::Syntax, message, span });
        }
    }
    Ok(())
}

/// From the order of the text to that of the operator, as for `{1} if {0} else {2}`. Both are last
/// first. The result is the first `arity` of `operands`, as the text may have copies too.
pub(super) fn reorder<T: Copy>(operands: &mut [T], order: &[usize], arity: usize) {
    if !order.is_sorted() || order.len() > arity {
        let written = operands.to_vec();
        for (&operand, written) in order.iter().rev().zip(written) {
            operands[arity - 1 - operand] = written;
        }
    }
}
