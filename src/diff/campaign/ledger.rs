//! What the threads of a run share.

use std::ops::Range;

use super::report::Report;
use crate::diff::Saved;
use crate::diff::reduce::{Catalogue, Origin, Suspect, Triage};

#[derive(Default)]
pub(super) struct Ledger {
    pub unclaimed: Range<u64>,
    pub triage: Triage,
    pub catalogue: Catalogue,
    /// Each with the number of its reproducer.
    pub saved: Vec<(usize, Saved)>,
    /// Without its groups.
    pub report: Report,
}

impl Ledger {
    pub fn add_suspect(&mut self, suspect: Suspect) {
        self.report.tally.suspects += u64::from(is_counted(&suspect));
        self.requeue(suspect);
    }

    /// For a suspect that was counted before.
    pub fn requeue(&mut self, suspect: Suspect) {
        self.triage.add(suspect, &self.catalogue.patterns);
    }

    /// Counts a suspect as examined, and as one more of `reproducer` or else as dismissed.
    pub fn settle(&mut self, suspect: &Suspect, reproducer: Option<usize>) {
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
