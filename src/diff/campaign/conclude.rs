//! What becomes of a suspect when its job ends.

use super::worker::Worker;
use crate::diff::DiffError;
use crate::diff::error::unless_stopped;
use crate::diff::reduce::{Case, Context, Method, Origin, Outcome, Reproducer, Suspect};
use crate::diff::run::Patience;
use crate::diff::store::Evidence;

const ALONE: Method = Method::Alone(Patience::Full);

impl Worker<'_> {
    /// `case` is the job's best reproducer. False if the answers that led to it have proved
    /// unreliable.
    pub fn conclude(
        &mut self,
        suspect: &Suspect,
        mut case: Case,
        outcome: Outcome,
    ) -> Result<bool, DiffError> {
        let instead = match outcome {
            Outcome::Follows(cause) => {
                let next = Suspect::new(*cause, Context::Elsewhere);
                self.ledger().requeue(Suspect {
                    origin: suspect.origin,
                    number: suspect.number,
                    ..next
                });
                return Ok(true);
            }
            Outcome::Gone(responses) => responses,
            Outcome::Shrunk => {
                let is_wanted = suspect.origin != Origin::Known && self.wants(&case);
                let miss = if is_wanted { self.examiner().confirm(&mut case)? } else { None };
                let Some(responses) = miss else {
                    self.record(suspect, Some(&case))?;
                    return Ok(case.rerun.is_none());
                };
                responses
            }
        };
        // The quick methods can be misled, by a candidate's neighbours or by a short wait, so the
        // slow one starts again. If even that one's result does not repeat, the fault is flaky.
        match suspect.origin {
            Origin::Known => self.record(suspect, None)?,
            _ if suspect.method != ALONE => self.isolate(suspect)?,
            _ => {
                let flaky = self.examiner().flaky(&case, instead);
                self.record(suspect, flaky.as_ref())?;
            }
        }
        Ok(false)
    }

    /// Finds what a suspect needs to fail with a program to itself, and queues that.
    pub fn isolate(&mut self, suspect: &Suspect) -> Result<(), DiffError> {
        match self.examiner().isolate(suspect)? {
            Some(case) if case.rerun.is_none() => {
                let context = Context::Elsewhere;
                self.ledger().requeue(Suspect { case, context, method: ALONE, ..*suspect });
                Ok(())
            }
            flaky => self.record(suspect, flaky.as_ref()),
        }
    }

    /// Ends the work on a suspect, which is dismissed if it has given no case.
    fn record(&mut self, suspect: &Suspect, case: Option<&Case>) -> Result<(), DiffError> {
        let Some(case) = case else {
            self.ledger().settle(suspect, None);
            return Ok(());
        };
        let (reproducer, has_new_pattern) = self.add(case, suspect.origin == Origin::Known)?;
        let ledger = &mut *self.ledger();
        ledger.settle(suspect, Some(reproducer));
        if has_new_pattern {
            ledger.triage.reconsider(&ledger.catalogue.patterns);
            let is_first_look = suspect.origin == Origin::Seen && suspect.method == Method::Shared;
            if is_first_look && case.diagnosis.is_some() && !case.signature.names_one_fault() {
                // Shrinking may have slipped from the suspect's own fault into this one.
                ledger.requeue(Suspect { origin: Origin::SecondLook, ..suspect.clone() });
            }
        }
        if let Some(failure) = case.signature.failure() {
            self.runner.pace.widen(failure.target);
        }
        Ok(())
    }

    pub fn wants(&mut self, case: &Case) -> bool {
        let new = Reproducer::new(case, self.runner.text(&case.exprs), self.tools);
        self.ledger().catalogue.wants(&new, self.tools.shrinker.space())
    }

    /// Puts a case in the catalogue, and on disk if it is worth a folder. Returns its number there,
    /// and whether it has brought a new pattern.
    pub fn add(&mut self, case: &Case, is_known: bool) -> Result<(usize, bool), DiffError> {
        let mut new = Reproducer::new(case, self.runner.text(&case.exprs), self.tools);
        new.is_known = is_known;
        // This runs the targets, and so comes before the lock.
        let is_wanted = self.ledger().catalogue.wants(&new, self.tools.shrinker.space());
        let test = is_wanted.then(|| self.examiner().test_program(case));
        let test = unless_stopped(test.unwrap_or(Ok(None)))?.flatten();

        let (ledger, mut saved) = (&mut *self.ledger(), None);
        if ledger.catalogue.wants(&new, self.tools.shrinker.space()) {
            let original = &self.source.exprs(&case.indices)?;
            let evidence = Evidence {
                case,
                original,
                fault: new.fault(self.source.generator.grammar()),
                test,
            };
            saved = Some(self.folder.save(evidence, &mut self.runner, self.tools.judge)?);
        }
        new.is_saved = saved.is_some();
        let added = ledger.catalogue.add(new, self.tools.shrinker.space());
        if let Some(saved) = saved {
            // The receiver outlives the workers.
            let _ = self.found.send(Some(saved.clone()));
            ledger.saved.push((added.0, saved));
            ledger.report.tally.findings += 1;
        }
        Ok(added)
    }
}
