//! One thread, and how it divides its time between new expressions and suspects.

use std::sync::mpsc::Sender;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::explore::Explorer;
use super::ledger::Ledger;
use super::rounds::Rounds;
use crate::diff::error::unless_stopped;
use crate::diff::reduce::{Examiner, Priority, Tools};
use crate::diff::run::{Runner, Source};
use crate::diff::store::Folder;
use crate::diff::{DiffError, Saved, Usage};

/// Once every expression is tested, routine suspects get as long again as that took, and this.
const ROUTINE_GRACE: Duration = Duration::from_secs(2);

/// A debt of this many times the time that is left cannot be paid, so exploring goes on.
const HOPELESS: u32 = 3;

#[derive(Clone)]
pub(super) struct Worker<'a> {
    pub runner: Runner<'a>,
    pub source: Source,
    /// The most nodes in an expression of the source.
    pub largest: usize,
    pub tools: Tools<'a>,
    pub folder: &'a Folder,
    pub ledger: &'a Mutex<Ledger>,
    /// Takes each finding, and then `None` when the worker is done.
    pub found: Sender<Option<Saved>>,
    pub threads: usize,
    /// The end of `--time`.
    pub deadline: Option<Instant>,
}

#[derive(Default)]
struct Clock {
    exploring: Duration,
    reducing: Duration,
}

impl Clock {
    /// Routine suspects get a fifth of the time, promising ones half, and fresh ones four fifths.
    fn least_priority(&self) -> Priority {
        match () {
            () if 4 * self.reducing <= self.exploring => Priority::Routine,
            () if self.reducing <= self.exploring => Priority::Promising,
            () if self.reducing <= 4 * self.exploring => Priority::Fresh,
            () => Priority::Unseen,
        }
    }
}

impl<'a> Worker<'a> {
    pub fn work(mut self) -> Result<(), DiffError> {
        let (mut rounds, mut clock) = (Rounds::default(), Clock::default());
        let outcome = unless_stopped(self.alternate(&mut rounds, &mut clock));
        rounds.give_up(&mut self.ledger(), |_| true);
        self.report_usage();
        let report = &mut self.ledger().report;
        report.testing_time += clock.exploring;
        report.shrinking_time += clock.reducing;
        // The receiver outlives the workers.
        let _ = self.found.send(None);
        outcome.map(|_| ())
    }

    fn alternate(&mut self, rounds: &mut Rounds<'a>, clock: &mut Clock) -> Result<(), DiffError> {
        let (mut explorer, mut is_exploring) = (Explorer::default(), true);
        loop {
            let left = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
            let (is_late, debt) =
                (left.is_some_and(|left| left <= self.closing_time(clock)), self.debt(clock));
            if is_late && std::mem::take(&mut is_exploring) {
                rounds.give_up(&mut self.ledger(), |priority| priority < Priority::Fresh);
            }
            let is_behind = left.is_some_and(|left| {
                debt > left / 2 && debt / HOPELESS < left + self.runner.timeout
            });
            self.ledger().triage.favours_strangers = is_late || is_behind;
            let has_grace = clock.reducing < clock.exploring + ROUTINE_GRACE;
            let least = match () {
                () if is_late || is_behind => Priority::Fresh,
                () if !is_exploring && has_grace => Priority::Routine,
                () if !is_exploring => Priority::Promising,
                () if self.ledger().triage.has_backlog() => {
                    clock.least_priority().min(Priority::Promising)
                }
                () => clock.least_priority(),
            };

            // A fault that shows just before the end is worth a little overtime.
            self.runner.deadline =
                self.deadline.and_then(|end| end.checked_add(self.runner.timeout));
            if timed(&mut clock.reducing, || rounds.step(self, least, !is_exploring))? {
                continue;
            } else if !is_exploring {
                return Ok(());
            }
            self.runner.deadline = self.deadline;
            let explored = clock.exploring;
            let step = timed(&mut clock.exploring, || explorer.step(self, explored));
            is_exploring = unless_stopped(step)? == Some(true);
        }
    }

    /// How long before its end a run stops exploring. Where suspects take most of the time, those
    /// of the last batches could not be shrunk. For slow targets, every batch counts for more.
    fn closing_time(&self, clock: &Clock) -> Duration {
        let is_noisy = clock.reducing > 2 * clock.exploring && !self.runner.pace.is_slow();
        if is_noisy { self.runner.timeout.min(clock.reducing / 4) } else { Duration::ZERO }
    }

    /// About how long it will take to shrink the suspects that resemble no known reproducer. Those
    /// that the run ends on are findings that may be nothing new, so it is worth finishing them.
    fn debt(&self, clock: &Clock) -> Duration {
        let (strangers, taken) = self.ledger().triage.strangers_and_taken();
        clock.reducing.mul_f64(strangers as f64 / taken.max(1) as f64)
    }

    pub fn ledger(&self) -> MutexGuard<'a, Ledger> {
        lock(self.ledger)
    }

    pub fn examiner(&mut self) -> Examiner<'_, 'a> {
        Examiner { runner: &mut self.runner, judge: self.tools.judge, source: &mut self.source }
    }

    /// Moves what the targets have cost this worker to the report.
    pub fn report_usage(&mut self) {
        let (usage, report) = (self.runner.pace.take_usage(), &mut self.ledger().report);
        report.usage.resize(usage.len(), Usage::default());
        report.usage.iter_mut().zip(usage).for_each(|(total, own)| total.add(own));
        report.outage = self.runner.outage.take().or(report.outage.take());
    }
}

pub(super) fn lock(ledger: &Mutex<Ledger>) -> MutexGuard<'_, Ledger> {
    ledger.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let (started, outcome) = (Instant::now(), work());
    *total += started.elapsed();
    outcome
}
