//! One thread, and how it divides its time between new expressions and suspects.

use std::sync::mpsc::Sender;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::explore::Explorer;
use super::ledger::Ledger;
use super::resume::Recorder;
use super::rounds::Rounds;
use crate::diff::error::unless_stopped;
use crate::diff::reduce::{Examiner, Tools};
use crate::diff::run::{Runner, Source};
use crate::diff::store::Folder;
use crate::diff::{DiffError, Saved, Usage};

/// New expressions get a fifth of the time at least, and familiar suspects a fifth at most: one
/// part for this many of other work.
const OTHER_PARTS: u32 = 4;

/// What familiar suspects get besides, which lets a short run look at them all.
const FAMILIAR_ALLOWANCE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(super) struct Worker<'a> {
    pub runner: Runner<'a>,
    pub source: Source,
    /// The most nodes in an expression of the source.
    pub largest: usize,
    pub tools: Tools<'a>,
    pub folder: &'a Folder,
    pub recorder: Option<&'a Recorder<'a>>,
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
    on_new_suspects: Duration,
    on_familiar_suspects: Duration,
}

impl<'a> Worker<'a> {
    pub fn work(mut self) -> Result<(), DiffError> {
        let (mut rounds, mut clock) = (Rounds::default(), Clock::default());
        let outcome = unless_stopped(self.alternate(&mut rounds, &mut clock));
        rounds.give_up(&mut self.ledger());
        self.report_usage();
        let report = &mut self.ledger().report;
        report.testing_time += clock.exploring;
        report.shrinking_time += clock.on_new_suspects + clock.on_familiar_suspects;
        // The receiver outlives the workers.
        let _ = self.found.send(None);
        outcome.map(|_| ())
    }

    fn alternate(&mut self, rounds: &mut Rounds<'a>, clock: &mut Clock) -> Result<(), DiffError> {
        let (mut explorer, mut is_exploring) = (Explorer::default(), true);
        loop {
            self.update_record(false);
            // A fault that shows just before the end is worth a little overtime.
            self.runner.deadline =
                self.deadline.and_then(|end| end.checked_add(self.runner.timeout));
            let is_starved = is_exploring && clock.exploring * OTHER_PARTS < clock.on_new_suspects;
            if !(is_starved && rounds.can_wait(self))
                && timed(&mut clock.on_new_suspects, || rounds.step(self, false))?
            {
                continue;
            }

            self.runner.deadline = self.deadline;
            let other_work = clock.exploring + clock.on_new_suspects;
            if clock.on_familiar_suspects < FAMILIAR_ALLOWANCE + other_work / OTHER_PARTS
                && !self.runner.is_over()
            {
                let step = timed(&mut clock.on_familiar_suspects, || rounds.step(self, true));
                if unless_stopped(step)? != Some(false) {
                    continue;
                }
            }
            if !is_exploring {
                return Ok(());
            }
            let explored = clock.exploring;
            let step = timed(&mut clock.exploring, || explorer.step(self, explored));
            is_exploring = unless_stopped(step)? == Some(true);
        }
    }

    pub fn ledger(&self) -> MutexGuard<'a, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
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

pub(super) fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let (started, outcome) = (Instant::now(), work());
    *total += started.elapsed();
    outcome
}
