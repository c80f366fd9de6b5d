//! From a suspect to a case that stands alone, is minimal, and is known to repeat or not to.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use super::case::{Case, FEW};
use super::reduce::{Method, Reducer};
use super::runner::{Patience, Runner};
use super::subset;
use super::triage::Evidence;
use super::verdict::{Hearing, Signature, Verdict};
use crate::diff::target::Response;
use crate::diff::{DiffError, Ending, Kind};
use crate::{Expr, Generator, Shrinker};

/// Further runs in which a new finding must give the same responses: the least, and then up to the
/// most while they are quick.
const REPEATS: RangeInclusive<usize> = 2..=8;
const REPEAT_TIME: Duration = Duration::from_millis(500);

pub(super) struct Examiner<'a, 'b> {
    pub runner: &'a mut Runner<'b>,
    pub generator: &'a mut Generator,
    pub shrinker: &'a Shrinker,
    pub batch: usize,
    /// The best case so far, which stands even if the examination is stopped.
    pub case: Option<Case>,
}

impl Examiner<'_, '_> {
    /// Leaves no case if, on a closer look, no target is at fault. `is_news` says whether a case
    /// would be kept, and so is worth repeating.
    pub fn examine(
        &mut self,
        evidence: &Evidence,
        is_news: impl FnOnce(&Case, &str) -> bool,
    ) -> Result<(), DiffError> {
        match evidence {
            Evidence::Expression { index, hearing, pieces, answered } => {
                let alone = self.open(&[*index])?;
                if self.case.is_none() && !hearing.has_timeout() {
                    self.examine_in_context(*index, hearing, alone, pieces, answered)?;
                }
            }
            Evidence::Program { indices, target, response } => {
                self.examine_program(indices, *target, response)?;
            }
        }
        self.shrink()?;
        match &self.case {
            Some(case) if is_news(case, &self.runner.text(&case.exprs)) => self.repeat(),
            _ => Ok(()),
        }
    }

    fn exprs(&mut self, indices: &[u64]) -> Result<Vec<Expr>, DiffError> {
        indices.iter().map(|&index| Ok(self.generator.get(index)?.clone())).collect()
    }

    /// Runs these as one program, and makes that the case if it is at fault.
    fn open(&mut self, indices: &[u64]) -> Result<Hearing, DiffError> {
        let exprs = self.exprs(indices)?;
        let hearing = self.runner.hear(&exprs, Patience::Full)?;
        if let Verdict::Fault(signature) = self.runner.rules.verdict(&hearing) {
            self.case = Some(Case::new(indices[0], exprs, signature, hearing.clone()));
        }
        Ok(hearing)
    }

    /// Opens the case of several expressions, unless one of them is at fault alone: one that prints
    /// no line and one that prints two make all between them look wrong.
    fn open_several(&mut self, indices: &[u64]) -> Result<(), DiffError> {
        let members = if indices.len() <= FEW { indices } else { &[] };
        for program in members.chunks(1).chain([indices]) {
            if self.case.is_none() {
                self.open(program)?;
            }
        }
        Ok(())
    }

    /// The expression was at fault in its batch and is not alone: it needs company, or is flaky.
    fn examine_in_context(
        &mut self,
        index: u64,
        in_batch: &Hearing,
        alone: Hearing,
        pieces: &[RangeInclusive<u64>],
        answered: &[u64],
    ) -> Result<(), DiffError> {
        let changed = self.runner.rules.changes(in_batch, &alone).collect::<Vec<_>>();
        for (piece, _) in pieces.iter().zip(changed).filter(|(_, changed)| *changed) {
            let company: Vec<u64> =
                answered.iter().copied().filter(|it| piece.contains(it)).collect();
            if self.is_wrong_among(index, &company)? {
                let needed = subset::minimise(company, |rest| self.is_wrong_among(index, rest))?;
                self.open_several(&needed)?;
            }
            if self.case.is_some() {
                return Ok(());
            }
        }
        self.open_flaky(&[index], in_batch.clone(), alone)
    }

    /// Only the line of `index` counts, or a frequent fault in the company would take over.
    fn is_wrong_among(&mut self, index: u64, company: &[u64]) -> Result<bool, DiffError> {
        let Some(place) = company.iter().position(|&other| other == index) else {
            return Ok(false);
        };
        let exprs = self.exprs(company)?;
        let (batch, rules) = (self.runner.batch(&exprs)?, self.runner.rules);
        let mut hearing =
            Hearing { responses: Vec::new(), expected: batch.expected(place..place + 1) };
        for target in 0..self.runner.targets.len() {
            let response = self.runner.run(target, &batch, batch.all(), Patience::Full)?;
            let Some(lines) = rules.lines(&response, company.len()) else { return Ok(false) };
            hearing.responses.push(Response::line(lines[place]));
        }
        Ok(rules.verdict(&hearing) != Verdict::Agreed)
    }

