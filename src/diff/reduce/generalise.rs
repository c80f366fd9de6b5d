//! Tests which parts of a minimal expression can be anything: from `0 % 0` to `_ % 0`.
//!
//! A *probe* is the expression with a filler in place of a leaf, or with another operator. The
//! pattern gets only what probes have shown, as one that is too wide would hide other faults.

use std::collections::HashSet;

use super::job::Reducer;
use super::likeness::Likeness;
use super::lockstep::Answer;
use super::pattern::{Matcher, Pattern};
use crate::diff::judge::Opinion;
use crate::diff::run::Responses;
use crate::expr::{Expr, Label};
use crate::grammar::Literal;

/// A larger expression is its own pattern.
const LARGEST: usize = 48;

/// Fillers for a leaf at first. Only a reproducer that is no variant of a known one gets them all.
const FIRST_FILLERS: usize = 6;

/// The same, where each probe that shows the fault costs a process: for quick targets, and slow.
const COSTLY_FILLERS: usize = 3;
const SLOW_FILLERS: usize = 2;

const MOST_OPERATORS: usize = 24;

/// For each node, however long the targets take over an expression.
const LEAST_PROBES: usize = 12;

/// So many leaves or operators that fail alike are taken for one fault. Two may be two faults.
const FAMILY: usize = 3;

/// What took the place of the node `at`, and what came of that.
struct Probe {
    at: usize,
    filler: Vec<Label>,
    shows: bool,
    /// It has the symptom of the expression itself.
    is_alike: bool,
}

impl Reducer<'_> {
    /// A rough pattern, if the best reproducer is only a variant of a known one.
    pub async fn as_variant(&self) -> Option<(Pattern, Option<Likeness>)> {
        let mut pattern = Pattern::exact(&self.member(0));
        let is_variant = |likeness: &Likeness| likeness.is_variant;
        if self.hits_are_costly() || pattern.example().size() > LARGEST {
            return None;
        }
        self.likeness(&pattern).await.filter(is_variant)?;
        self.check().await.ok()?;
        // Holes can show that an operator is the cause, and not its value.
        self.widen(&mut pattern, FIRST_FILLERS, 0).await;
        let likeness = self.likeness(&pattern).await.filter(is_variant)?;
        Some((pattern, Some(likeness)))
    }

    /// Fails with the responses if the best reproducer itself does not show the fault.
    pub async fn generalise(&self) -> Result<(Pattern, Option<Likeness>), Responses> {
        let expr = self.member(0);
        let mut pattern = Pattern::exact(&expr);
        if self.method == super::Method::Shared {
            self.check().await?;
        }
        if expr.size() > LARGEST {
            return Ok((pattern, None));
        } else if self.hits_are_costly() {
            self.find_holes_sparingly(&mut pattern).await;
            let likeness = self.likeness(&pattern).await;
            return Ok((pattern, likeness));
        }

        let each = (self.probes() / expr.size()).max(LEAST_PROBES);
        self.widen(&mut pattern, each, each.min(MOST_OPERATORS)).await;
        let holes: Vec<usize> = pattern.holes().collect();
        if holes.len() > 1 && self.fill_together(&expr, &holes, FIRST_FILLERS).await == Some(false)
        {
            // Each can be anything, but not all at once.
            holes.into_iter().for_each(|hole| pattern.set(hole, Matcher::AnyBut(Vec::new())));
        }
        let likeness = self.likeness(&pattern).await;
        Ok((pattern, likeness))
    }

    /// Tries up to so many fillers at each leaf, and so many others at each operator.
    async fn widen(&self, pattern: &mut Pattern, fillers: usize, operators: usize) {
        let expr = pattern.example().clone();
        let mut plans: Vec<(usize, Vec<Label>, Expr)> = Vec::new();
        for at in 0..expr.size() {
            let (others, most): (Vec<Vec<Label>>, usize) = match expr.operator_at(at).arity() {
                0 => (self.tools.fillers.of_sort(expr.sort_at(at)).to_vec(), fillers),
                _ => (
                    self.tools.fillers.peers(&expr, at).map(|peer| vec![peer]).collect(),
                    operators,
                ),
            };
            let others = others.into_iter().filter(|other| other[..] != [expr.label(at)]);
            let probes = others.map(|other| (at, other.clone(), expr.replaced(at..at + 1, other)));
            plans.extend(probes.filter(|(.., probe)| self.is_telling(probe)).take(most));
        }
        // A filler that is at fault alone makes any probe fail, and so shows nothing.
        let alone = |(at, filler, _): &(usize, Vec<Label>, Expr)| {
            let is_operand = *at > 0 && expr.operator_at(*at).arity() == 0;
            is_operand.then(|| expr.with_labels(filler.clone())).filter(|it| self.can_run(it))
        };
        let alone: Vec<Expr> = plans.iter().filter_map(alone).collect();
        let candidates = plans.iter().map(|(.., probe)| probe).chain(&alone).cloned().collect();
        let mut answers = self.ask(0, candidates, false).await;
        let faulty = alone.iter().zip(answers.split_off(plans.len()));
        let faulty = faulty
            .filter(|(_, answer)| answer.as_ref().is_some_and(|it| !it.verdict.faults.is_empty()));
        let faulty: HashSet<Vec<Label>> =
            faulty.map(|(it, _)| it.labels(0..it.size()).collect()).collect();

        let symptom = |responses| self.tools.judge.symptom(&self.signature, responses);
        let own_symptom = self.tools.judge.symptom(&self.signature, &self.best().responses);
        let probes: Vec<Probe> = (plans.into_iter().zip(&answers))
            .filter(|((_, filler, _), _)| !faulty.contains(filler))
            .filter_map(|((at, filler, _), answer)| {
                let answer = answer.as_ref()?;
                let is_alike = symptom(&answer.responses).agrees_with(&own_symptom);
                Some(Probe { at, filler, shows: self.evidence(answer)?, is_alike })
            })
            .collect();

        let places = probes.chunk_by(|left, right| left.at == right.at);
        let (leaves, operators): (Vec<&[Probe]>, Vec<&[Probe]>) =
            places.partition(|probes| expr.operator_at(probes[0].at).arity() == 0);
        for probes in leaves {
            pattern.set(probes[0].at, leaf_part(&expr, probes));
        }
        // If `_ * _` and `_ % _` both fail, nothing says that they are one fault.
        for probes in
            operators.into_iter().filter(|_| pattern.needed_nodes() > 1).collect::<Vec<_>>()
        {
            let at = probes[0].at;
            pattern.set(at, Matcher::OneOf(family(expr.label(at), probes.iter())));
        }
    }

    /// All leaves at once, which is all it takes for a fault of an operator, and else one by one.
    async fn find_holes_sparingly(&self, pattern: &mut Pattern) {
        let expr = pattern.example().clone();
        let fillers = if self.is_slow() { SLOW_FILLERS } else { COSTLY_FILLERS };
        let leaves: Vec<usize> =
            (1..expr.size()).filter(|&at| expr.operator_at(at).arity() == 0).collect();
        if self.fill_together(&expr, &leaves, fillers).await == Some(true) {
            leaves.into_iter().for_each(|leaf| pattern.set(leaf, Matcher::Any));
        } else if leaves.len() > 1 {
            let mut holes = Vec::new();
            for leaf in leaves {
                holes.push(leaf);
                match self.fill_together(&expr, &holes, fillers).await {
                    Some(true) => pattern.set(leaf, Matcher::Any),
                    _ => _ = holes.pop(),
                }
            }
        }
    }

    /// Whether the fault stays with other fillers in all of `leaves`, in up to `count` probes.
    async fn fill_together(&self, expr: &Expr, leaves: &[usize], count: usize) -> Option<bool> {
        const MOST_TRIES: usize = 32;
        let fill = |turn: usize| {
            leaves.iter().enumerate().rev().try_fold(expr.clone(), |filled, (place, &at)| {
                let fillers = self.tools.fillers.of_sort(expr.sort_at(at));
                let filler = fillers.get((turn + 3 * place).checked_rem(fillers.len())?)?;
                (filler[..] != [expr.label(at)])
                    .then(|| filled.replaced(at..at + 1, filler.clone()))
            })
        };
        let probes = (0..MOST_TRIES)
            .filter_map(fill)
            .filter(|probe| probe != expr && self.is_telling(probe));
        let answers = self.ask(0, probes.take(count).collect(), false).await;
        let shown: Vec<bool> =
            answers.iter().flatten().filter_map(|it| self.evidence(it)).collect();
        (!shown.is_empty()).then(|| !shown.contains(&false))
    }

    /// A probe with a known fault in it would fail whatever the rest is.
    fn is_telling(&self, probe: &Expr) -> bool {
        self.can_run(probe) && self.known().find(&self.signature, probe).is_none()
    }

    /// Whether a probe shows the fault, unless something else went wrong.
    fn evidence(&self, answer: &Answer) -> Option<bool> {
        let has_answered = match self.signature.failure() {
            Some(failure) => answer.responses.by_target[failure.target]
                .as_ref()
                .is_some_and(|it| matches!(self.tools.judge.opinion(it), Opinion::Answer(_))),
            None => answer.verdict.is_compared && answer.verdict.faults.is_empty(),
        };
        let shows = self.shows(answer);
        (shows || has_answered).then_some(shows)
    }
}

