//! One thread: it explores batches, and spends up to about half its time on suspects.

use std::ops::Range;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::case::Case;
use super::examine::Examiner;
use super::folder::Folder;
use super::narrow::{JointFailure, Row, Sweep};
use super::report::{Report, Saved};
use super::runner::Runner;
use super::traits::Traits;
use super::triage::{Evidence, Promise, Suspect, Triage};
use super::verdict::{Signature, Verdict};
use crate::diff::{DiffError, Kind};
use crate::{Expr, Generator, Shrinker};

/// Routine suspects get one part of the time to this many for exploring.
const ROUTINE_RATIO: u32 = 4;

/// What the threads share.
pub(super) struct Ledger {
    pub unclaimed: Range<u64>,
    pub triage: Triage,
    pub report: Report,
}

pub(super) fn lock(ledger: &Mutex<Ledger>) -> MutexGuard<'_, Ledger> {
    ledger.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
pub(super) struct Worker<'a> {
    pub runner: Runner<'a>,
    pub generator: Generator,
    pub shrinker: &'a Shrinker,
    pub folder: &'a Folder,
    pub ledger: &'a Mutex<Ledger>,
    pub found: Sender<Saved>,
    pub batch: usize,
    /// For each target, the expressions to try in one process.
    pub widths: Vec<usize>,
    /// The end of `--time`.
    pub deadline: Option<Instant>,
}

