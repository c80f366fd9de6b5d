//! A worker's jobs and masked suspects, advanced a round at a time.

use super::ledger::Ledger;
use super::worker::{Worker, lock};
use crate::diff::judge::Signature;
use crate::diff::reduce::{
    Case, Context, Effort, Job, KnownPatterns, Lockstep, Origin, Pacing, Priority, Query, Suspect,
};
use crate::diff::{DiffError, Kind};

/// A round has room for a job for each so many of its candidates, within these bounds.
const CANDIDATES_A_JOB: usize = 128;
const LEAST_JOBS: usize = 2;
const MOST_JOBS: usize = 48;

const LEAST_WIDTH: usize = 16;

/// Nodes of masked suspects in one round.
const MASKED_NODES: usize = 1 << 19;

#[derive(Default)]
pub(super) struct Rounds<'a> {
    jobs: Vec<Job<'a>>,
    masked: Option<Masked>,
    lockstep: Lockstep,
    /// A round was cut short by a failure, so only failures are worked on until they are known.
    is_held_up: bool,
}

/// Suspects with a known pattern, and in the query each of them without it.
struct Masked {
    /// Each with the number of that reproducer.
    suspects: Vec<(Suspect, usize)>,
    query: Query,
}

impl<'a> Rounds<'a> {
    /// Runs one round, unless there is no work of at least this priority. Work that has begun goes
    /// on regardless if `is_last` says that there is nothing else to do.
    pub fn step(
        &mut self,
        worker: &mut Worker<'a>,
        least: Priority,
        is_last: bool,
    ) -> Result<bool, DiffError> {
        let has_taken = self.admit(worker, least)?;
        // Until a failure's pattern is known, new expressions would only meet it again.
        let is_blocked = worker.runner.pace.is_slow()
            && self.jobs.iter().any(|job| is_failure(job) && job.priority >= Priority::Fresh);
        let is_due = is_last || is_blocked || self.jobs.iter().any(|job| job.priority >= least);
        if self.masked.is_none() && (is_due || least <= Priority::Promising) {
            self.masked = Masked::take(worker);
        }
        let has_work = is_due && !self.jobs.is_empty() || self.masked.is_some();
        if has_work {
            self.advance(worker)?;
            self.test(worker)?;
            self.advance(worker)?;
        }
        Ok(has_work || has_taken)
    }

    /// Puts back the best reproducer of each job whose priority `is_too_low`, as the run is ending.
    pub fn give_up(&mut self, ledger: &mut Ledger, is_too_low: impl Fn(Priority) -> bool) {
        for job in self.jobs.extract_if(.., |job| is_too_low(job.priority)) {
            ledger.triage.finish(&job.suspect.case.signature, Effort::HandedOn);
            let case = Case { is_shrunk: false, pattern: None, ..job.best().clone() };
            ledger.requeue(Suspect { case, ..job.suspect.clone() });
        }
    }

    /// Whether it took any suspect.
    fn admit(&mut self, worker: &mut Worker<'a>, least: Priority) -> Result<bool, DiffError> {
        let capacity = (worker.runner.pace.round() / CANDIDATES_A_JOB).clamp(LEAST_JOBS, MOST_JOBS);
        let taken = {
            let active: Vec<_> = self.jobs.iter().map(Job::best).collect();
            let active: Vec<&Case> = active.iter().map(|case| &**case).collect();
            worker.ledger().triage.take(least, capacity.saturating_sub(active.len()), &active)
        };
        let has_taken = !taken.is_empty();
        self.jobs.extend(
            taken.into_iter().map(|(suspect, priority)| Job::new(suspect, priority, worker.tools)),
        );
        while let Some(joint) =
            self.jobs.iter().position(|job| matches!(job.suspect.context, Context::Joint { .. }))
        {
            worker.isolate(&self.jobs[joint].suspect)?;
            self.jobs.remove(joint);
        }
        Ok(has_taken)
    }

    /// Takes each job as far as the answers so far allow.
    fn advance(&mut self, worker: &mut Worker<'a>) -> Result<(), DiffError> {
        let mut next = 0;
        while next < self.jobs.len() {
            let (known, pace) = (worker.ledger().catalogue.patterns.clone(), &worker.runner.pace);
            let width = (pace.round() / self.jobs.len()).max(LEAST_WIDTH);
            let (pacing, job) = (
                Pacing { known, width, probes: pace.probes(), is_slow: pace.is_slow() },
                &mut self.jobs[next],
            );
            if has_known_pattern(&job.best(), &pacing.known) {
                // Another job got there first. The suspect is now masked, or shrunk another way.
                worker.hand_on(&job.suspect, job.suspect.clone());
            } else if let Some(outcome) = job.advance(&pacing, &self.lockstep) {
                let best = job.best().clone();
                if !worker.conclude(&job.suspect, best, outcome)? {
                    self.lockstep.forget();
                }
            } else {
                next += 1;
                continue;
            }
            self.jobs.remove(next);
        }
        if let Some(masked) = self.masked.take_if(|masked| masked.query.is_answered()) {
            masked.settle(worker);
        }
        Ok(())
    }

