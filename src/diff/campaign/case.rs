//! A program at fault, with the proof.

use super::verdict::{Hearing, Rules, Signature};
use crate::diff::Kind;
use crate::diff::target::Response;
use crate::expr::Expr;

/// A program of more expressions than this keeps its trees as they are.
pub(super) const FEW: usize = 8;

pub(super) struct Case {
    /// Of the first expression.
    pub index: u64,
    pub original: Vec<Expr>,
    pub exprs: Vec<Expr>,
    pub is_shrunk: bool,
    pub signature: Signature,
    pub hearing: Hearing,
    /// Empty unless it is flaky.
    pub rerun: Vec<Response>,
}

impl Case {
    pub fn new(index: u64, exprs: Vec<Expr>, signature: Signature, hearing: Hearing) -> Self {
        let original = exprs.clone();
        Self { index, original, exprs, is_shrunk: false, signature, hearing, rerun: Vec::new() }
    }

    pub fn is_flaky(&self) -> bool {
        self.signature.kind == Kind::Flaky
    }

    /// Notes that the same program gave other responses.
    pub fn turn_flaky(&mut self, rules: Rules, again: Hearing) {
        // If the fault comes and goes, shrinking was led by chance.
        self.is_shrunk &= rules.shows(&self.signature, &again);
        self.signature = Signature::blaming(Kind::Flaky, rules.changes(&self.hearing, &again));
        self.rerun = again.responses;
    }
}
