//! A tree by the names of its operators, which outlast edits to the grammar as numbers would not.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::finding::FindingError;
use crate::expr::{Expr, Label};
use crate::grammar::{Grammar, Literal, OpId, Operator, SortId};

/// The nodes in prefix order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Tree(Vec<NamedNode>);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct NamedNode {
    op: String,
    /// The text of one of `values`, or an integer of a `range` in decimal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    value: Option<String>,
}

impl From<&Expr> for Tree {
    fn from(expr: &Expr) -> Self {
        let named = |Label { op, payload }| {
            let op = expr.grammar().op(op);
            let value = op.literal.as_ref().map(|literal| match literal {
                Literal::Values(_) => literal.text(payload),
                Literal::Range(range) => range.integer(payload).to_string(),
            });
            NamedNode { op: op.name.clone(), value }
        };
        Self(expr.labels(0..expr.size()).map(named).collect())
    }
}

pub(super) fn to_exprs(trees: &[Tree], grammar: &Grammar) -> Result<Vec<Expr>, FindingError> {
    let ids = grammar.operators().iter().map(Operator::name).zip(0..).collect();
    trees.iter().map(|tree| tree.to_expr(grammar, &ids)).collect()
}

impl Tree {
    fn to_expr(&self, grammar: &Grammar, ids: &HashMap<&str, OpId>) -> Result<Expr, FindingError> {
        let mut expr = Expr::empty(grammar);
        // The sorts of the operands still to come, the next on top. The root may have any.
        let mut wanted: Vec<Option<SortId>> = vec![None];
        for (at, node) in self.0.iter().enumerate() {
            let unknown = || FindingError::UnknownOperator(node.op.clone());
            let id = *ids.get(node.op.as_str()).ok_or_else(unknown)?;
            let op = grammar.op(id);
            let fits = wanted.pop().is_some_and(|sort| sort.is_none_or(|sort| sort == op.result));
            wanted.extend(op.args.iter().rev().copied().map(Some));
            if !fits || wanted.len() >= self.0.len() - at {
                return Err(FindingError::NotATree);
            }
            let payload = payload(op, node.value.as_deref());
            let payload = payload.ok_or_else(|| FindingError::UnknownValue(node.op.clone()))?;
            expr.push(Label { op: id, payload });
        }
        if wanted.is_empty() { Ok(expr) } else { Err(FindingError::NotATree) }
    }
}

fn payload(op: &Operator, value: Option<&str>) -> Option<u64> {
    match (&op.literal, value) {
        (None, None) => Some(0),
        (Some(Literal::Values(values)), Some(text)) => {
            values.iter().position(|value| value == text).map(|place| place as u64)
        }
        (Some(Literal::Range(range)), Some(text)) => range.payload(text.parse().ok()?),
        _ => None,
    }
}
