//! What a run has counted and found.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::diff::{Group, TargetResult, Usage};

/// The counts of a run, from before it was [resumed](super::Campaign::resume) too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Tally {
    /// Expressions put to the targets.
    pub tested: u64,
    /// Those with two answers, or that of a lone target. A known value counts as an answer.
    pub compared: u64,
    /// Those that every target rejected, which is no finding.
    pub rejected: u64,
    /// Those on which a target gave no opinion, by [`skip`](super::Campaign::skip) or by printing
    /// too many rows.
    pub abstained: u64,
    /// Expressions left out because they have the pattern of a known hang, crash or rejection.
    pub skipped: u64,
    /// Expressions that were compared with the pattern of a known fault taken out of them.
    pub masked: u64,
    /// Expressions, and batches as a whole, on which a target seemed at fault.
    pub suspects: u64,
    /// Suspects that were shrunk, or shown to be a known fault again.
    pub examined: u64,
    /// Those in which no fault showed then, such as a time-out that did not repeat.
    pub dismissed: u64,
    /// Those that are like a [known](super::Campaign::known) finding.
    pub known: u64,
    /// Those that come down to an [ignored](super::Campaign::ignore) pattern.
    pub ignored: u64,
    /// Findings kept.
    pub findings: u64,
}

/// A part of the grammar that a target rejected in every use. The run went on without it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsupported {
    pub(super) target: usize,
    pub(super) kind: &'static str,
    pub(super) name: String,
}

impl Unsupported {
    /// The target's place among those of the run, from 0.
    pub fn target(&self) -> usize {
        self.target
    }

    /// `form`, `sort`, `definition`, `entry`, or `value` for one of an entry's `values`.
    pub fn kind(&self) -> &str {
        self.kind
    }

    /// As the grammar has it.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// The outcome of a [`Campaign`](super::Campaign).
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(super) tally: Tally,
    pub(super) rejection: Option<TargetResult>,
    pub(super) outage: Option<TargetResult>,
    pub(super) groups: Vec<Group>,
    pub(super) unsupported: Vec<Unsupported>,
    pub(super) usage: Vec<Usage>,
    pub(super) testing_time: Duration,
    pub(super) shrinking_time: Duration,
    pub(super) compares_answers: bool,
}

impl Report {
    /// The counts.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// The findings. Each next group is the least like those before it.
    pub fn groups(&self) -> Vec<&Group> {
        self.groups.iter().collect()
    }

    /// The features that a target lacks.
    pub fn unsupported(&self) -> &[Unsupported] {
        &self.unsupported
    }

    /// Whether a wrong answer could show. It cannot for a lone target with no expected line, which
    /// is searched only for crashes and hangs.
    pub fn compares_answers(&self) -> bool {
        self.compares_answers
    }

    /// An example of what a target did with an expression that all of them rejected.
    pub fn rejection(&self) -> Option<&TargetResult> {
        self.rejection.as_ref()
    }

    /// What a target did with a trivial program, if it failed on that for a while, as on a full
    /// disk. The run waited for it, and then tried its program again.
    pub fn outage(&self) -> Option<&TargetResult> {
        self.outage.as_ref()
    }

    /// What each target has cost. Empty if the run was stopped before it began.
    pub fn usage(&self) -> &[Usage] {
        &self.usage
    }

    /// The time spent on new expressions, added up over all jobs.
    pub fn testing_time(&self) -> Duration {
        self.testing_time
    }

    /// The time spent on suspects, added up over all jobs.
    pub fn shrinking_time(&self) -> Duration {
        self.shrinking_time
    }
}
