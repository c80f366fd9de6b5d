//! Tests whether a target that rejects a reproducer lacks a whole feature, such as a type.

use std::collections::BTreeSet;

use super::job::Reducer;
use super::lockstep::Answer;
use super::pattern::Feature;
use crate::diff::Kind;
use crate::expr::{Expr, Label};
use crate::grammar::{Literal, OpId};

/// Uses of a feature that a target has to reject. Each costs a process.
const USES: usize = 4;

/// A larger reproducer needs more than one feature.
const LARGEST: usize = 8;

impl Reducer<'_> {
    /// The widest feature of the reproducer that the target rejects in every use that is tried.
    pub async fn unsupported_feature(&self, expr: &Expr) -> Option<Feature> {
        if self.signature.kind() != Kind::Reject || expr.size() > LARGEST {
            return None;
        }
        let is_used = |feature: &Feature| match *feature {
            Feature::Form(form) => form > 0 && form == expr.form_number(),
            _ => (0..expr.size()).any(|at| feature.is_at(expr, at)),
        };
        let features = BTreeSet::from_iter(Feature::all(expr.grammar()).filter(is_used));
        let uses = features.into_iter().map(|feature| (feature, self.uses(feature, expr)));
        let uses = Vec::from_iter(uses.filter(|(_, uses)| uses.len() > 1));
        // One process will do for all the features that are supported.
        let firsts =
            self.ask(0, uses.iter().map(|(_, uses)| uses[0].clone()).collect(), false).await;
        let is_accepted = |answer: &Answer| self.evidence(answer) == Some(false);
        let open = uses
            .into_iter()
            .zip(firsts)
            .filter(|(_, first)| !first.as_deref().is_some_and(is_accepted));
        for ((feature, uses), _) in open {
            let answers = self.ask(0, uses, false).await;
            let shown = Vec::from_iter(answers.iter().flatten().filter_map(|it| self.evidence(it)));
            if shown.len() > 1 && !shown.contains(&false) {
                return Some(feature);
            }
        }
        None
    }

    /// Small expressions with the feature, which have little else in common.
    fn uses(&self, feature: Feature, like: &Expr) -> Vec<Expr> {
        let (fillers, space) = (self.tools.fillers, self.tools.shrinker.space());
        let has_it =
            |op| matches!(feature, Feature::Form(_)) || feature.comes_with(op, space.grammar());
        let ops: Vec<OpId> =
            space.operators().filter(|(_, op)| has_it(op)).map(|it| it.0).collect();
        let mut uses: Vec<Expr> = Vec::new();
        // Some tries are undefined, or have another feature that is unsupported.
        for turn in 0..USES * USES {
            let root = match feature {
                Feature::Value(label) => label,
                _ => {
                    let Some(&op) = ops.get(scattered(turn, ops.len())) else { break };
                    let payloads =
                        space.grammar().op(op).literal.as_ref().map_or(vec![0], Literal::notable);
                    Label { op, payload: payloads[scattered(turn, payloads.len())] }
                }
            };
            let trees = fillers.completed(root, &[], turn).map(|tree| fillers.in_contexts(tree));
            let exprs = trees.into_iter().flatten().map(|tree| {
                let mut expr = Expr::from_labels(like.grammar(), tree);
                expr.setting_mut().form = if let Feature::Form(form) = feature { form } else { 0 };
                expr
            });
            let is_new = |it: &Expr| {
                it.form_number() == it.setting().form && !uses.contains(it) && self.is_telling(it)
            };
            let next = exprs.into_iter().find(is_new);
            uses.extend(next.filter(|_| uses.len() < USES));
        }
        uses
    }
}

/// Places below `count` that are far apart from one turn to the next, by the golden ratio.
fn scattered(turn: usize, count: usize) -> usize {
    ((turn as f64 * 0.618).fract() * count as f64) as usize
}
