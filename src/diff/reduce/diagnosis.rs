//! What the probes of a reproducer come to: a pattern to know it by, and features to group it by.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::job::Reducer;
use super::pattern::{Feature, Matcher, Pattern};
use crate::diff::judge::Signature;
use crate::expr::{Expr, Structure};
use crate::grammar::SortId;
use crate::render::{Code, CodeWriter};
use crate::syntax::{Layout, Parens};

/// A larger expression is its own pattern, and needs all its nodes. It may have as many again in
/// scaffolding.
const LARGEST: usize = 48;

#[derive(Default)]
pub(in crate::diff) struct Diagnosis {
    /// Nearly all that it matches shows the fault.
    pub pattern: Arc<Pattern>,
    /// Those that the fault needs.
    pub features: BTreeSet<Feature>,
    /// What will do in place of one of those.
    pub substitutes: BTreeSet<Feature>,
    /// If one operand fails under many operators, as `"-2"` may wherever it is converted, those.
    pub contexts: BTreeSet<Feature>,
    /// The least subtree with all the nodes that are needed: with `_` for the leaves that are free,
    /// and then for all that is not needed. `_ % 0` and `_ % _`.
    pub texts: [String; 2],
    /// Whether those tell the fault. Several statements can be arranged in too many ways for that.
    pub has_telling_texts: bool,
    /// The reproducer with a value given in another way, another operator or a subtree hoisted. If
    /// one of these is known, shrinking has only gone round it.
    pub variants: Vec<Expr>,
    /// The target rejects whatever uses its one feature.
    pub is_unsupported: bool,
}

/// From the least part in the fault to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Nearly anything will do in its place.
    Free,
    /// Only the value of its subtree matters.
    Value,
    /// Other operators will do, with the same operands.
    Context,
    Needed,
}

/// One node of the reproducer.
pub(super) struct Node {
    pub parent: Option<usize>,
    /// Shrinking has tried its subtree without the operators above it, so that is not at fault.
    pub is_sound: bool,
    pub matcher: Matcher,
    pub role: Role,
    /// For a leaf, how many other leaves will do.
    pub alternatives: usize,
    /// The other operators, or the other leaves, that will do.
    pub substitutes: BTreeSet<Feature>,
}

impl Reducer<'_> {
    pub async fn diagnose(&self) -> Diagnosis {
        let (expr, space) = (self.member(0), self.tools.shrinker.space());
        if let Some(feature) = self.unsupported_feature(&expr).await {
            let is_hole = |at: usize| !is_operator(&expr, at) && !feature.is_at(&expr, at);
            return Diagnosis {
                pattern: Pattern::of_features([feature], space).into(),
                features: [feature].into(),
                texts: [text(&expr, 0, is_hole), String::new()],
                is_unsupported: true,
                ..Diagnosis::default()
            };
        }
        let (mut nodes, mut variants) = (unprobed(&expr, space.roots()), Vec::new());
        // Such a fault is known by its message, so its pattern only has to say what to mask.
        let is_error = matches!(self.signature, Signature::Error(_));
        if is_small(&expr) {
            self.find_holes(&expr, &mut nodes).await;
            if is_error || !self.signature.names_one_fault() {
                variants = self.find_roles(&expr, &mut nodes).await;
            }
            variants.extend(self.tools.shrinker.with_operators_hoisted(&expr));
        }
        let has_message =
            self.tools.judge.message(&self.signature, &self.best().responses).is_some();
        let needed = needed(&expr, &nodes, has_message);
        let holds = |at: usize, node: &usize| (at..expr.subtree_end(at)).contains(node);
        let holds_all = |&at: &usize| needed.iter().all(|node| holds(at, node));
        let site = (0..=needed.first().copied().unwrap_or(0)).rfind(holds_all).unwrap_or(0);
        let is_spare = |at: usize| !needed.iter().any(|node| holds(at, node));
        let is_free = |at: usize| {
            let is_open = nodes[at].alternatives > 1
                || expr.operator_at(at).is_statement() && !is_scaffolding(&expr, at);
            nodes[at].role == Role::Free || is_open && is_spare(at)
        };
        let texts = [text(&expr, site, is_free), text(&expr, site, is_spare)];
        let statements = needed.iter().filter(|&&at| expr.operator_at(at).is_statement()).count();
        let has_telling_texts =
            !needed.is_empty() && statements <= 1 && !expr.operator_at(site).is_sequence();
        let parent = nodes[site]
            .parent
            .filter(|_| nodes[site].is_sound && !expr.operator_at(site).is_statement());
        let context = parent.map(|it| &nodes[it]).filter(|it| it.role == Role::Context);
        let contexts = context.map(|it| it.substitutes.clone()).unwrap_or_default();
        let substitutes = needed.iter().flat_map(|&at| nodes[at].substitutes.clone()).collect();

        // Shrinking has tried the plainest form, so any other is part of the cause.
        let form = Some(expr.form_number()).filter(|&form| form > 0);
        let mut features =
            BTreeSet::from_iter(needed.iter().map(|&at| Feature::of_node(&expr, at)));
        features.extend(form.map(Feature::Form));
        let pattern = if nodes[0].role == Role::Free {
            features.insert(form.map_or(Feature::Sort(expr.sort_at(0)), Feature::Form));
            Pattern::of_features(features.clone(), space)
        } else if is_error {
            Pattern::of_features(features.clone(), space)
        } else {
            Pattern { trees: vec![nodes.into_iter().map(|it| it.matcher).collect()], form }
        };
        Diagnosis {
            pattern: pattern.into(),
            features,
            substitutes,
            contexts,
            texts,
            has_telling_texts,
            variants,
            is_unsupported: false,
        }
    }
}

