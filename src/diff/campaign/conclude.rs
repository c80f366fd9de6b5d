//! What becomes of a suspect when its job ends.

use super::worker::Worker;
use crate::diff::DiffError;
use crate::diff::reduce::{
    Case, Context, Effort, Likeness, Method, NewReproducer, Origin, Outcome, Suspect,
};
use crate::diff::run::{Patience, Responses};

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
                let mut ledger = self.ledger();
                ledger.triage.finish(&suspect.case.signature, Effort::Spent { costly: false });
                ledger.requeue(Suspect {
                    origin: suspect.origin,
                    ..Suspect::new(*cause, Context::Elsewhere)
                });
                return Ok(true);
            }
            Outcome::Gone(responses) => responses,
            Outcome::Shrunk(likeness) => {
                let is_wanted = suspect.origin != Origin::Known && self.wants(&case, likeness);
                let miss = if is_wanted { self.examiner().confirm(&mut case)? } else { None };
                let Some(responses) = miss else {
                    self.record(suspect, &case, likeness)?;
                    return Ok(case.rerun.is_none());
                };
                responses
            }
        };
        self.retry(suspect, &case, instead).map(|()| false)
    }

    /// The quick methods can be misled, by a candidate's neighbours or by a short wait, so the slow
    /// one starts again. If even that one's result does not repeat, the fault is flaky.
    fn retry(
        &mut self,
        suspect: &Suspect,
        case: &Case,
        instead: Responses,
    ) -> Result<(), DiffError> {
        if suspect.origin == Origin::Known {
            return self.record_or_dismiss(suspect, None);
        } else if suspect.method != ALONE {
            return self.isolate(suspect);
        }
        let flaky = self.examiner().flaky(case, instead);
        self.record_or_dismiss(suspect, flaky)
    }

    /// Finds what a suspect needs to fail with a program to itself, and queues that.
    pub fn isolate(&mut self, suspect: &Suspect) -> Result<(), DiffError> {
        match self.examiner().isolate(suspect)? {
            Some(case) if case.rerun.is_none() => {
                let next = Suspect {
                    case,
                    context: Context::Elsewhere,
                    method: ALONE,
                    origin: suspect.origin,
                };
                let mut ledger = self.ledger();
                ledger.triage.finish(&suspect.case.signature, Effort::Spent { costly: true });
                ledger.triage.add_first(next);
                Ok(())
            }
            flaky => self.record_or_dismiss(suspect, flaky),
        }
    }

    /// Ends the work on `suspect`, which goes on as `next`.
    pub fn hand_on(&self, suspect: &Suspect, next: Suspect) {
        let mut ledger = self.ledger();
        ledger.triage.finish(&suspect.case.signature, Effort::HandedOn);
        ledger.requeue(next);
    }

    fn record_or_dismiss(
        &mut self,
        suspect: &Suspect,
        case: Option<Case>,
    ) -> Result<(), DiffError> {
        if let Some(case) = case {
            return self.record(suspect, &case, None);
        }
        let mut ledger = self.ledger();
        ledger
            .triage
            .finish(&suspect.case.signature, Effort::Dismissed { costly: is_costly(suspect) });
        ledger.settle(suspect, None);
        Ok(())
    }

    fn record(
        &mut self,
        suspect: &Suspect,
        case: &Case,
        likeness: Option<Likeness>,
    ) -> Result<(), DiffError> {
        let added = self.add(case, likeness, suspect.origin == Origin::Known)?;
        let ledger = &mut *self.ledger();
        let spent = Effort::Spent { costly: is_costly(suspect) };
        ledger.triage.finish(
            &suspect.case.signature,
            if added.starts_group { Effort::NewGroup } else { spent },
        );
        ledger.settle(suspect, Some(added.reproducer));
        ledger.triage.reconsider(&case.signature, &ledger.catalogue);
        let is_first_look = suspect.origin == Origin::Seen && suspect.method == Method::Shared;
        if is_first_look
            && added.is_saved
            && case.pattern.is_some()
            && !case.signature.names_one_fault()
        {
            // Shrinking may have slipped from the suspect's own fault into this one.
            ledger.requeue(Suspect { origin: Origin::SecondLook, ..suspect.clone() });
        }
        if let Some(failure) = case.signature.failure() {
            self.runner.pace.widen(failure.target);
        }
        Ok(())
    }

    pub fn wants(&mut self, case: &Case, likeness: Option<Likeness>) -> bool {
        let new_reproducer = self.new_reproducer(case, likeness, false);
        self.ledger().catalogue.wants(&new_reproducer, self.tools.shrinker)
    }

    /// Puts a case in the catalogue, and on disk if it is worth a folder.
    pub fn add(
        &mut self,
        case: &Case,
        likeness: Option<Likeness>,
        is_expected: bool,
    ) -> Result<Added, DiffError> {
        let (new_reproducer, shrinker) =
            (self.new_reproducer(case, likeness, is_expected), self.tools.shrinker);
        let ledger = &mut *self.ledger();
        let mut saved = None;
        if ledger.catalogue.wants(&new_reproducer, shrinker) {
            let original = self.source.exprs(&case.indices)?;
            saved = Some(self.folder.save(case, &original, &mut self.runner, self.tools.judge)?);
        }
        let is_saved = saved.is_some();
        let (reproducer, starts_group) = ledger.catalogue.add(&new_reproducer, is_saved, shrinker);
        if let Some(saved) = saved {
            // The receiver outlives the workers.
            let _ = self.found.send(Some(saved.clone()));
            ledger.saved.push((reproducer, saved));
            ledger.report.tally.findings += 1;
        }
        Ok(Added { reproducer, starts_group, is_saved })
    }

    fn new_reproducer<'c>(
        &mut self,
        case: &'c Case,
        likeness: Option<Likeness>,
        is_expected: bool,
    ) -> NewReproducer<'c> {
        let judge = self.tools.judge;
        NewReproducer {
            case,
            text: self.runner.text(&case.exprs),
            symptom: judge.symptom(&case.signature, &case.responses),
            likeness,
            unsteady: case
                .rerun
                .iter()
                .flat_map(|again| judge.unsteadiness(&case.responses, again))
                .collect(),
            is_expected,
        }
    }
}

pub(super) struct Added {
    pub reproducer: usize,
    starts_group: bool,
    is_saved: bool,
}

/// Whether each of its candidates took a process.
fn is_costly(suspect: &Suspect) -> bool {
    suspect.method != Method::Shared
}
