//! What the targets' processes cost, and so how many expressions to put in one.
//!
//! A process is taken to cost its start-up, and then the same for each expression.

use std::collections::HashSet;
use std::time::Duration;

use super::outage::Canary;
use super::{DEFAULT_TIMEOUT, MOST_STDOUT, Response};
use crate::diff::Ending;

/// The batch for targets that start quickly. Only a failure in a program of at most this many
/// expressions, or of `--batch`, can be a finding about its size.
const USUAL_BATCH: usize = 500;

/// A batch grows until its expressions take this many times as long as starting the targets.
const WORK_PER_START_UP: f64 = 4.0;

/// Bounds on the candidates of one round of shrinking, which take about half as long as a batch.
const LEAST_ROUND: usize = 32;
const MOST_ROUND: usize = 16_384;

/// Unless the user sets a time-out, a process may take this many times its start-up.
const START_UPS_PER_TIMEOUT: u32 = 10;

/// What the probes of one reproducer may take, beside starting the targets.
const PROBING: Duration = Duration::from_secs(1);

/// Work that takes this long is no noise, however few the expressions.
const PLAIN_WORK: Duration = Duration::from_millis(100);

/// Targets that take this long to start, all together, are spared every process that is optional.
const SLOW_START_UP: Duration = Duration::from_millis(250);

/// What one target has cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The processes that were started.
    pub processes: u64,
    /// Their time by the clock, added up over all jobs.
    pub time: Duration,
    /// The quickest that went well.
    pub start_up: Option<Duration>,
}

impl Usage {
    pub(in crate::diff) fn add(&mut self, other: Self) {
        self.processes += other.processes;
        self.time += other.time;
        self.start_up = self.start_up.into_iter().chain(other.start_up).min();
    }
}

#[derive(Clone)]
pub(in crate::diff) struct Pace {
    pub(super) targets: Vec<TargetPace>,
    /// `--batch`
    fixed_batch: Option<usize>,
    /// The most expressions that memory allows for.
    largest_batch: usize,
}

#[derive(Clone, Default)]
pub(super) struct TargetPace {
    pub usage: Usage,
    /// Totals of the programs of new expressions that went well.
    measured: Measured,
    /// The expressions to try in its next process.
    pub width: usize,
    /// Set once it has failed on a program only because that was large.
    pub ceiling: Option<usize>,
    /// On a program of several expressions.
    pub has_timed_out: bool,
    /// Whether the lines that it printed before a failure last pointed at the cause, if tried.
    pub prints_as_it_goes: Option<bool>,
    /// The failures at which they did.
    pub located: HashSet<FailureKind>,
    /// The lines that it last printed on stdout in failing on one expression.
    pub lines_of_failure: usize,
    pub canary: Option<Canary>,
    /// It raises an alarm even for a trivial program, so those say nothing.
    pub is_always_alarmed: bool,
}

/// How a process ended, and a hash of its stderr without the digits, such as line numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FailureKind(Ending, u64);

impl FailureKind {
    pub fn of(response: &Response) -> Self {
        let words: Vec<u8> =
            response.stderr.iter().copied().filter(|it| !it.is_ascii_digit()).collect();
        Self(response.ending, xxhash_rust::xxh3::xxh3_64(&words))
    }
}

#[derive(Clone, Copy, Default)]
struct Measured {
    processes: u32,
    expressions: usize,
    time: Duration,
    bytes: usize,
}

impl TargetPace {
    pub fn measure(&mut self, expressions: usize, time: Duration, bytes: usize) {
        // In a short program, the noise of the start-up is all there is.
        if expressions >= LEAST_ROUND / 2 || time >= self.start_up() * 2 + PLAIN_WORK {
            self.measured.processes = self.measured.processes.saturating_add(1);
            self.measured.expressions += expressions;
            self.measured.time += time;
            self.measured.bytes += bytes;
        }
    }

    pub fn start_up(&self) -> Duration {
        self.usage.start_up.unwrap_or_default()
    }

    /// What the expressions of one process may take.
    fn spare_seconds(&self, timeout: Duration) -> f64 {
        timeout.saturating_sub(self.start_up()).as_secs_f64() / 3.0
    }

    pub fn seconds_each(&self) -> Option<f64> {
        let Measured { processes, expressions, time, .. } = self.measured;
        let work = time.saturating_sub(self.start_up() * processes);
        (expressions > 0).then(|| work.as_secs_f64() / expressions as f64)
    }
}

