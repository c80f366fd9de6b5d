//! The nodes of a sample, by operator.

use crate::error::Error;
use crate::expr::Expr;
use crate::generator::Generator;
use crate::grammar::{Grammar, Operator};

/// A sample ends at whichever of these comes first.
#[derive(Clone, Copy)]
pub(super) struct SampleSize {
    pub expressions: u64,
    pub nodes: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Tally {
    grammar: Grammar,
    pub expressions: u64,
    pub nodes: u64,
    by_operator: Vec<u64>,
}

impl Tally {
    /// Counts the expressions at `indices` up to `size`, and shows each to `inspect`.
    pub fn new(
        generator: &mut Generator,
        indices: impl Iterator<Item = u64>,
        size: SampleSize,
        mut inspect: impl FnMut(&Expr),
    ) -> Result<Self, Error> {
        let grammar = generator.grammar().clone();
        let by_operator = vec![0; grammar.operators().len()];
        let mut tally = Self { grammar, expressions: 0, nodes: 0, by_operator };
        for index in indices {
            let expr = generator.get(index)?;
            inspect(expr);
            tally.expressions += 1;
            tally.nodes += expr.size() as u64;
            expr.ops.iter().for_each(|&op| tally.by_operator[usize::from(op)] += 1);
            if tally.expressions >= size.expressions || tally.nodes >= size.nodes {
                break;
            }
        }
        Ok(tally)
    }

    /// Each entry, in the order of their names, with its nodes.
    pub fn entries(&self) -> impl Iterator<Item = (&str, u64)> {
        let mut counts = self.by_operator.iter();
        let entries = self.grammar.operators().chunk_by(|a, b| a.entry == b.entry);
        entries.map(move |ops| (ops[0].entry(), counts.by_ref().take(ops.len()).sum()))
    }

    /// The nodes whose operator is wanted.
    pub fn count(&self, is_wanted: impl Fn(&Operator) -> bool) -> u64 {
        let counts = self.grammar.operators().iter().zip(&self.by_operator);
        counts.filter(|(op, _)| is_wanted(op)).map(|(_, count)| count).sum()
    }

    /// Their share of all nodes.
    pub fn share(&self, is_wanted: impl Fn(&Operator) -> bool) -> f64 {
        self.count(is_wanted) as f64 / self.nodes as f64
    }
}
