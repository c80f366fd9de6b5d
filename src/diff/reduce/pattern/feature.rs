//! A part of a grammar that an expression uses or does not.

use super::{Matcher, Pattern};
use crate::expr::{Expr, Label, Structure};
use crate::grammar::{Grammar, Literal, OpId, Operator, SortId, Space};

/// The widest come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::diff) enum Feature {
    Form(usize),
    Sort(SortId),
    Definition(usize),
    /// By its first operator.
    Entry(OpId),
    /// One of an entry's `values`.
    Value(Label),
}

impl Feature {
    pub const KINDS: [&str; 5] = ["form", "sort", "definition", "entry", "value"];

    /// All that `grammar` has.
    pub fn all(grammar: &Grammar) -> impl Iterator<Item = Self> {
        let values = |(op, it): (OpId, &Operator)| {
            let listed = it.literal.as_ref().filter(|it| matches!(it, Literal::Values(_)));
            let payloads = listed.map(Literal::notable).unwrap_or_default();
            payloads.into_iter().map(move |payload| Self::Value(Label { op, payload }))
        };
        (0..grammar.forms().count())
            .map(Self::Form)
            .chain((0..).take(grammar.sorts().len()).map(Self::Sort))
            .chain((0..grammar.program().definitions.all().count()).map(Self::Definition))
            .chain(grammar.operators().iter().map(|op| Self::Entry(op.entry_id)))
            .chain((0..).zip(grammar.operators()).flat_map(values))
    }

    /// Its entry or its listed value, as a fault on `"-2"` and a fault on `""` may be two faults.
    pub fn of_node(expr: &Expr, at: usize) -> Self {
        let op = expr.operator_at(at);
        match op.literal {
            Some(Literal::Values(_)) if !op.is_input() => Self::Value(expr.label(at)),
            _ => Self::Entry(op.entry_id),
        }
    }

    /// One of [`KINDS`](Self::KINDS), and its name in the grammar.
    pub fn name(self, grammar: &Grammar) -> (&'static str, String) {
        let ([form, sort, definition, entry, value], program) = (Self::KINDS, grammar.program());
        match self {
            Self::Form(it) => (form, program.forms[it].name.clone().unwrap_or_default()),
            Self::Sort(it) => (sort, grammar.sort(it).name.clone()),
            Self::Definition(it) => (definition, program.definitions.name(it)),
            Self::Entry(it) => (entry, grammar.op(it).entry.clone()),
            Self::Value(it) => (value, grammar.op(it.op).text(it.payload)),
        }
    }

    pub fn is_at(self, expr: &Expr, at: usize) -> bool {
        self == Self::Value(expr.label(at)) || self.comes_with(expr.operator_at(at), expr.grammar())
    }

    /// Whether every node with this operator uses it.
    pub fn comes_with(self, op: &Operator, grammar: &Grammar) -> bool {
        let sorts = || op.args.iter().chain([&op.result]);
        match self {
            Self::Form(_) | Self::Value(_) => false,
            Self::Sort(sort) => sorts().any(|&it| it == sort),
            Self::Entry(entry) => op.entry_id == entry,
            Self::Definition(place) => {
                // A form may declare a result or an input by the name of its type.
                let types = sorts().map(|&it| &grammar.sort(it).name);
                let types = types.chain(op.input.iter().map(|it| &it.type_name));
                let templates = [&op.infix, &op.lisp, &op.rpn].into_iter().flatten();
                let own = op.text(op.literal.as_ref().map_or(0, Literal::simplest));
                let texts = types.chain(templates.flat_map(|it| &it.pieces)).chain([&own]);
                grammar.program().definitions.needs(&Vec::from_iter(texts.map(String::as_bytes)))
                    [place]
            }
        }
    }
}

impl Pattern {
    /// It matches the expressions that use all of `features`. Masking takes out the rarest.
    pub fn of_features(features: impl IntoIterator<Item = Feature>, space: &Space) -> Self {
        let (grammar, mut pattern, mut weighted) = (space.grammar(), Self::default(), Vec::new());
        for feature in features {
            let operators = (0..).zip(grammar.operators());
            let ops: Vec<OpId> = operators
                .filter(|(_, op)| feature.comes_with(op, grammar))
                .map(|it| it.0)
                .collect();
            let weight: f64 = ops.iter().map(|&op| space.weight(op)).sum();
            match feature {
                Feature::Form(form) => pattern.form = Some(form),
                Feature::Value(label) => weighted.push((weight, Matcher::OneOf(vec![label]))),
                _ => weighted.push((weight, Matcher::Rooted(ops))),
            }
        }
        weighted.sort_by(|left, right| left.0.total_cmp(&right.0));
        Self { trees: weighted.into_iter().map(|(_, matcher)| vec![matcher]).collect(), ..pattern }
    }

    pub fn is_in(&self, expr: &Expr) -> bool {
        self.matches(expr, &Structure::new(expr))
    }
}
