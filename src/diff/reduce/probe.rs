//! A *probe* is a reproducer with another subtree in one place.

use std::rc::Rc;

use super::job::Reducer;
use super::lockstep::Answer;
use crate::diff::judge::Opinion;
use crate::diff::run::Responses;
use crate::expr::{Expr, Label};
use crate::grammar::Placeholder;

/// Probes for a node, however long the targets take over an expression.
const LEAST_PROBES: usize = 12;

/// The same, where each probe that shows the fault costs a process: for quick targets, and slow.
const COSTLY_PROBES: usize = 3;
const SLOW_PROBES: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    /// Another leaf or a small tree.
    Filler,
    /// The subtree itself, as the operand of one more operator.
    Wrapper,
    /// Another operator, with the same operands.
    Peer,
    /// A leaf in place of an operator.
    Fold,
}

pub(super) struct Probe {
    pub at: usize,
    pub change: Change,
    /// What stands there, in prefix order.
    pub filler: Vec<Label>,
    pub expr: Expr,
    /// The filler alone, or at the root with plain operands. If that fails, the probe says nothing.
    control: Option<Expr>,
    pub shows: bool,
    /// It shows the fault with the very answers that the reproducer gets.
    pub is_same: bool,
}

impl Reducer<'_> {
    /// How many probes of one kind there is time for at a node.
    pub fn probes_each(&self) -> usize {
        match self.hits_are_costly() {
            true if self.is_slow() => SLOW_PROBES,
            true => COSTLY_PROBES,
            false => (self.probes() / self.best().size()).max(LEAST_PROBES),
        }
    }

    /// A probe for each of the `fillers` that could tell something.
    pub fn plan(
        &self,
        at: usize,
        change: Change,
        fillers: impl IntoIterator<Item = Vec<Label>>,
    ) -> impl Iterator<Item = Probe> {
        let own = self.member(0);
        fillers.into_iter().filter_map(move |filler| {
            let control = match self.tools.fillers.completed(filler[0], &[], 0) {
                Some(plain) if change == Change::Peer && at == 0 => own.with_labels(plain),
                _ => own.with_labels(filler.clone()),
            };
            let expr = own.replaced(at..own.subtree_end(at), filler.clone());
            // The other changes may well lead to another reproducer of the same fault.
            let is_telling =
                if change == Change::Filler { self.is_telling(&expr) } else { self.can_run(&expr) };
            let control = Some(control).filter(|it| *it != expr && self.can_run(it));
            (is_telling && expr != own).then_some(Probe {
                at,
                change,
                filler,
                expr,
                control,
                shows: false,
                is_same: false,
            })
        })
    }

    /// Runs the probes, and returns those that have told something.
    pub async fn run_probes(&self, probes: Vec<Probe>) -> Vec<Probe> {
        let controls = probes.iter().filter_map(|probe| probe.control.as_ref());
        let exprs = probes.iter().map(|probe| &probe.expr).chain(controls).cloned().collect();
        let mut answers = self.ask(0, exprs, false).await;
        let mut controls = answers.split_off(probes.len()).into_iter();
        let (known, own) = (self.known().exact(), self.answers(&self.best().responses));
        // A target is not given what it is known to fail on.
        let shows = |expr: &Expr, answer: &Option<Rc<Answer>>| {
            self.evidence(answer.as_ref()?)
                .or_else(|| known.find(&self.signature, expr).map(|_| true))
        };
        let answered = probes.into_iter().zip(answers).filter_map(|(probe, answer)| {
            let control = probe.control.as_ref().and_then(|it| shows(it, &controls.next()?));
            let shows = shows(&probe.expr, &answer).filter(|_| control != Some(true))?;
            let lines = if shows { self.answers(&answer?.responses) } else { Vec::new() };
            // A wrong answer is often garbage, which one more operator is enough to change.
            let keeps_one = || lines.iter().zip(&own).any(|(line, own)| line == own);
            let is_same = shows && (lines == own || probe.change == Change::Wrapper && keeps_one());
            Some(Probe { shows, is_same, ..probe })
        });
        answered.collect()
    }

    /// A probe with a known fault in it would fail whatever the rest is.
    pub fn is_telling(&self, probe: &Expr) -> bool {
        self.can_run(probe) && self.known().find(&self.signature, probe).is_none()
    }

    /// Whether a probe shows the fault, unless something else went wrong.
    pub fn evidence(&self, answer: &Answer) -> Option<bool> {
        let has_answered = match self.signature.failure() {
            Some(failure) => answer.responses.by_target[failure.target]
                .as_ref()
                .is_some_and(|it| matches!(self.tools.judge.opinion(it), Opinion::Answer(_))),
            None => answer.verdict.is_compared && answer.verdict.faults.is_empty(),
        };
        let shows = self.shows(answer);
        (shows || has_answered).then_some(shows)
    }

    /// The lines of the targets that do not fail, and the known one, without their `{index}`.
    pub fn answers(&self, responses: &Responses) -> Vec<String> {
        let culprit = self.signature.failure().map(|failure| failure.target);
        let has_index = self.best().exprs[0].form_in_use().expect.has(Placeholder::Index);
        let index = if has_index { responses.numbers.start.to_string() } else { String::new() };
        let answers = responses.given().filter(|(target, _)| Some(*target) != culprit);
        let lines = answers.map(|(_, it)| String::from_utf8_lossy(&it.stdout).into_owned());
        let is_telling = !self.tools.shrinker.space().grammar().program_checks_itself();
        let known = responses.expected.clone().filter(|_| is_telling);
        lines.chain(known).map(|it| it.replacen(&index, "", 1)).collect()
    }
}
