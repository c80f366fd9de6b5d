//! What the threads of a run share.

use std::collections::BTreeMap;
use std::ops::Range;

use super::report::{Group, Report};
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
        self.triage.add(suspect, &self.catalogue);
    }

    /// Counts a suspect as examined, and as one more of `reproducer` or else as dismissed.
    pub fn settle(&mut self, suspect: &Suspect, reproducer: Option<usize>) {
        if is_counted(suspect) {
            self.report.tally.examined += 1;
            match reproducer {
                Some(reproducer) => self.catalogue.count(reproducer),
                None => self.report.tally.dismissed += 1,
            }
        }
    }

    pub fn take_report(&mut self) -> Report {
        let mut groups: BTreeMap<usize, Group> = BTreeMap::new();
        for (reproducer, saved) in self.saved.drain(..) {
            let number = self.catalogue.group_of(reproducer);
            let group = groups.entry(number).or_default();
            group.count = self.catalogue.count_of(number).max(1);
            group.findings.push(saved);
        }
        let order = |saved: &Saved| {
            let finding = saved.finding();
            (!finding.is_shrunk(), finding.kind(), finding.size(), finding.expression().len())
        };
        let mut report = std::mem::take(&mut self.report);
        report.tally.known = self.catalogue.expected_count();
        report.groups = groups.into_values().collect();
        report.groups.iter_mut().for_each(|group| group.findings.sort_by_key(order));
        report.groups.sort_by_key(|group| group.findings.first().map(order));
        report
    }
}

fn is_counted(suspect: &Suspect) -> bool {
    suspect.origin == Origin::Seen && !suspect.case.signature.is_excused()
}
