//! The work on one suspect, written as if it had the targets to itself.
//!
//! A job is a future with no runtime. Where it needs answers, it posts a [`Query`] and waits. Its
//! worker answers the queries of all its jobs in one round, and then polls each job again. With a
//! target that gets `%` wrong, two jobs might go through these rounds, each of which is one
//! program:
//!
//! | round | the job on `(3 + x) % 7 * 2` asks about | the job on `5 - 8 % y` asks about |
//! | --- | --- | --- |
//! | 1 | `0`, `2`, `3 + x`, `(3 + x) % 7`, ... | `0`, `5`, `8 % y`, `5 - 0`, ... |
//! | 2 | `0 % 7`, `(3 + x) % 0`, ... | `0 % y`, `8 % 0`, ... |
//! | 3 | `0 % 0`, ... | `0 % 0`, ... |
//! | 4 | the probes `x % 0`, `0 % 9`, `0 / 0`, ... | the same, which are run once |
//!
//! The first then ends with the pattern `_ % _`. The second has that too, and so is only masked.

use std::cell::{Ref, RefCell, RefMut};
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{self, Poll, Waker};

use super::case::{Case, Origin, Suspect};
use super::lockstep::{Answer, Lockstep, Method, Query};
use super::pattern::{Fillers, Ignored, KnownPatterns};
use crate::diff::judge::{Judge, Signature};
use crate::diff::run::Responses;
use crate::expr::Structure;
use crate::{Expr, Shrinker};

/// What all jobs use, and none changes.
#[derive(Clone, Copy)]
pub(in crate::diff) struct Tools<'a> {
    pub shrinker: &'a Shrinker,
    pub fillers: &'a Fillers<'a>,
    pub judge: &'a Judge,
    pub ignored: &'a Ignored,
}

/// What a job is told before each step.
#[derive(Default)]
pub(in crate::diff) struct Pacing {
    pub known: KnownPatterns,
    /// The candidates that it may put in a round.
    pub width: usize,
    /// For generalising a reproducer.
    pub probes: usize,
    pub is_slow: bool,
}

pub(in crate::diff) enum Outcome {
    /// The job's case is minimal.
    Shrunk,
    /// The fault did not show again. These are the responses that it gave instead.
    Gone(Responses),
    /// It follows from this fault in one of its operands.
    Follows(Box<Case>),
}

pub(in crate::diff) struct Job<'a> {
    /// As it was when the job began.
    pub suspect: Suspect,
    state: Rc<State>,
    work: Pin<Box<dyn Future<Output = Outcome> + 'a>>,
}

/// What a job and its future share.
struct State {
    best: RefCell<Case>,
    query: RefCell<Option<Query>>,
    pacing: RefCell<Pacing>,
}

impl<'a> Job<'a> {
    pub fn new(suspect: Suspect, tools: Tools<'a>) -> Self {
        let best = RefCell::new(suspect.case.clone());
        let state = Rc::new(State { best, query: None.into(), pacing: RefCell::default() });
        let signature = suspect.case.signature.clone();
        let reducer =
            Reducer { tools, signature, method: suspect.method, state: Rc::clone(&state) };
        let is_minimal = suspect.origin == Origin::Known && suspect.case.is_shrunk;
        Self { suspect, state, work: Box::pin(reducer.reduce(is_minimal)) }
    }

    /// The smallest reproducer so far, which stands even if the job is cut short.
    pub fn best(&self) -> Ref<'_, Case> {
        self.state.best.borrow()
    }

    /// What it is waiting for.
    pub fn query(&self) -> Option<RefMut<'_, Query>> {
        RefMut::filter_map(self.state.query.borrow_mut(), Option::as_mut).ok()
    }

    /// Goes on until it ends, or needs answers that `lockstep` does not remember.
    pub fn advance(&mut self, pacing: Pacing, lockstep: &Lockstep) -> Option<Outcome> {
        self.state.pacing.replace(pacing);
        loop {
            if let Some(mut query) = self.query() {
                lockstep.recall(&mut query);
                if !query.is_answered() {
                    return None;
                }
            }
            let context = &mut task::Context::from_waker(Waker::noop());
            if let Poll::Ready(outcome) = self.work.as_mut().poll(context) {
                return Some(outcome);
            }
        }
    }
}

/// The job as its future sees it.
pub(super) struct Reducer<'a> {
    pub tools: Tools<'a>,
    pub signature: Signature,
    pub method: Method,
    state: Rc<State>,
}

