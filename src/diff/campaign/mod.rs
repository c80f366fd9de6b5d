//! A run of differential testing.
//!
//! Each [`worker`] renders a [`batch`], gets a response for each expression ([`narrow`]) and a
//! [`verdict`] on those. A fault waits in [`triage`] until it is [`examine`]d: run alone, shrunk
//! ([`reduce`], [`subset`]) and repeated. Then it goes in the [`report`] and the [`folder`].

mod batch;
mod case;
mod examine;
mod folder;
mod narrow;
mod numbers;
mod reduce;
mod report;
mod runner;
mod subset;
mod traits;
mod triage;
mod trial;
mod verdict;
mod worker;

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::{DiffError, Target};
use crate::{Defined, Expr, Generator, Grammar, Options, Renderer, Shrinker};
use folder::Folder;
pub use report::{Group, Report, Saved, Tally};
use runner::Runner;
use verdict::Rules;
use worker::{Ledger, Worker, lock, unless_stopped};

/// Large expressions make smaller batches, to bound memory.
const BATCH_NODES: usize = 1 << 20;

/// A target's first process gets about this many nodes at most. Later ones get more if it is quick.
const FIRST_NODES: usize = 1 << 14;

/// Candidates for each stage of shrinking one expression.
const SHRINK_FUEL: u64 = 5_000;

/// Trivial expressions on which a target may fail before it counts as unusable.
const TRIALS: usize = 3;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// News from a running [`Campaign`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The counts so far, about ten times a second.
    Progress(Tally),
    /// A finding is on disk.
    Found(&'a Saved),
}

/// Runs targets on generated expressions, and keeps a minimal finding for each fault.
///
/// If the expressions are [defined](Options::defined), their known value is one more voice.
///
/// ```
/// use std::sync::atomic::AtomicBool;
/// use exprsmith::diff::{Campaign, Target};
/// use exprsmith::{Grammar, Options};
///
/// let grammar = Grammar::parse(
///     "program.each = 'echo $(({expr}))'\n[operators]\n'+' = 2\n'-' = 2\nn = { range = [0, 9] }",
/// )?;
/// let targets = [Target::new("sh {file}"), Target::new("tr - + | sh")];
/// # let folder = tempfile::tempdir()?;
/// let campaign = Campaign::new(&grammar, &Options::new(), targets)?.count(100).findings(folder.path());
/// let report = campaign.run(&AtomicBool::new(false), |_event| {})?;
/// assert_eq!(report.groups()[0].findings()[0].finding().expression(), "0 - 1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Campaign {
    generator: Generator,
    shrinker: Shrinker,
    renderer: Renderer,
    targets: Vec<Target>,
    seed: u64,
    start: u64,
    count: u64,
    time: Duration,
    timeout: Duration,
    batch: usize,
    tolerance: Option<f64>,
    jobs: usize,
    findings: PathBuf,
}

impl Campaign {
    /// Without a [`count`](Self::count) or a [`time`](Self::time), it runs until it is stopped.
    pub fn new(
        grammar: &Grammar,
        options: &Options,
        targets: impl IntoIterator<Item = Target>,
    ) -> Result<Self, DiffError> {
        let targets: Vec<Target> = targets.into_iter().collect();
        if targets.is_empty() {
            return Err(DiffError::NoTarget);
        }
        Ok(Self {
            generator: Generator::new(grammar, options)?,
            shrinker: Shrinker::new(grammar, options)?.fuel(SHRINK_FUEL),
            renderer: Renderer::new(grammar),
            targets,
            seed: options.seed,
            start: 0,
            count: u64::MAX,
            time: Duration::MAX,
            timeout: Duration::from_secs(5),
            batch: 500,
            tolerance: None,
            jobs: thread::available_parallelism().map_or(1, usize::from),
            findings: PathBuf::from("findings"),
        })
    }

    /// How to write expressions, in place of the grammar's notation with minimal parentheses.
    pub fn renderer(self, renderer: Renderer) -> Self {
        Self { renderer, ..self }
    }

    /// The first index; 0 by default.
    pub fn start(self, start: u64) -> Self {
        Self { start, ..self }
    }