    fn examine_program(
        &mut self,
        indices: &[u64],
        target: usize,
        failure: &Response,
    ) -> Result<(), DiffError> {
        let (rules, hangs) = (self.runner.rules, failure.ending == Ending::Timeout);
        let fails_alike = |response: &Response, count| {
            response.ending == failure.ending && rules.lines(response, count).is_none()
        };
        let again = self.open(indices)?;
        if !fails_alike(&again.responses[target], indices.len()) {
            self.case = None;
            let mut first = again.clone();
            first.responses[target] = failure.clone();
            // A time-out that does not repeat says more of the machine than of the target.
            return if hangs { Ok(()) } else { self.open_flaky(indices, first, again) };
        }
        let patience = if hangs { Patience::Hurried } else { Patience::Full };
        let needed = subset::minimise(indices.to_vec(), |rest| {
            let exprs = self.exprs(rest)?;
            let batch = self.runner.batch(&exprs)?;
            let response = self.runner.run(target, &batch, batch.all(), patience)?;
            Ok::<_, DiffError>(fails_alike(&response, rest.len()))
        })?;
        let whole = self.case.take();
        let outcome = self.open_several(&needed);
        self.case = self.case.take().or(whole);
        outcome
    }

    fn open_flaky(
        &mut self,
        indices: &[u64],
        first: Hearing,
        again: Hearing,
    ) -> Result<(), DiffError> {
        let signature = Signature::blaming(Kind::Flaky, self.runner.rules.changes(&first, &again));
        let case = Case::new(indices[0], self.exprs(indices)?, signature, first);
        self.case = Some(Case { rerun: again.responses, ..case });
        Ok(())
    }

    /// The quick method can be misled, by a candidate's neighbours or by a short wait. So its result
    /// must stand alone, or the slow one starts again. If that one's does not, the fault is flaky.
    fn shrink(&mut self) -> Result<(), DiffError> {
        let Some(case) = self.case.as_mut().filter(|case| !case.is_flaky()) else { return Ok(()) };
        let (rules, slow) = (self.runner.rules, Method::Singly(Patience::Full));
        let methods: &[Method] = match (case.exprs.len(), case.signature.kind) {
            (count, _) if count > FEW => &[Method::Keep],
            (_, Kind::Timeout) => &[Method::Singly(Patience::Hurried), slow],
            (1, _) => &[Method::Batched(self.batch), slow],
            _ => &[slow],
        };
        for (&method, left) in methods.iter().zip((0..methods.len()).rev()) {
            let (runner, shrinker, signature) = (&mut *self.runner, self.shrinker, &case.signature);
            let mut reducer = Reducer { runner, shrinker, signature, method, last_hit: None };
            let (exprs, last_hit) = (reducer.reduce(&case.exprs)?, reducer.last_hit);
            let again = self.runner.hear(&exprs, Patience::Full)?;
            if rules.shows(&case.signature, &again) {
                (case.exprs, case.hearing, case.is_shrunk) = (exprs, again, true);
                break;
            } else if left == 0 {
                if let Some(hearing) = last_hit {
                    (case.exprs, case.hearing) = (exprs, hearing);
                }
                case.turn_flaky(rules, again);
            }
        }
        Ok(())
    }

    /// It comes last because a fault with varying output, as from uninitialised memory, shrinks well.
    fn repeat(&mut self) -> Result<(), DiffError> {
        let is_cheap = |case: &&mut Case| !case.is_flaky() && !case.hearing.has_timeout();
        let Some(case) = self.case.as_mut().filter(is_cheap) else { return Ok(()) };
        let started = Instant::now();
        let is_due = |done: &usize| done < REPEATS.start() || started.elapsed() < REPEAT_TIME;
        for _ in (0..*REPEATS.end()).take_while(is_due) {
            let again = self.runner.hear(&case.exprs, Patience::Full)?;
            if self.runner.rules.changes(&case.hearing, &again).any(|has_changed| has_changed) {
                case.turn_flaky(self.runner.rules, again);
                break;
            }
        }
        Ok(())
    }
}