impl Worker<'_> {
    pub fn work(mut self) -> Result<(), DiffError> {
        let (mut exploring, mut examining) = (Duration::ZERO, Duration::ZERO);
        let mut indices = 0..0;
        while !self.is_late() {
            let started = Instant::now();
            let least = match () {
                () if examining * ROUTINE_RATIO <= exploring => Promise::Routine,
                () if examining <= exploring => Promise::Promising,
                () => Promise::Unseen,
            };
            if self.examine_next(least)? {
                examining += started.elapsed();
                continue;
            }
            if indices.is_empty() {
                indices = self.claim();
            }
            if indices.is_empty() {
                break;
            }
            self.explore(&mut indices)?;
            exploring += started.elapsed();
        }
        while !self.is_late() && self.examine_next(Promise::Promising)? {}
        while self.examine_next(Promise::Unseen)? {}
        Ok(())
    }

    fn is_late(&self) -> bool {
        (self.runner.must_stop)() || self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    fn claim(&self) -> Range<u64> {
        let unclaimed = &mut lock(self.ledger).unclaimed;
        let end = unclaimed.start.saturating_add(self.batch as u64).min(unclaimed.end);
        std::mem::replace(&mut unclaimed.start, end)..end
    }

    /// Tests the expressions of `range`, and leaves in it those that are still to be tested.
    fn explore(&mut self, range: &mut Range<u64>) -> Result<(), DiffError> {
        let avoided = lock(self.ledger).triage.marks_to_avoid();
        let (mut indices, mut exprs) = (Vec::new(), Vec::new());
        for index in range.clone() {
            let expr = self.generator.get(index)?;
            let traits = (!avoided.is_empty()).then(|| Traits::of(expr));
            if traits.is_none_or(|traits| !avoided.iter().any(|marks| traits.matches(marks))) {
                indices.push(index);
                exprs.push(expr.clone());
            }
        }
        self.runner.deadline = self.deadline;
        let widths = self.widths.iter().copied();
        let mut sweep = Sweep::new(self.runner.batch(&exprs)?, widths);
        let rows = self.rows(&mut sweep)?;
        self.widths = sweep.narrowings.iter().map(|narrowing| narrowing.width).collect();

        let reached = indices.get(rows.len()).copied().unwrap_or(range.end);
        let skipped = reached - range.start - rows.len() as u64;
        range.start = reached;
        self.record(rows, &indices, &exprs);
        let mut ledger = lock(self.ledger);
        ledger.report.tally.skipped += skipped;
        for (target, narrowing) in sweep.narrowings.into_iter().enumerate() {
            for JointFailure { piece, response } in narrowing.joint_failures {
                let kind = self.runner.rules.failure(&response).unwrap_or(Kind::Output);
                let at_fault = (0..self.widths.len()).map(|other| other == target);
                ledger.report.tally.suspects += 1;
                ledger.triage.add(Suspect {
                    signature: Signature::blaming(kind, at_fault),
                    size: exprs[piece.clone()].iter().map(Expr::size).sum(),
                    traits: Traits::default(),
                    evidence: Evidence::Program {
                        indices: indices[piece].into(),
                        target,
                        response,
                    },
                });
            }
        }
        Ok(())
    }

    /// Ends early at a hang, which is best understood before the next is waited for.
    fn rows(&mut self, sweep: &mut Sweep) -> Result<Vec<Row>, DiffError> {
        let mut rows = Vec::new();
        while let Some(row) = unless_stopped(sweep.next(&mut self.runner))?.flatten() {
            let hangs = row.hearing.has_timeout();
            rows.push(row);
            if hangs {
                break;
            }
        }
        Ok(rows)
    }

    fn record(&self, rows: Vec<Row>, indices: &[u64], exprs: &[Expr]) {
        let rules = self.runner.rules;
        let is_answered =
            |row: &&Row| row.hearing.responses.iter().all(|it| rules.answer(it).is_some());
        let answered: Arc<[u64]> =
            rows.iter().filter(is_answered).map(|it| indices[it.position]).collect();
        let verdicts: Vec<Verdict> = rows.iter().map(|row| rules.verdict(&row.hearing)).collect();

        let Ledger { triage, report, .. } = &mut *lock(self.ledger);
        report.tally.tested += rows.len() as u64;
        report.tally.compared += answered.len() as u64;
        for (Row { position, hearing, pieces }, verdict) in rows.into_iter().zip(verdicts) {
            match verdict {
                Verdict::Agreed => {}
                Verdict::RejectedByAll => {
                    report.tally.rejected += 1;
                    let example = || self.runner.targets[0].result(&hearing.responses[0]);
                    report.rejection.get_or_insert_with(example);
                }
                Verdict::Fault(signature) => {
                    report.tally.suspects += 1;
                    let (index, expr) = (indices[position], &exprs[position]);
                    let pieces = pieces.iter().map(|it| indices[it.start]..=indices[it.end - 1]);
                    let (pieces, answered) = (pieces.collect(), Arc::clone(&answered));
                    let evidence = Evidence::Expression { index, hearing, pieces, answered };
                    let (size, traits) = (expr.size(), Traits::of(expr));
                    triage.add(Suspect { signature, size, traits, evidence });
                }
            }
        }
    }

    /// False if no suspect has that promise, or there is no time left even for those that have.
    fn examine_next(&mut self, least: Promise) -> Result<bool, DiffError> {
        // A fault that shows just before the end is worth a little overtime.
        self.runner.deadline = self.deadline.and_then(|end| end.checked_add(self.runner.timeout));
        if self.runner.is_over() {
            return Ok(false);
        }
        let Some(suspect) = lock(self.ledger).triage.take(least) else { return Ok(false) };
        let (runner, generator) = (&mut self.runner, &mut self.generator);
        let mut examiner =
            Examiner { runner, generator, shrinker: self.shrinker, batch: self.batch, case: None };
        let is_news = |case: &Case, text: &str| lock(self.ledger).report.wants(case, text);
        let is_complete = unless_stopped(examiner.examine(&suspect.evidence, is_news))?.is_some();
        let case = examiner.case;

        let Ledger { triage, report, .. } = &mut *lock(self.ledger);
        report.tally.examined += u64::from(is_complete);
        report.tally.dismissed += u64::from(is_complete && case.is_none());
        let is_worth_keeping = |case: &Case| is_complete || !report.has_signature(&case.signature);
        if let Some(case) = case.filter(is_worth_keeping) {
            let is_new_group = report.add(&case, &self.runner.text(&case.exprs), || {
                let saved = self.folder.save(&case, &mut self.runner)?;
                // The receiver outlives the workers.
                let _ = self.found.send(saved.clone());
                Ok(saved)
            })?;
            let shrunk = match &case.exprs[..] {
                [expr] if case.is_shrunk => Some(Traits::of(expr)),
                _ => None,
            };
            triage.learn(&suspect, shrunk, is_new_group);
        } else if let Evidence::Program { .. } = suspect.evidence {
            // A limit that all targets share costs as much to dismiss each time.
            triage.learn(&suspect, None, false);
        }
        Ok(true)
    }
}

pub(super) fn unless_stopped<T>(outcome: Result<T, DiffError>) -> Result<Option<T>, DiffError> {
    match outcome {
        Err(DiffError::Stopped) => Ok(None),
        other => other.map(Some),
    }
}