/// What may stand at a leaf, by its probes.
fn leaf_part(expr: &Expr, probes: &[Probe]) -> Matcher {
    let (own, is_root) = (expr.label(probes[0].at), expr.size() == 1);
    let op = expr.operator_at(probes[0].at);
    let is_range = matches!(op.literal, Some(Literal::Range(_)));
    let count = |probes: &mut dyn Iterator<Item = &Probe>| {
        probes.fold((0, 0), |(hits, misses), it| {
            (hits + usize::from(it.shows), misses + usize::from(!it.shows))
        })
    };
    let leaves = || probes.iter().filter(|probe| probe.filler.len() == 1);
    let (hits, misses) = count(&mut probes.iter());
    let (sibling_hits, sibling_misses) =
        count(&mut leaves().filter(|it| it.filler[0].op == own.op));
    let (tree_hits, tree_misses) = count(&mut probes.iter().filter(|it| it.filler.len() > 1));
    if hits >= 2 && misses == 0 {
        Matcher::Any
    } else if !is_root && hits >= 2 * misses.max(1) && tree_hits >= tree_misses {
        Matcher::AnyBut(leaves().filter(|it| !it.shows).map(|it| it.filler[0]).collect())
    } else if sibling_hits + 1 >= FAMILY && sibling_misses == 0 && is_range || op.is_input() {
        Matcher::AnyValue(own.op)
    } else if is_root {
        Matcher::OneOf(vec![own])
    } else {
        Matcher::OneOf(family(own, leaves()))
    }
}

/// `own` and the labels that fail as it does, if they are enough to be a family.
fn family<'a>(own: Label, probes: impl Iterator<Item = &'a Probe>) -> Vec<Label> {
    let others = probes.filter(|probe| probe.shows && probe.is_alike).map(|probe| probe.filler[0]);
    let labels: Vec<Label> = std::iter::once(own).chain(others).collect();
    if labels.len() >= FAMILY { labels } else { vec![own] }
}