impl Reducer<'_> {
    async fn reduce(self, is_minimal: bool) -> Outcome {
        // Among shared candidates, the result is checked only once it is small.
        if self.method != Method::Shared
            && let Err(responses) = self.check().await
        {
            return Outcome::Gone(responses);
        }
        let members = self.best().members(self.tools.judge);
        for member in members.filter(|_| !is_minimal) {
            self.shrink(member).await;
        }
        if self.best().single().is_some() {
            if let Some(cause) = self.cause().await {
                return Outcome::Follows(cause.into());
            } else if self.method == Method::Shared
                && let Err(responses) = self.check().await
            {
                return Outcome::Gone(responses);
            }
            let diagnosis = self.diagnose().await;
            self.best_mut().diagnosis = Some(diagnosis.into());
        }
        self.best_mut().is_shrunk = true;
        Outcome::Shrunk
    }

    /// Fails with the responses if the best reproducer does not show the fault.
    async fn check(&self) -> Result<(), Responses> {
        let answers = self.ask(0, vec![self.member(0)], false).await;
        let misses = answers.iter().flatten().find(|answer| !self.shows(answer));
        misses.map_or(Ok(()), |answer| Err(answer.responses.clone()))
    }

    /// An operand that is at fault alone, in a way that would explain this fault.
    async fn cause(&self) -> Option<Case> {
        let expr = self.member(0);
        let structure = Structure::new(&expr);
        let subtrees = (1..expr.size()).take(self.width()).filter(|_| self.signature.may_follow());
        let subtrees = subtrees.map(|at| expr.part(structure.subtree(at)));
        let subtrees: Vec<Expr> = subtrees.filter(|subtree| self.can_run(subtree)).collect();
        let answers = self.ask(0, subtrees.clone(), false).await;
        subtrees.into_iter().zip(answers).find_map(|(subtree, answer)| {
            let Answer { responses, verdict } = &*answer?;
            let cause = verdict.faults.iter().find(|it| self.signature.may_follow_from(it))?;
            Some(Case::new(
                self.best().indices.clone(),
                vec![subtree],
                cause.clone(),
                responses.clone(),
            ))
        })
    }

    /// The answers to `candidates` in place of `member`. With `one_is_enough`, some may be `None`.
    pub async fn ask(
        &self,
        member: usize,
        candidates: Vec<Expr>,
        one_is_enough: bool,
    ) -> Vec<Option<Rc<Answer>>> {
        let query = {
            let (best, known) = (self.best(), self.known());
            // If the best reproducer is predicted to fail and is run all the same, so are its
            // candidates.
            let is_heeded = |target| known.predicting(target, &best.exprs[member]).is_none();
            Query {
                method: self.method,
                neighbours: [best.exprs[..member].to_vec(), best.exprs[member + 1..].to_vec()],
                goal: one_is_enough.then(|| self.signature.clone()),
                expects_failure: self.signature.failure().is_some(),
                spares: (0..best.responses.by_target.len()).map(is_heeded).collect(),
                ..Query::new(candidates)
            }
        };
        self.state.query.replace(Some(query));
        let answered = || self.state.query.borrow_mut().take_if(|query| query.is_answered());
        poll_fn(|_| answered().map_or(Poll::Pending, |query| Poll::Ready(query.answers))).await
    }

    pub fn shows(&self, answer: &Answer) -> bool {
        answer.verdict.shows(&self.signature)
    }

    /// Whether each candidate that shows the fault costs a process.
    pub fn hits_are_costly(&self) -> bool {
        self.method != Method::Shared || self.signature.failure().is_some()
    }

    /// Whether it is an expression that the run could have generated, but for its size.
    pub fn can_run(&self, expr: &Expr) -> bool {
        let shrinker = self.tools.shrinker;
        shrinker.space().roots().contains(&expr.sort_at(0))
            && shrinker.allows(expr, &self.best().exprs[0])
    }

    pub fn member(&self, member: usize) -> Expr {
        self.best().exprs[member].clone()
    }

    pub fn best(&self) -> Ref<'_, Case> {
        self.state.best.borrow()
    }

    pub fn best_mut(&self) -> RefMut<'_, Case> {
        self.state.best.borrow_mut()
    }

    pub fn known(&self) -> KnownPatterns {
        self.state.pacing.borrow().known.clone()
    }

    pub fn width(&self) -> usize {
        self.state.pacing.borrow().width
    }

    pub fn probes(&self) -> usize {
        self.state.pacing.borrow().probes
    }

    pub fn is_slow(&self) -> bool {
        self.state.pacing.borrow().is_slow
    }
}