impl Pace {
    /// `first_width` bounds each target's first program, before anything is known of its speed.
    pub fn new(
        targets: usize,
        fixed_batch: Option<usize>,
        largest_batch: usize,
        first_width: usize,
    ) -> Self {
        let width = first_width.min(fixed_batch.unwrap_or(USUAL_BATCH)).max(1);
        let targets = vec![TargetPace { width, ..TargetPace::default() }; targets];
        Self { targets, fixed_batch, largest_batch }
    }

    /// The new expressions to test at a time, when each job's part of the rest is `share`.
    pub fn batch(&self, share: usize) -> usize {
        let fitted = self.expressions_in(WORK_PER_START_UP).min(share).max(USUAL_BATCH);
        self.fixed_batch.unwrap_or(fitted).min(self.largest_batch).max(1)
    }

    /// The candidates to test at a time.
    pub fn round(&self) -> usize {
        self.expressions_in(WORK_PER_START_UP / 2.0).clamp(LEAST_ROUND, MOST_ROUND)
    }

    /// The probes that may go into generalising one reproducer.
    pub fn probes(&self) -> usize {
        self.seconds_each().map_or(usize::MAX, |each| (PROBING.as_secs_f64() / each) as usize)
    }

    /// The default, or more if that would leave a target little time once it has started.
    pub fn fitting_timeout(&self) -> Duration {
        let needs = self.targets.iter().map(|it| it.start_up() * START_UPS_PER_TIMEOUT);
        needs.fold(DEFAULT_TIMEOUT, Duration::max)
    }

    pub fn is_slow(&self) -> bool {
        self.start_up() >= SLOW_START_UP
    }

    /// Of all the targets, one after another.
    pub fn start_up(&self) -> Duration {
        self.targets.iter().map(TargetPace::start_up).sum()
    }

    /// Whether a program of so many expressions is larger than the user would expect.
    pub(super) fn is_oversized(&self, expressions: usize) -> bool {
        expressions > self.fixed_batch.unwrap_or(USUAL_BATCH)
    }

    /// The most expressions for one process, which keep it well within its time and its output.
    pub(super) fn widest(&self, target: usize, timeout: Duration) -> usize {
        let pace = &self.targets[target];
        let by_time = pace.seconds_each().map(|each| (pace.spare_seconds(timeout) / each) as usize);
        // The usual batch is narrowed only by a time-out that has happened.
        let least = if pace.has_timed_out { 1 } else { USUAL_BATCH };
        let by_time = by_time.map(|most| most.max(least));
        let bytes_each = pace.measured.bytes.checked_div(pace.measured.expressions);
        let by_output = bytes_each.map(|each| MOST_STDOUT / 2 / (each + 1));
        let bounds = [by_time, by_output, pace.ceiling, self.fixed_batch];
        bounds.into_iter().flatten().min().unwrap_or(usize::MAX).max(1)
    }

    /// How many times the work of a process that took `time` would still fit in one.
    pub(super) fn headroom(&self, target: usize, time: Duration, timeout: Duration) -> usize {
        let pace = &self.targets[target];
        (pace.spare_seconds(timeout) / time.saturating_sub(pace.start_up()).as_secs_f64()) as usize
    }

    /// Undoes the narrowing that a failure has caused, now that it can be avoided.
    pub fn widen(&mut self, target: usize) {
        let (round, width) = (self.round(), &mut self.targets[target].width);
        *width = USUAL_BATCH.max(round).max(*width);
    }

    /// What each target has cost since the last call.
    pub fn take_usage(&mut self) -> Vec<Usage> {
        let take = |pace: &mut TargetPace| {
            let fresh = Usage { start_up: pace.usage.start_up, ..Usage::default() };
            std::mem::replace(&mut pace.usage, fresh)
        };
        self.targets.iter_mut().map(take).collect()
    }

    /// The expressions that take as long as starting the targets so many times.
    fn expressions_in(&self, start_ups: f64) -> usize {
        let seconds = start_ups * self.start_up().as_secs_f64();
        self.seconds_each().map_or(USUAL_BATCH, |each| (seconds / each) as usize)
    }

    /// In all the targets together.
    fn seconds_each(&self) -> Option<f64> {
        self.targets.iter().map(TargetPace::seconds_each).sum()
    }
}