    /// Ends after this many expressions.
    pub fn count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// Ends after this long. Shrinking a fault found at the end may add one time-out to that.
    pub fn time(self, time: Duration) -> Self {
        Self { time, ..self }
    }

    /// How long one process may take; 5 seconds by default.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// The most expressions in one program; 500 by default. 0 counts as 1.
    pub fn batch(self, batch: usize) -> Self {
        Self { batch, ..self }
    }

    /// Compares numbers as numbers: equal if `|a - b| <= tolerance * max(1, |a|, |b|)`.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The number of threads, each of which runs one process at a time; all cores by default.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// The folder for findings; `findings` by default. Runs may share one, even at the same time.
    pub fn findings(self, folder: impl Into<PathBuf>) -> Self {
        Self { findings: folder.into(), ..self }
    }

    /// Runs to the end, or until `stop` is set, and leaves no process or scratch file behind.
    ///
    /// `observe` is called on this thread. If the run fails, the findings so far stay on disk.
    pub fn run(
        &self,
        stop: &AtomicBool,
        mut observe: impl FnMut(Event<'_>),
    ) -> Result<Report, DiffError> {
        let deadline = Instant::now().checked_add(self.time);
        let has_failed = AtomicBool::new(false);
        let must_stop = || stop.load(Ordering::Relaxed) || has_failed.load(Ordering::Relaxed);
        let mut runner = self.runner(&must_stop);
        if unless_stopped(trial::try_targets(&mut runner, &self.trivial()?))?.is_none() {
            return Ok(Report::default());
        }
        let folder = Folder::create(&self.findings, self.seed)?;
        let ledger = Mutex::new(Ledger {
            unclaimed: self.start..self.start.saturating_add(self.count),
            triage: triage::Triage::default(),
            report: Report::default(),
        });
        let largest = self.generator.sizes().next_back().unwrap_or(1);
        let batch = self.batch.min(BATCH_NODES / largest).max(1);
        let (found, news) = mpsc::channel();
        let worker = Worker {
            runner,
            generator: self.generator.clone(),
            shrinker: &self.shrinker,
            folder: &folder,
            ledger: &ledger,
            found,
            batch,
            widths: vec![batch.min(FIRST_NODES / largest).max(1); self.targets.len()],
            deadline,
        };

        let fail = |_: &DiffError| has_failed.store(true, Ordering::Relaxed);
        thread::scope(|scope| {
            let spawn = |worker| {
                let work = move || Worker::work(worker).inspect_err(fail);
                let thread = thread::Builder::new().spawn_scoped(scope, work);
                thread.map_err(DiffError::Process).inspect_err(fail)
            };
            let workers = std::iter::repeat_n(worker, self.jobs.max(1));
            let threads: Vec<_> = workers.map(spawn).collect::<Result<_, _>>()?;
            loop {
                match news.recv_timeout(PROGRESS_INTERVAL) {
                    Ok(saved) => observe(Event::Found(&saved)),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
                let tally = lock(&ledger).report.tally;
                observe(Event::Progress(tally));
            }
            let mut outcomes = threads.into_iter().map(|thread| thread.join());
            outcomes.try_for_each(|it| it.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        Ok(std::mem::take(&mut lock(&ledger).report))
    }

    fn runner<'a>(&'a self, must_stop: &'a (dyn Fn() -> bool + Sync)) -> Runner<'a> {
        Runner {
            targets: &self.targets,
            extension: self.generator.grammar().extension(),
            renderer: self.renderer.clone(),
            rules: Rules { tolerance: self.tolerance, ignores_output: false },
            knows_values: self.generator.defined() != Defined::Unchecked,
            timeout: self.timeout,
            slowest: vec![Duration::ZERO; self.targets.len()],
            must_stop,
            deadline: None,
        }
    }

    /// Leaves, or where no root sort has any, the simplest forms of the first expressions.
    fn trivial(&self) -> Result<Vec<Expr>, DiffError> {
        let mut trivial: Vec<Expr> = self.shrinker.root_leaves().take(TRIALS).collect();
        let mut generator = self.generator.clone();
        for index in trivial.len()..TRIALS {
            trivial.extend(self.shrinker.shrink(generator.get(index as u64)?, |_| true));
        }
        trivial.dedup();
        Ok(trivial)
    }
}
