//! What the threads of a run share.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use super::report::Report;
use crate::diff::reduce::{Catalogue, Origin, Suspect, Triage};
use crate::diff::store::Progress;
use crate::diff::{Group, Saved};

#[derive(Default)]
pub(super) struct Ledger {
    pub unclaimed: VecDeque<Range<u64>>,
    /// The indices that are done, and the suspects of an earlier run that are to be tested again.
    pub progress: Progress,
    /// The indices of each suspect that is not yet examined, by its number.
    pub open_suspects: BTreeMap<u64, Vec<u64>>,
    /// The groups from before the run was resumed.
    pub earlier: Vec<Group>,
    pub triage: Triage,
    pub catalogue: Catalogue,
    /// Each with the number of its reproducer.
    pub saved: Vec<(usize, Saved)>,
    /// Without its groups.
    pub report: Report,
}

impl Ledger {
    /// Takes the next indices. `most` gets the number that are left, and says how many.
    pub fn claim(&mut self, most: impl FnOnce(usize) -> usize) -> Vec<u64> {
        let left = self.unclaimed.iter().map(|it| it.end - it.start).fold(0, u64::saturating_add);
        let most = most(usize::try_from(left).unwrap_or(usize::MAX));
        let indices = self.unclaimed.iter_mut().flatten().take(most).collect();
        self.unclaimed.retain(|range| !range.is_empty());
        indices
    }

    /// Whether this is the first time that `index` is tested.
    pub fn is_new(&self, index: u64) -> bool {
        !self.progress.suspects.contains(&index)
    }

    pub fn mark_tested(&mut self, indices: &[u64]) {
        for run in indices.chunk_by(|&index, &next| index + 1 == next) {
            let range = run[0]..run[run.len() - 1] + 1;
            self.progress.suspects.remove(range.clone());
            self.progress.tested.insert(range);
        }
    }

    pub fn add_suspect(&mut self, mut suspect: Suspect) {
        if is_counted(&suspect) {
            self.report.tally.suspects += 1;
            suspect.number = self.report.tally.suspects;
            self.open_suspects.insert(suspect.number, suspect.case.indices.clone());
        }
        self.requeue(suspect);
    }

    /// For a suspect that was counted before.
    pub fn requeue(&mut self, suspect: Suspect) {
        self.triage.add(suspect, &self.catalogue.patterns);
    }

    /// Counts a suspect as examined, and as one more of `reproducer` or else as dismissed.
    pub fn settle(&mut self, suspect: &Suspect, reproducer: Option<usize>) {
        self.open_suspects.remove(&suspect.number);
        if is_counted(suspect) {
            self.report.tally.examined += 1;
            match reproducer {
                Some(reproducer) => self.catalogue.reproducers[reproducer].count += 1,
                None => self.report.tally.dismissed += 1,
            }
        }
    }
}

fn is_counted(suspect: &Suspect) -> bool {
    suspect.origin == Origin::Seen && !suspect.case.signature.is_excused()
}
