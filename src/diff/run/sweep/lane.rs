//! One target's way through a batch.
//!
//! A *piece* is the rows of a batch that share a process. Its lines are paired with its rows if the
//! process ended with status 0 and printed exactly one line for each. Any other piece is cut up and
//! run again, down to single rows.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{JointFailure, Purpose, Wanted};
use crate::diff::run::batch::Batch;
use crate::diff::run::pace::FailureKind;
use crate::diff::run::{MOST_STDOUT, Patience, Response, Runner};
use crate::diff::{DiffError, Ending};

/// A piece that hangs is cut into this many, as each level of cuts costs one more wait.
const HANG_CUTS: usize = 16;

/// A piece that goes well is followed by one twice as wide, or by this much if none has just
/// failed.
const QUICK_GROWTH: usize = 8;

pub(super) struct Lane {
    target: usize,
    pub slots: Vec<Slot>,
    /// The next on top.
    tasks: Vec<Task>,
    has_just_failed: bool,
    totals: Totals,
    pub joint_failures: Vec<JointFailure>,
}

#[derive(Clone, Default)]
pub(super) struct Slot {
    pub is_settled: bool,
    /// `None` if the row was not wanted.
    pub response: Option<Response>,
    /// `None` if it got no line.
    pub piece: Option<Arc<[usize]>>,
}

enum Task {
    Run(Piece),
    /// Comes after all the parts of a piece that failed, with the totals from before them.
    Review(Vec<usize>, Response, Totals),
}

struct Piece {
    rows: Vec<usize>,
    /// Hurried inside a piece that hung.
    patience: Patience,
    /// Whether the lines printed before a failure may point at its cause.
    trusts_lines: bool,
    /// If it fails, one row in so many is cut off and run first.
    divisor: usize,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    joint_failures: usize,
    /// Of the runs that went well.
    time: Duration,
    bytes: usize,
}

impl Lane {
    pub fn new(target: usize, rows: usize) -> Self {
        Self {
            target,
            slots: vec![Slot::default(); rows],
            tasks: Vec::new(),
            has_just_failed: false,
            totals: Totals::default(),
            joint_failures: Vec::new(),
        }
    }

    fn answer<'a>(&mut self, rows: &[usize], lines: impl IntoIterator<Item = &'a [u8]>) {
        let piece: Arc<[usize]> = rows.into();
        for (&row, line) in rows.iter().zip(lines) {
            let (response, piece) = (Some(Response::of_line(line)), Some(Arc::clone(&piece)));
            self.slots[row] = Slot { is_settled: true, response, piece };
        }
    }
}

/// A lane with all that it needs to run.
pub(super) struct Narrowing<'a, 'r> {
    pub lane: &'a mut Lane,
    pub runner: &'a mut Runner<'r>,
    pub batch: &'a Batch,
    pub purpose: &'a Purpose,
    pub wanted: Wanted<'a>,
}

impl Narrowing<'_, '_> {
    /// Runs until `row` is settled. Past the last row, it finishes the reviews.
    pub fn settle(&mut self, row: usize) -> Result<(), DiffError> {
        let is_past_end = row == self.batch.len();
        while is_past_end || self.is_open(row) {
            match self.lane.tasks.pop() {
                Some(Task::Run(mut piece)) => {
                    piece.rows.retain(|&row| self.is_open(row));
                    let is_single = piece.rows.len() == 1;
                    if !self.run(piece)? && is_single {
                        self.rejoin_parts();
                    }
                }
                Some(Task::Review(rows, response, before)) => self.review(rows, response, before),
                None if is_past_end => break,
                None => self.run_from(row)?,
            }
        }
        Ok(())
    }

    /// A bisection has found its cause. For a slow target, the parts that it left are better run
    /// as one new piece, without the rows that are like the cause.
    fn rejoin_parts(&mut self) {
        if self.runner.pace.is_slow() && matches!(self.purpose, Purpose::Explore) {
            let is_part =
                |task: &Task| matches!(task, Task::Run(it) if it.patience == Patience::Full);
            self.lane.tasks.retain(|task| !is_part(task));
        }
    }

    /// Settles a row that is no longer wanted.
    fn is_open(&mut self, row: usize) -> bool {
        let slot = &mut self.lane.slots[row];
        slot.is_settled = slot.is_settled || !(self.wanted)(self.lane.target, row);
        !slot.is_settled
    }

