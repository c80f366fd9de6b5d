//! What a run has counted and found.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::case::{Case, FEW};
use super::verdict::Signature;
use crate::diff::{DiffError, Finding, Kind, TargetResult};
use crate::expr::Expr;

/// Findings kept of one group. Further forms are only counted.
const MOST_IN_GROUP: usize = 4;

/// The counts of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Expressions put to the targets.
    pub tested: u64,
    /// Those that every target answered.
    pub compared: u64,
    /// Those that every target rejected, which is no finding.
    pub rejected: u64,
    /// Expressions left out because they look like a known hang.
    pub skipped: u64,
    /// Expressions, and batches as a whole, on which a target seemed at fault.
    pub suspects: u64,
    /// Suspects that were run alone and shrunk. The least familiar go first.
    pub examined: u64,
    /// Those in which no fault showed then, such as a time-out that did not repeat.
    pub dismissed: u64,
    /// Findings kept.
    pub findings: u64,
}

/// A finding and its folder.
#[derive(Clone, Debug)]
pub struct Saved {
    pub(super) finding: Finding,
    pub(super) path: PathBuf,
    pub(super) is_new: bool,
}

impl Saved {
    /// What this run found.
    pub fn finding(&self) -> &Finding {
        &self.finding
    }

    /// The folder, with `finding.json`, the program and `replay.sh`.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// False if the folder was there already, and so was left as it is.
    pub fn is_new(&self) -> bool {
        self.is_new
    }
}

/// Findings that are likely one fault: of one kind, in the same targets, with the same operators.
#[derive(Clone, Debug, Default)]
pub struct Group {
    findings: Vec<Saved>,
    count: u64,
}

impl Group {
    /// One to four forms, the smallest first.
    pub fn findings(&self) -> &[Saved] {
        &self.findings
    }

    /// How many suspects shrank to this group.
    pub fn count(&self) -> u64 {
        self.count
    }

    fn has(&self, text: &str) -> bool {
        self.findings.iter().any(|saved| saved.finding.expression == text)
    }
}

/// The outcome of a [`Campaign`](super::Campaign).
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(super) tally: Tally,
    pub(super) rejection: Option<TargetResult>,
    groups: BTreeMap<(Signature, Form), Group>,
}

/// What the findings of a group have in common, beside their signature.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    /// The entries of the operators, in prefix order, with nothing for a leaf.
    Operators(Vec<Option<String>>),
    /// Rounding shows under any operator, and trees that were not shrunk say nothing.
    Any,
}

impl Form {
    fn of(case: &Case) -> Self {
        if !case.is_shrunk || case.signature.is_rounding || case.exprs.len() > FEW {
            return Self::Any;
        }
        let operators = case.exprs.iter().flat_map(Expr::nodes).map(|node| node.operator());
        Self::Operators(operators.map(|op| (op.arity() > 0).then(|| op.entry().into())).collect())
    }
}

impl Report {
    /// The counts.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// The findings, by kind and then by size.
    pub fn groups(&self) -> Vec<&Group> {
        let mut groups: Vec<&Group> = self.groups.values().collect();
        groups.sort_by_key(|group| group.findings.first().map(order));
        groups
    }

    /// An example of what a target did with an expression that all of them rejected.
    pub fn rejection(&self) -> Option<&TargetResult> {
        self.rejection.as_ref()
    }

    pub(super) fn has_signature(&self, signature: &Signature) -> bool {
        self.groups.keys().any(|(known, _)| known == signature)
    }

    /// Whether the case, whose text is `text`, is worth a folder.
    pub(super) fn wants(&self, case: &Case, text: &str) -> bool {
        let has_room = |group: &Group| group.findings.len() < MOST_IN_GROUP && !group.has(text);
        self.groups.get(&self.key(case, text)).is_none_or(has_room)
    }

    /// Two trees can have one text, as `-1` is a literal or a negation. Then they share a group.
    fn key(&self, case: &Case, text: &str) -> (Signature, Form) {
        let mut alike = self.groups.iter().filter(|(key, _)| key.0 == case.signature);
        let known = alike.find(|(_, group)| group.has(text)).map(|(key, _)| key.clone());
        known.unwrap_or_else(|| (case.signature.clone(), Form::of(case)))
    }

    /// Counts the case, and calls `save` if it is worth a folder. True if it starts a group.
    pub(super) fn add(
        &mut self,
        case: &Case,
        text: &str,
        save: impl FnOnce() -> Result<Saved, DiffError>,
    ) -> Result<bool, DiffError> {
        let is_wanted = self.wants(case, text);
        let group = self.groups.entry(self.key(case, text)).or_default();
        group.count += 1;
        if is_wanted {
            group.findings.push(save()?);
            group.findings.sort_by_key(order);
            self.tally.findings += 1;
        }
        Ok(group.count == 1)
    }
}

fn order(Saved { finding, .. }: &Saved) -> (Kind, usize, usize) {
    (finding.kind, finding.size, finding.expression.len())
}