    fn test(&mut self, worker: &mut Worker<'a>) -> Result<(), DiffError> {
        self.is_held_up &= self.jobs.iter().any(is_failure);
        let jobs: Vec<&Job<'_>> =
            self.jobs.iter().filter(|job| !self.is_held_up || is_failure(job)).collect();
        let mut posted: Vec<_> =
            jobs.iter().filter_map(|job| Some((job.query()?, &job.suspect))).collect();
        let masked = self.masked.as_mut().filter(|_| !self.is_held_up);
        let queries = posted.iter_mut().map(|(query, _)| &mut **query);
        let mut queries: Vec<&mut Query> = queries.chain(masked.map(|it| &mut it.query)).collect();

        let (known, is_slow) =
            (worker.ledger().catalogue.patterns.clone(), worker.runner.pace.is_slow());
        let ledger = worker.ledger;
        let is_surprise = |failure: &Signature| {
            (is_slow || failure.kind() == Kind::Timeout)
                && lock(ledger).triage.is_promising(failure)
        };
        let surprise = self.lockstep.round(
            &mut queries,
            &mut worker.runner,
            worker.tools.judge,
            &known,
            is_surprise,
        )?;
        if let Some(surprise) = surprise {
            let masked = || self.masked.as_ref().map(|it| &it.suspects[surprise.candidate].0);
            let source = posted.get(surprise.query).map(|(_, suspect)| *suspect).or_else(masked);
            // What grows out of an earlier run's finding has no index in this run.
            if let Some(source) = source.filter(|source| source.origin != Origin::Known) {
                let indices = source.case.indices.clone();
                let case =
                    Case::new(indices, vec![surprise.expr], surprise.signature, surprise.responses);
                worker.ledger().add_suspect(Suspect::new(case, Context::Elsewhere));
            }
            self.is_held_up = true;
        }
        Ok(())
    }
}

fn is_failure(job: &Job<'_>) -> bool {
    job.suspect.case.signature.failure().is_some()
}

fn has_known_pattern(case: &Case, known: &KnownPatterns) -> bool {
    case.single().is_some_and(|expr| known.find(&case.signature, expr).is_some())
}

impl Masked {
    fn take(worker: &Worker<'_>) -> Option<Self> {
        let most = worker.runner.pace.batch(usize::MAX).min(MASKED_NODES.div_ceil(worker.largest));
        let (taken, known) = {
            let ledger = &mut *worker.ledger();
            (ledger.triage.take_to_mask(most), ledger.catalogue.patterns.clone())
        };
        let (mut suspects, mut candidates, has_taken) = (Vec::new(), Vec::new(), !taken.is_empty());
        for (suspect, reproducer) in taken {
            let masked =
                known.mask(&suspect.case.exprs[0], worker.tools.shrinker, worker.tools.fillers);
            match masked.filter(|_| suspect.origin != Origin::Known) {
                Some(masked) => {
                    candidates.push(masked);
                    suspects.push((suspect, reproducer));
                }
                None => worker.ledger().settle(&suspect, Some(reproducer)),
            }
        }
        has_taken.then(|| Self { suspects, query: Query::new(candidates) })
    }

    /// Each suspect is its known fault. If it is still at fault without that, it holds another.
    fn settle(self, worker: &Worker<'_>) {
        let (Query { candidates, answers, .. }, mut ledger) = (self.query, worker.ledger());
        for (((suspect, reproducer), masked), answer) in
            self.suspects.into_iter().zip(candidates).zip(answers)
        {
            ledger.settle(&suspect, Some(reproducer));
            let Some(answer) = answer else { continue };
            ledger.report.tally.masked += u64::from(answer.verdict.is_compared);
            for signature in answer.verdict.findings() {
                let (indices, responses) = (suspect.case.indices.clone(), answer.responses.clone());
                let case = Case::new(indices, vec![masked.clone()], signature.clone(), responses);
                ledger.add_suspect(Suspect::new(case, Context::Elsewhere));
            }
        }
    }
}