    /// Starts a new piece. Its width falls when one fails, so that frequent failures stay cheap.
    fn run_from(&mut self, first: usize) -> Result<(), DiffError> {
        let (target, timeout) = (self.lane.target, self.runner.timeout);
        let width = match self.purpose {
            Purpose::Explore => self.runner.pace.targets[target].width,
            Purpose::Steer { .. } => usize::MAX,
        };
        let width = width.min(self.runner.pace.widest(target, timeout));
        let open = (first..self.batch.len()).filter(|&row| self.is_open(row));
        let rows: Vec<usize> = open.take(width).collect();
        let (len, started) = (rows.len(), Instant::now());
        let went_well =
            self.run(Piece { rows, patience: Patience::Full, trusts_lines: true, divisor: 2 })?;
        let growth = if self.lane.has_just_failed { 2 } else { QUICK_GROWTH };
        let growth = growth.min(self.runner.pace.headroom(target, started.elapsed(), timeout));
        self.lane.has_just_failed = !went_well;
        let is_cheap_to_cut = self.runner.pace.is_slow()
            && self.runner.pace.targets[target].prints_as_it_goes == Some(true);
        if let Purpose::Explore = self.purpose {
            self.runner.pace.targets[target].width = match went_well {
                true => width.max(len.saturating_mul(growth)),
                false if started.elapsed() >= timeout => len.div_ceil(HANG_CUTS),
                // Where the lines point at the cause, a wide piece costs no more processes.
                false if is_cheap_to_cut => width,
                false => len.div_ceil(2),
            };
        }
        Ok(())
    }

    /// Whether it went well.
    fn run(&mut self, piece: Piece) -> Result<bool, DiffError> {
        match self.attempt(&piece.rows, piece.patience)? {
            Some(failure) if piece.rows.len() > 1 => self.cut(piece, failure).map(|()| false),
            failure => Ok(failure.is_none()),
        }
    }

    /// Settles the rows if they go well or are only one. Returns the failure, if there is one.
    fn attempt(
        &mut self,
        rows: &[usize],
        patience: Patience,
    ) -> Result<Option<Response>, DiffError> {
        if rows.is_empty() {
            return Ok(None);
        }
        let (target, started) = (self.lane.target, Instant::now());
        let response = self.runner.run(target, self.batch, rows, patience, false)?;
        let (time, bytes) = (started.elapsed(), response.stdout.len());
        let Some(lines) = self.runner.lines(&response, rows.len()) else {
            if let &[row] = rows {
                self.runner.pace.targets[target].lines_of_failure = response.whole_lines();
                let response = Some(response.clone());
                self.lane.slots[row] = Slot { is_settled: true, response, piece: None };
            }
            return Ok(Some(response));
        };
        self.lane.answer(rows, lines);
        self.lane.totals.time += time;
        self.lane.totals.bytes += bytes;
        if let Purpose::Explore = self.purpose {
            self.runner.pace.targets[target].measure(rows.len(), time, bytes);
        }
        Ok(None)
    }

    /// Plans the parts of a piece of several rows that failed.
    fn cut(&mut self, piece: Piece, failure: Response) -> Result<(), DiffError> {
        let Piece { rows, trusts_lines, .. } = &piece;
        let hangs = failure.ending == Ending::Timeout;
        let patience = if hangs { Patience::Hurried } else { piece.patience };
        let part = |rows: &[usize], trusts_lines| Piece {
            rows: rows.into(),
            patience,
            trusts_lines,
            divisor: 2,
        };
        let before = self.lane.totals;

        let culprit = self.culprit(&failure).filter(|&it| *trusts_lines && it < rows.len());
        self.runner.pace.targets[self.lane.target].has_timed_out |= hangs;
        let culprit = match culprit {
            // Where the time ran out on an innocent row, those before it would take as long again.
            Some(printed) if !self.blame(&rows[..=printed], &failure, patience)? && hangs => None,
            culprit => culprit,
        };
        let parts = if let Some(printed) = culprit {
            vec![part(&rows[..printed], false), part(&rows[printed + 1..], true)]
        } else {
            let (first, rest) = rows.split_at(rows.len().div_ceil(piece.divisor));
            let sections = match self.sections(rows) {
                sections if sections.len() > 1 => sections,
                _ if hangs => rows.chunks(rows.len().div_ceil(HANG_CUTS)).collect(),
                _ => vec![first, rest],
            };
            let mut parts =
                Vec::from_iter(sections.into_iter().map(|rows| part(rows, *trusts_lines)));
            // If the first part keeps failing, failures are dense, and one is near the start.
            parts[0].divisor = 2 * piece.divisor;
            parts
        };
        let was_hurried = hangs && piece.patience == Patience::Hurried;
        if matches!(self.purpose, Purpose::Explore) && !was_hurried {
            self.lane.tasks.push(Task::Review(piece.rows, failure, before));
        }
        self.lane.tasks.extend(parts.into_iter().rev().map(Task::Run));
        Ok(())
    }

