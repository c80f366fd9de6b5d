//! A run from its start to its report.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use super::resume::Recorder;
use super::worker::Worker;
use super::{Campaign, Event, Report, preflight, trivial};
use crate::diff::criteria::Criteria;
use crate::diff::error::unless_stopped;
use crate::diff::judge::Judge;
use crate::diff::reduce::{Fillers, Tools};
use crate::diff::run::{DEFAULT_TIMEOUT, Pace, Runner, Watchdog};
use crate::diff::store::Folder;
use crate::diff::{DiffError, Saved};

/// Large expressions make smaller batches, to bound memory.
const BATCH_NODES: usize = 1 << 20;
const BATCH_BYTES: usize = 256 << 20;

/// A target's first process gets about this many nodes at most. Later ones get more if it is quick.
const FIRST_NODES: usize = 1 << 14;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

impl Campaign {
    /// Runs to the end, or until `stop` is set, and leaves no process or scratch file behind.
    ///
    /// `observe` is called on this thread. If the run fails, the findings so far stay on disk.
    pub fn run(
        &self,
        stop: &AtomicBool,
        mut observe: impl FnMut(Event<'_>),
    ) -> Result<Report, DiffError> {
        let started = Instant::now();
        let has_failed = AtomicBool::new(false);
        let must_stop = || stop.load(Ordering::Relaxed) || has_failed.load(Ordering::Relaxed);
        let mut judge = Judge::new(&self.criteria, Some(self.source.generator.grammar()))?;
        let watchdog = Watchdog::start()?;
        let mut runner = self.runner(&must_stop, &watchdog);
        let trivial = trivial(&self.source.generator, &self.shrinker)?;
        if unless_stopped(preflight::check_targets(&mut runner, &judge, &trivial))?.is_none() {
            return Ok(Report::default());
        }
        judge.ignores_output = runner.ignores_output;
        runner.timeout = self.timeout.unwrap_or_else(|| runner.pace.fitting_timeout());
        let criteria =
            Criteria { timeout: Some(runner.timeout.as_secs_f64()), ..self.criteria.clone() };

        let folder = Folder::create(&self.findings, self.seed, criteria)?;
        let record = self.new_record()?;
        let recorder = Recorder::new(record.as_ref(), self.resumed.as_ref(), started);
        let (found, news) = mpsc::channel();
        let mut worker = Worker {
            runner,
            source: self.source.clone(),
            largest: self.source.largest(),
            tools: Tools {
                shrinker: &self.shrinker,
                fillers: &Fillers::new(&self.shrinker, &self.source.generator),
                judge: &judge,
                ignored: &self.ignored,
            },
            folder: &folder,
            recorder: recorder.as_ref(),
            ledger: &Mutex::new(self.ledger()),
            found,
            threads: self.jobs.max(1),
            deadline: None,
        };
        let preflight_time = started.elapsed();
        if let Some(resumed) = &self.resumed {
            unless_stopped(preflight::learn_known(&mut worker, &resumed.findings))?;
            worker.ledger().adopt_earlier_findings();
        }
        unless_stopped(preflight::learn_known(&mut worker, &self.known))?;
        worker.report_usage();
        worker.deadline = Instant::now().checked_add(self.time.saturating_sub(preflight_time));

        let outcome = work_in_threads(&worker, &has_failed, &news, &mut observe)
            .and_then(|()| worker.keep_leftovers());
        worker.update_record(true);
        outcome?;
        worker.report_usage();
        news.try_iter().flatten().for_each(|saved| observe(Event::Found(&saved)));
        let compares_answers = self.targets.len() > 1 || self.source.knows_lines();
        Ok(Report { compares_answers, ..worker.ledger().final_report(self.shrinker.space()) })
    }

    fn runner<'a>(
        &'a self,
        must_stop: &'a (dyn Fn() -> bool + Sync),
        watchdog: &'a Watchdog,
    ) -> Runner<'a> {
        let largest = self.source.largest();
        let by_bytes = BATCH_BYTES / self.renderer.longest_text(largest).max(1);
        let largest_batch = (BATCH_NODES / largest).min(by_bytes);
        Runner {
            targets: &self.targets,
            watchdog,
            extension: self.source.generator.grammar().extension(),
            renderer: self.renderer.clone(),
            knows_lines: self.source.knows_lines(),
            ignores_output: false,
            timeout: self.timeout.unwrap_or(DEFAULT_TIMEOUT),
            pace: Pace::new(self.targets.len(), self.batch, largest_batch, FIRST_NODES / largest),
            must_stop,
            deadline: None,
            outage: None,
        }
    }
}

/// Runs copies of `worker` to their end, and meanwhile passes on their `news`.
fn work_in_threads(
    worker: &Worker<'_>,
    has_failed: &AtomicBool,
    news: &Receiver<Option<Saved>>,
    observe: &mut impl FnMut(Event<'_>),
) -> Result<(), DiffError> {
    let fail = |_: &DiffError| has_failed.store(true, Ordering::Relaxed);
    thread::scope(|scope| {
        let spawn = |copy| {
            let work = move || Worker::work(copy).inspect_err(fail);
            let thread = thread::Builder::new().spawn_scoped(scope, work);
            thread.map_err(DiffError::Process).inspect_err(fail)
        };
        let copies = std::iter::repeat_n(worker.clone(), worker.threads);
        let threads: Vec<_> = copies.map(spawn).collect::<Result<_, _>>()?;
        let mut working = threads.len();
        // A thread that panics does not say that it is done.
        while working > 0 && !threads.iter().all(|thread| thread.is_finished()) {
            match news.recv_timeout(PROGRESS_INTERVAL) {
                Ok(Some(saved)) => observe(Event::Found(&saved)),
                Ok(None) => working -= 1,
                Err(_) => {}
            }
            worker.update_record(false);
            let tally = worker.ledger().report.tally;
            observe(Event::Progress(tally));
        }
        let mut outcomes = threads.into_iter().map(|thread| thread.join());
        outcomes.try_for_each(|it| it.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
