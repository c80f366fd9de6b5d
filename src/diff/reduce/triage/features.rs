//! A rough summary of a tree, by which a suspect is guessed to be like another.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::expr::{Expr, Label};
use crate::grammar::{Grammar, Literal};

const WORDS: usize = 16;

/// A prime that fits the words.
const BITS: u64 = 1021;

/// Its entries and listed values, each hashed to one bit.
#[derive(Clone, Copy, Default)]
pub(in crate::diff) struct Features([u64; WORDS]);

impl Features {
    pub fn of(exprs: &[Expr]) -> Self {
        let add = |features: Self, expr: &Expr| {
            features.with(expr.grammar(), expr.labels(0..expr.size()))
        };
        exprs.iter().fold(Self::default(), add)
    }

    pub fn with(mut self, grammar: &Grammar, labels: impl Iterator<Item = Label>) -> Self {
        for label in labels {
            let op = grammar.op(label.op);
            let is_listed = matches!(op.literal, Some(Literal::Values(_))) && !op.is_input();
            let value = is_listed.then_some(label.payload);
            let bit = FxBuildHasher.hash_one((op.entry(), value)) % BITS;
            self.0[(bit / 64) as usize] |= 1 << (bit % 64);
        }
        self
    }

    pub fn includes(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(own, other)| own & other == other)
    }
}
