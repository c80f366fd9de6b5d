//! A worker's jobs and masked suspects, advanced a round at a time.

use super::ledger::Ledger;
use super::worker::Worker;
use crate::Expr;
use crate::diff::DiffError;
use crate::diff::judge::Signature;
use crate::diff::reduce::{
    Case, Context, Explained, Job, Lockstep, Origin, Pacing, Query, Suspect,
};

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
    suspects: Vec<Explained>,
    query: Query,
}

impl<'a> Rounds<'a> {
    /// Runs one round, for the new suspects or else for the familiar ones. False if there are none.
    pub fn step(&mut self, worker: &mut Worker<'a>, is_familiar: bool) -> Result<bool, DiffError> {
        let has_taken = self.admit(worker, is_familiar)?;
        self.masked = self.masked.take().or_else(|| Masked::take(worker));
        let has_work =
            self.masked.is_some() || self.jobs.iter().any(|job| is_due(job, is_familiar));
        if has_work {
            self.advance(worker)?;
            self.test(worker, is_familiar)?;
            self.advance(worker)?;
        }
        Ok(has_work || has_taken)
    }

    /// Whether more expressions may be tested first. They would only meet a failure again, or add
    /// to a backlog.
    pub fn can_wait(&self, worker: &Worker<'_>) -> bool {
        let is_pressing = |job: &Job<'_>| is_due(job, false) && is_failure(job);
        self.masked.is_none()
            && !self.jobs.iter().any(is_pressing)
            && worker.ledger().triage.can_wait()
    }

    /// Puts back the best reproducer of each job, as the run is ending.
    pub fn give_up(&mut self, ledger: &mut Ledger) {
        self.jobs.drain(..).for_each(|job| put_back(&job, ledger));
    }

    /// Whether it took any suspect.
    fn admit(&mut self, worker: &mut Worker<'a>, is_familiar: bool) -> Result<bool, DiffError> {
        let room = (worker.runner.pace.round() / CANDIDATES_A_JOB).clamp(LEAST_JOBS, MOST_JOBS);
        let taken = {
            let active = self.jobs.iter().filter(|job| is_due(job, is_familiar));
            let (active, triage) =
                (Vec::from_iter(active.map(Job::best)), &mut worker.ledger().triage);
            match is_familiar {
                true => Vec::from_iter((active.len()..room).map_while(|_| triage.familiar.take())),
                false => triage.take_new(room, &Vec::from_iter(active.iter().map(|case| &**case))),
            }
        };
        let has_taken = !taken.is_empty();
        self.jobs.extend(taken.into_iter().map(|suspect| Job::new(suspect, worker.tools)));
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
            let (pace, width) = (&worker.runner.pace, worker.runner.pace.round() / self.jobs.len());
            let (width, job) = (width.max(LEAST_WIDTH), &mut self.jobs[next]);
            let known = job.suspect.heeded(&worker.ledger().catalogue.patterns);
            let is_known = job.best().pattern_among(&known).is_some();
            let pacing = Pacing { known, width, probes: pace.probes(), is_slow: pace.is_slow() };
            if is_known {
                // Another job got there first. The suspect is now masked, or shrunk another way.
                worker.ledger().requeue(self.jobs.remove(next).suspect);
            } else if let Some(outcome) = job.advance(pacing, &self.lockstep) {
                // It cannot advance again, so it goes even if the deadline cuts the rest short.
                let job = self.jobs.remove(next);
                let best = job.best().clone();
                let concluded = worker.conclude(&job.suspect, best, outcome);
                if !concluded.inspect_err(|_| put_back(&job, &mut worker.ledger()))? {
                    self.lockstep.forget();
                }
            } else {
                next += 1;
            }
        }
        if let Some(masked) = self.masked.take_if(|masked| masked.query.is_answered()) {
            masked.settle(worker);
        }
        Ok(())
    }

    fn test(&mut self, worker: &mut Worker<'a>, is_familiar: bool) -> Result<(), DiffError> {
        let mut jobs = Vec::from_iter(self.jobs.iter().filter(|job| is_due(job, is_familiar)));
        self.is_held_up &= jobs.iter().any(|job| is_failure(job));
        jobs.retain(|job| !self.is_held_up || is_failure(job));
        let mut posted: Vec<_> =
            jobs.iter().filter_map(|job| Some((job.query()?, &job.suspect))).collect();
        let masked = self.masked.as_mut().filter(|_| !self.is_held_up);
        let queries = posted.iter_mut().map(|(query, _)| &mut **query);
        let mut queries: Vec<&mut Query> = queries.chain(masked.map(|it| &mut it.query)).collect();

        let (known, is_slow) =
            (worker.ledger().catalogue.patterns.clone(), worker.runner.pace.is_slow());
        let is_surprise = |failure: &Signature, expr: &Expr| {
            (is_slow || !failure.is_excused()) && known.find(failure, expr).is_none()
        };
        let surprise = self.lockstep.round(
            &mut queries,
            &mut worker.runner,
            worker.tools.judge,
            &known,
            is_surprise,
        )?;
        if let Some(surprise) = surprise {
            let masked = || self.masked.as_ref().map(|it| &it.suspects[surprise.candidate].suspect);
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

fn put_back(job: &Job<'_>, ledger: &mut Ledger) {
    let case = Case { is_shrunk: false, diagnosis: None, ..job.best().clone() };
    ledger.requeue(Suspect { case, ..job.suspect.clone() });
}

fn is_failure(job: &Job<'_>) -> bool {
    job.suspect.case.signature.failure().is_some()
}

fn is_due(job: &Job<'_>, is_familiar: bool) -> bool {
    is_familiar == (job.suspect.origin == Origin::Familiar)
}

impl Masked {
    fn take(worker: &Worker<'_>) -> Option<Self> {
        let most = worker.runner.pace.batch(usize::MAX).min(MASKED_NODES.div_ceil(worker.largest));
        let taken = worker.ledger().triage.take_to_mask(most);
        let (known, tools) = (worker.ledger().catalogue.patterns.clone(), worker.tools);
        let (mut suspects, mut candidates, has_taken) = (Vec::new(), Vec::new(), !taken.is_empty());
        for explained in taken {
            let Explained { suspect, reproducer, is_wide } = &explained;
            let known = if *is_wide { known.clone() } else { known.exact() };
            let masked = known.mask(&suspect.case.exprs[0], tools.shrinker, tools.fillers);
            match masked.filter(|_| !matches!(suspect.origin, Origin::Familiar | Origin::Known)) {
                Some(masked) => {
                    candidates.push(masked);
                    suspects.push(explained);
                }
                None => worker.ledger().settle(suspect, Some(*reproducer)),
            }
        }
        has_taken.then(|| Self { suspects, query: Query::new(candidates) })
    }

    /// Each suspect is its known fault. If it is still at fault without that, it holds another.
    fn settle(self, worker: &Worker<'_>) {
        let (Query { candidates, answers, .. }, mut ledger) = (self.query, worker.ledger());
        for ((Explained { suspect, reproducer, .. }, masked), answer) in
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
