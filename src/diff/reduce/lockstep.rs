//! One round of tests, for the queries of many jobs at once.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use super::pattern::KnownPatterns;
use crate::diff::DiffError;
use crate::diff::judge::{Judge, Signature, Verdict};
use crate::diff::run::{Patience, Purpose, Responses, Runner, Sweep};
use crate::expr::Expr;

/// Past this many nodes, the answers so far are forgotten.
const REMEMBERED_NODES: usize = 1 << 20;

/// How candidates are put to the targets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::diff) enum Method {
    /// In one program with those of other jobs. That is quick, but a neighbour can mislead it.
    Shared,
    /// Each in a program of its own.
    Alone(Patience),
}

pub(in crate::diff) struct Answer {
    pub responses: Responses,
    pub verdict: Verdict,
}

/// Candidates to test, and the answers so far.
pub(in crate::diff) struct Query {
    pub candidates: Vec<Expr>,
    pub answers: Vec<Option<Rc<Answer>>>,
    pub(super) method: Method,
    /// The expressions before and after each candidate in its program.
    pub(super) neighbours: [Vec<Expr>; 2],
    /// One candidate that shows this is enough.
    pub(super) goal: Option<Signature>,
    /// Its candidates are meant to end a process, so they go last.
    pub(super) expects_failure: bool,
    /// For each target, whether to spare it the candidates that it is known to fail on.
    pub(super) spares: Vec<bool>,
}

impl Query {
    pub fn new(candidates: Vec<Expr>) -> Self {
        Self {
            answers: vec![None; candidates.len()],
            candidates,
            method: Method::Shared,
            neighbours: Default::default(),
            goal: None,
            expects_failure: false,
            spares: Vec::new(),
        }
    }

    pub fn is_answered(&self) -> bool {
        self.answers.iter().all(Option::is_some)
            || self.answers.iter().flatten().any(|answer| self.is_goal(answer))
    }

    fn is_goal(&self, answer: &Answer) -> bool {
        self.goal.as_ref().is_some_and(|goal| answer.verdict.shows(goal))
    }
}

/// A candidate that ended a process when it was not meant to.
pub(in crate::diff) struct Surprise {
    pub query: usize,
    pub candidate: usize,
    pub expr: Expr,
    pub signature: Signature,
    pub responses: Responses,
}

/// Remembers answers, since suspects of one fault soon shrink to the same candidates.
#[derive(Default)]
pub(in crate::diff) struct Lockstep {
    answers: HashMap<Expr, Rc<Answer>>,
    nodes: usize,
}

impl Lockstep {
    /// Fills in the answers that are remembered.
    pub fn recall(&self, query: &mut Query) {
        if query.method == Method::Shared {
            for (candidate, answer) in query.candidates.iter().zip(&mut query.answers) {
                *answer = answer.take().or_else(|| self.answers.get(candidate).cloned());
            }
        }
    }

    /// For when an answer has proved unreliable.
    pub fn forget(&mut self) {
        *self = Self::default();
    }

    /// Answers the queries. It ends early at a failure that `is_surprise`, as the rest of the
    /// round would cost a process for each like it.
    pub fn round(
        &mut self,
        queries: &mut [&mut Query],
        runner: &mut Runner<'_>,
        judge: &Judge,
        known: &KnownPatterns,
        is_surprise: impl Fn(&Signature, &Expr) -> bool,
    ) -> Result<Option<Surprise>, DiffError> {
        if self.nodes > REMEMBERED_NODES {
            self.forget();
        }
        for query in queries.iter_mut() {
            if let Method::Alone(patience) = query.method {
                answer_alone(query, patience, runner, judge)?;
            }
        }

        let (rows, cuts) = rows(queries);
        let mut sweep =
            Sweep::new(runner.batch(rows.iter().map(|row| &row.expr))?, Purpose::Steer { cuts });
        let is_done: Vec<Cell<bool>> = queries.iter().map(|_| Cell::new(false)).collect();
        let wanted = |target: usize, row: usize| {
            let SharedRow { expr, askers, spares } = &rows[row];
            let is_spared =
                spares.get(target) != Some(&false) && known.predicting(target, expr).is_some();
            !is_spared && !is_done[askers[0].0].get()
        };
        while let Some(row) = sweep.next(runner, &wanted)? {
            let SharedRow { expr, askers, .. } = &rows[row.position];
            let (first, candidate) = askers[0];
            if is_done[first].get() {
                continue;
            }
            let answer = Rc::new(Answer {
                verdict: judge.verdict(&row.responses),
                responses: row.responses,
            });
            for &(query, candidate) in askers {
                queries[query].answers[candidate] = Some(Rc::clone(&answer));
            }
            is_done[first].set(queries[first].is_goal(&answer));
            if answer.responses.by_target.iter().all(Option::is_some) {
                self.nodes += expr.size();
                self.answers.insert(expr.clone(), Rc::clone(&answer));
            }
            let mut failures = answer.verdict.faults.iter().filter(|it| it.failure().is_some());
            if !queries[first].expects_failure
                && let Some(signature) = failures.find(|failure| is_surprise(failure, expr))
            {
                let (signature, responses) = (signature.clone(), answer.responses.clone());
                return Ok(Some(Surprise {
                    query: first,
                    candidate,
                    expr: expr.clone(),
                    signature,
                    responses,
                }));
            }
        }
        Ok(None)
    }
}

/// An expression of the shared program.
struct SharedRow {
    expr: Expr,
    /// Each a query and its candidate. A query that may end early has its rows to itself.
    askers: Vec<(usize, usize)>,
    spares: Vec<bool>,
}

/// The rows, and where those of each query that expects a failure start.
fn rows(queries: &[&mut Query]) -> (Vec<SharedRow>, Vec<usize>) {
    let mut order: Vec<usize> =
        (0..queries.len()).filter(|&it| !queries[it].is_answered()).collect();
    order.sort_by_key(|&query| queries[query].expects_failure);
    let (mut rows, mut cuts): (Vec<SharedRow>, _) = (Vec::new(), Vec::new());
    let mut shared: HashMap<(&Expr, &[bool]), usize> = HashMap::new();
    for number in order {
        let query = &queries[number];
        if query.expects_failure {
            cuts.push(rows.len());
        }
        let open =
            query.candidates.iter().enumerate().filter(|(it, _)| query.answers[*it].is_none());
        for (candidate, expr) in open {
            let row = match query.goal {
                None => *shared.entry((expr, &query.spares)).or_insert(rows.len()),
                Some(_) => rows.len(),
            };
            if row == rows.len() {
                rows.push(SharedRow {
                    expr: expr.clone(),
                    askers: Vec::new(),
                    spares: query.spares.clone(),
                });
            }
            rows[row].askers.push((number, candidate));
        }
    }
    (rows, cuts)
}

fn answer_alone(
    query: &mut Query,
    patience: Patience,
    runner: &mut Runner<'_>,
    judge: &Judge,
) -> Result<(), DiffError> {
    for position in 0..query.candidates.len() {
        if !query.is_answered() && query.answers[position].is_none() {
            let [before, after] = &query.neighbours;
            let program = [before, &query.candidates[position..=position], after].concat();
            let responses = runner.run_all(&program, patience)?;
            query.answers[position] =
                Some(Rc::new(Answer { verdict: judge.verdict(&responses), responses }));
        }
    }
    Ok(())
}
