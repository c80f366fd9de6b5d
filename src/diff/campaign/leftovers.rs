//! The suspects that are not shrunk when the run ends.

use std::time::Instant;

use super::worker::Worker;
use crate::diff::error::unless_stopped;
use crate::diff::reduce::{Case, Context, Origin, Suspect};
use crate::diff::run::Patience;
use crate::diff::{DiffError, Kind};

/// Suspects that are kept unshrunk, and how many of the smallest are considered for that.
const MOST_KEPT: usize = 8;
const CHOICES: usize = 256;

impl Worker<'_> {
    /// Saves the smallest. A failure was seen in a program of its own, but a wrong line may
    /// need its neighbours, so those are run again while a last time-out allows.
    pub fn keep_leftovers(&mut self) -> Result<(), DiffError> {
        // Also after Ctrl-C, as they are all that the run has of their faults.
        let time = self.runner.timeout.min(self.runner.pace.fitting_timeout());
        (self.runner.must_stop, self.runner.deadline) = (&|| false, Some(Instant::now() + time));

        let leftovers = self.ledger().triage.take_leftovers();
        let (mut kept, mut in_company) = (0, Vec::new());
        for mut suspect in leftovers.into_iter().filter(is_evidence).take(CHOICES) {
            let case = &mut suspect.case;
            if kept == MOST_KEPT || !self.wants(case) {
                continue;
            } else if case.signature.failure().is_none()
                && let Some(alone) =
                    unless_stopped(self.runner.run_all(&case.exprs, Patience::Full))?
            {
                if !self.tools.judge.verdict(&alone).shows(&case.signature) {
                    in_company.push(suspect);
                    continue;
                }
                case.responses = alone;
            }
            kept += usize::from(self.keep(case)?);
        }
        for suspect in in_company.iter().take(MOST_KEPT - kept) {
            if let Some(case) = unless_stopped(self.examiner().isolate(suspect))?.flatten() {
                self.keep(&case)?;
            }
        }
        Ok(())
    }

    /// Whether it was worth a folder.
    fn keep(&mut self, case: &Case) -> Result<bool, DiffError> {
        let is_wanted = self.wants(case);
        if is_wanted {
            let (reproducer, _) = self.add(case, false)?;
            self.ledger().catalogue.reproducers[reproducer].count += 1;
        }
        Ok(is_wanted)
    }
}

fn is_evidence(suspect: &Suspect) -> bool {
    // A whole batch that ran out of time may only have met a busy machine.
    let is_slow_batch =
        matches!(suspect.context, Context::Joint { .. }) && suspect.case.kind() == Kind::Timeout;
    suspect.origin == Origin::Seen && !is_slow_batch
}