fn is_small(expr: &Expr) -> bool {
    let structure = Structure::new(expr);
    let scaffolding = (0..expr.size()).filter(|&at| is_scaffolding(expr, at));
    let is_leaf = |&operand: &usize| !is_operator(expr, operand);
    let with_leaves = |at: usize| 1 + structure.operands(at).filter(is_leaf).count();
    expr.size() <= LARGEST + scaffolding.map(with_leaves).sum::<usize>().min(LARGEST)
}

fn unprobed(expr: &Expr, roots: &[SortId]) -> Vec<Node> {
    let is_small = is_small(expr);
    let (mut nodes, structure) = (Vec::<Node>::new(), Structure::new(expr));
    for at in 0..expr.size() {
        let mut ancestors = (0..at).rev().filter(|&it| structure.subtree(it).contains(&at));
        let (label, sort) = (expr.label(at), expr.sort_at(at));
        nodes.push(Node {
            parent: if is_small { ancestors.clone().next() } else { None },
            is_sound: is_small
                && (roots.contains(&sort) || ancestors.any(|it| expr.sort_at(it) == sort)),
            // An input may have any name.
            matcher: match expr.operator_at(at).is_input() {
                true => Matcher::Rooted(vec![label.op]),
                false => Matcher::OneOf(vec![label]),
            },
            role: if is_scaffolding(expr, at) { Role::Context } else { Role::Needed },
            alternatives: 0,
            substitutes: BTreeSet::new(),
        });
    }
    nodes
}

/// The operators that are needed. Failing that, the leaf that is hardest to replace, and failing
/// that, all the operators.
fn needed(expr: &Expr, nodes: &[Node], has_message: bool) -> Vec<usize> {
    let is_telling = |&at: &usize| !expr.operator_at(at).is_sequence() && !is_scaffolding(expr, at);
    let all = || (0..expr.size()).filter(is_telling);
    let is_operator = |&at: &usize| is_operator(expr, at);
    // An error may be that of an operand, as in `0 && 1 / 0`, and wrapping that keeps it too.
    let is_needed = |&at: &usize| {
        nodes[at].role == Role::Needed || has_message && nodes[at].role == Role::Value
    };
    let (mut operators, leaves): (Vec<usize>, Vec<usize>) =
        all().filter(is_needed).partition(is_operator);
    let leaves = leaves.into_iter().filter(|&at| nodes[at].role == Role::Needed);
    match operators[..] {
        [] => operators.extend(leaves.min_by_key(|&at| nodes[at].alternatives)),
        // One operator may have several faults, each on a leaf as it is written.
        [only] if !expr.operator_at(only).is_statement() => {
            operators.extend(leaves.filter(|&at| nodes[at].parent == Some(only)));
        }
        _ => {}
    }
    if operators.is_empty() && expr.form_number() == 0 {
        all().filter(is_operator).collect()
    } else {
        operators
    }
}

fn is_operator(expr: &Expr, at: usize) -> bool {
    expr.operator_at(at).arity() > 0 || expr.operator_at(at).is_statement()
}

fn is_scaffolding(expr: &Expr, at: usize) -> bool {
    expr.operator_at(at).is_scaffolding()
}

fn text(expr: &Expr, site: usize, is_hole: impl Fn(usize) -> bool) -> String {
    let (part, grammar) = (expr.part(site..expr.subtree_end(site)), expr.grammar());
    let layout = Layout::new(grammar, grammar.notation(), Parens::Minimal);
    CodeWriter::text(&Code { expands: false, ..Code::new(&layout, &part) }, |at, text| {
        text.extend(is_hole(site + at).then_some(b'_'));
        !text.is_empty()
    })
}
