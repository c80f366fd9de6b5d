//! A program at fault, with the proof.

use std::ops::Range;
use std::sync::Arc;

use super::diagnosis::Diagnosis;
use super::lockstep::Method;
use super::pattern::{KnownPattern, KnownPatterns};
use crate::diff::Kind;
use crate::diff::judge::{Judge, Signature};
use crate::diff::run::{Patience, Responses};
use crate::expr::Expr;

/// In a program of more expressions than this, only the one that differs is shrunk.
pub(super) const FEW: usize = 8;

#[derive(Clone)]
pub(in crate::diff) struct Case {
    /// Of the generated expressions that it comes from.
    pub indices: Vec<u64>,
    pub exprs: Vec<Expr>,
    pub signature: Signature,
    pub responses: Responses,
    pub is_shrunk: bool,
    /// Only for one expression that is shrunk.
    pub diagnosis: Option<Arc<Diagnosis>>,
    /// For a flaky case, what the same program gave another time.
    pub rerun: Option<Responses>,
}

impl Case {
    pub fn new(
        indices: Vec<u64>,
        exprs: Vec<Expr>,
        signature: Signature,
        responses: Responses,
    ) -> Self {
        Self {
            indices,
            exprs,
            signature,
            responses,
            is_shrunk: false,
            diagnosis: None,
            rerun: None,
        }
    }

    pub fn kind(&self) -> Kind {
        if self.rerun.is_some() { Kind::Flaky } else { self.signature.kind() }
    }

    pub fn size(&self) -> usize {
        self.exprs.iter().map(Expr::size).sum()
    }

    /// Its expression, unless it needs several.
    pub fn single(&self) -> Option<&Expr> {
        self.exprs.first().filter(|_| self.exprs.len() == 1)
    }

    /// A pattern with its signature that it has.
    pub fn pattern_among<'a>(&self, known: &'a KnownPatterns) -> Option<&'a KnownPattern> {
        known.find(&self.signature, self.single()?)
    }

    /// The places of the expressions that are worth shrinking.
    pub fn members(&self, judge: &Judge) -> Range<usize> {
        match self.differs(judge) {
            _ if self.exprs.len() <= FEW => 0..self.exprs.len(),
            differs => differs.map_or(0..0, |member| member..member + 1),
        }
    }

    /// Of several expressions, the one whose line differs.
    pub fn differs(&self, judge: &Judge) -> Option<usize> {
        let has_lines = self.exprs.len() > 1 && self.signature.kind() == Kind::Output;
        let line = has_lines.then(|| judge.differing_line(&self.responses))?;
        line.filter(|&line| line < self.exprs.len())
    }
}

/// Something that went wrong, and is not yet understood.
#[derive(Clone)]
pub(in crate::diff) struct Suspect {
    pub case: Case,
    pub context: Context,
    pub origin: Origin,
    pub method: Method,
    /// Which of the run's suspects it is, or has come from; from 1.
    pub number: u64,
}

/// Where a suspect was seen.
#[derive(Clone)]
pub(in crate::diff) enum Context {
    /// In a batch of the expressions with these `indices`. For each target that answered, `pieces`
    /// has the rows that shared the process.
    Batch { indices: Arc<[u64]>, pieces: Vec<Option<Arc<[usize]>>> },
    /// A target fails on its expressions together, and on no part that was tried.
    Joint { target: usize },
    /// Among candidates, or alone.
    Elsewhere,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::diff) enum Origin {
    /// It is counted among the suspects.
    Seen,
    /// It has led to one finding, and may hold another.
    SecondLook,
    /// It was counted as a known fault for having the features of that, and may be another.
    Familiar,
    /// It has a pattern that is known to end a process, and so that target was not asked.
    Predicted,
    /// It is a finding of an earlier run.
    Known,
}

impl Suspect {
    pub fn new(case: Case, context: Context) -> Self {
        let method = match (case.single(), case.signature.kind()) {
            (_, Kind::Timeout) => Method::Alone(Patience::Hurried),
            (None, _) => Method::Alone(Patience::Full),
            (Some(_), _) => Method::Shared,
        };
        Self { case, context, origin: Origin::Seen, method, number: 0 }
    }

    /// Those that it is not to have. One that was taken for a wide pattern has that to begin with.
    pub fn heeded(&self, known: &KnownPatterns) -> KnownPatterns {
        if matches!(self.origin, Origin::Familiar | Origin::Known) {
            known.exact()
        } else {
            known.clone()
        }
    }
}