    /// Settles the last of `rows`, at which a process seems to have died, and says whether it did.
    /// Then the lines of the others can be trusted. They are used if a process is dear, or if they
    /// only steer.
    fn blame(
        &mut self,
        rows: &[usize],
        failure: &Response,
        patience: Patience,
    ) -> Result<bool, DiffError> {
        let (before, last) = rows.split_at(rows.len() - 1);
        let (target, is_slow) = (self.lane.target, self.runner.pace.is_slow());
        let (is_steering, kind) =
            (matches!(self.purpose, Purpose::Steer { .. }), FailureKind::of(failure));
        if is_slow && is_steering && self.runner.pace.targets[target].located.contains(&kind) {
            let response = Some(Response { stdout: Vec::new(), ..failure.clone() });
            self.lane.slots[last[0]] = Slot { is_settled: true, response, piece: None };
        } else {
            let is_alike =
                self.attempt(last, patience)?.is_some_and(|it| it.ending == failure.ending);
            let is_cause = is_alike && self.culprit_by_lines(failure) == Some(before.len());
            let pace = &mut self.runner.pace.targets[target];
            pace.prints_as_it_goes = Some(is_cause);
            if !is_cause {
                pace.located.clear();
                return Ok(false);
            } else if !before.is_empty() {
                pace.located.insert(kind);
            }
        }
        if is_slow || is_steering {
            self.lane.answer(before, failure.lines());
        }
        Ok(true)
    }

    /// An interpreter that dies has most often printed a line for each expression before.
    fn culprit(&self, failure: &Response) -> Option<usize> {
        // With no line printed, it may be a compiler. Where processes are dear, one guess is cheap.
        let pace = &self.runner.pace;
        let is_habit = pace.targets[self.lane.target].prints_as_it_goes.unwrap_or(pace.is_slow());
        self.culprit_by_lines(failure).filter(|&printed| printed > 0 || is_habit)
    }

    fn culprit_by_lines(&self, failure: &Response) -> Option<usize> {
        let own = self.runner.pace.targets[self.lane.target].lines_of_failure;
        failure.whole_lines().checked_sub(own).filter(|_| failure.ending != Ending::Exit(0))
    }

    fn sections<'r>(&self, rows: &'r [usize]) -> Vec<&'r [usize]> {
        let Purpose::Steer { cuts } = self.purpose else { return vec![rows] };
        let section = |row: &usize| cuts.partition_point(|cut| cut <= row);
        rows.chunk_by(|left, right| section(left) == section(right)).collect()
    }

    fn review(&mut self, rows: Vec<usize>, response: Response, before: Totals) {
        let Lane { target, slots, totals, joint_failures, .. } = self.lane;
        let has_cause = totals.joint_failures > before.joint_failures
            || rows.iter().any(|&row| slots[row].piece.is_none());
        if has_cause {
            return;
        }
        let is_oversized = self.runner.pace.is_oversized(rows.len());
        if is_oversized {
            self.runner.pace.targets[*target].ceiling = Some(rows.len() / 2);
        }
        let was_only_too_large = match response.ending {
            Ending::Timeout => totals.time - before.time > self.runner.timeout / 4,
            Ending::Flood => totals.bytes - before.bytes > MOST_STDOUT,
            _ => false,
        };
        if !was_only_too_large {
            joint_failures.push(JointFailure { target: *target, rows, response, is_oversized });
            totals.joint_failures += 1;
        }
    }
}
