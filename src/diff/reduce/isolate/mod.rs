//! Runs that need a program to themselves: whether a case stands alone and repeats, and which other
//! expressions it needs if it does not.

mod joint;
mod subset;

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use super::case::{Case, Context, FEW, Suspect};
use crate::diff::judge::Judge;
use crate::diff::run::{Patience, Response, Responses, Runner, Source};
use crate::diff::{DiffError, Ending, Kind};
use crate::expr::Expr;

/// Further runs in which a new finding must give the same responses.
const REPEATS: RangeInclusive<usize> = 2..=8;

/// Counts to the least of `runs`, and on to the most while they are quick.
fn while_quick(runs: RangeInclusive<usize>) -> impl Iterator<Item = usize> {
    const QUICK: Duration = Duration::from_millis(500);
    let started = Instant::now();
    (0..*runs.end()).take_while(move |done| done < runs.start() || started.elapsed() < QUICK)
}

pub(in crate::diff) struct Examiner<'a, 'b> {
    pub runner: &'a mut Runner<'b>,
    pub judge: &'a Judge,
    pub source: &'a mut Source,
}

impl Examiner<'_, '_> {
    /// Runs a shrunk case alone, and marks it flaky if its responses vary. That comes last because
    /// a fault with varying output, as from uninitialised memory, shrinks well. Returns the
    /// responses if the fault does not show.
    pub fn confirm(&mut self, case: &mut Case) -> Result<Option<Responses>, DiffError> {
        let alone = self.runner.run_all(&case.exprs, Patience::Full)?;
        if !self.judge.verdict(&alone).shows(&case.signature) {
            return Ok(Some(alone));
        }
        // For slow targets, the run among the candidates will do as the repeat.
        let has_repeated =
            self.runner.pace.is_slow() && self.judge.changes(&case.responses, &alone).is_empty();
        let hangs = alone.given().any(|(_, response)| response.ending == Ending::Timeout);
        case.responses = alone;
        for _ in while_quick(REPEATS).filter(|_| !has_repeated && !hangs) {
            let again = self.runner.run_all(&case.exprs, Patience::Full)?;
            if !self.judge.changes(&case.responses, &again).is_empty() {
                if !self.judge.verdict(&again).shows(&case.signature) {
                    // The fault comes and goes, so shrinking was led by chance.
                    (case.is_shrunk, case.diagnosis) = (false, None);
                }
                case.rerun = Some(again);
                break;
            }
        }
        Ok(None)
    }

    /// What a suspect amounts to when shared programs cannot be trusted with it: a case that stands
    /// alone, one of several expressions, a flaky one, or nothing.
    pub fn isolate(&mut self, suspect: &Suspect) -> Result<Option<Case>, DiffError> {
        let case = &suspect.case;
        if let Context::Joint { target } = suspect.context {
            return self.isolate_failure(case, target);
        }
        let mut alone = self.runner.run_all(&case.exprs, Patience::Full)?;
        if let Some(found) = self.case_of(&case.indices, case.exprs.clone(), &alone, Some(case)) {
            return Ok(Some(found));
        }
        // Lines may hold `{index}`, so only those of one program can be compared.
        let index = case.responses.numbers.start;
        if self.runner.program(&case.exprs, index)? != self.runner.program(&case.exprs, 0)? {
            alone = self.runner.run_all_from(index, &case.exprs, Patience::Full)?;
        }
        match &suspect.context {
            Context::Batch { indices, pieces } if case.signature.kind() == Kind::Output => {
                for target in self.judge.changes(&case.responses, &alone) {
                    let rows = pieces[target].iter().flat_map(|piece| piece.iter());
                    if let Some(found) =
                        self.isolate_in_company(case, rows.map(|&row| indices[row]).collect())?
                    {
                        return Ok(Some(found));
                    }
                }
            }
            // Among candidates, a wrong line may be the doing of any neighbour.
            _ if case.signature.kind() == Kind::Output => return Ok(None),
            _ => {}
        }
        Ok(self.flaky(case, alone))
    }

    /// `case`, which gave other responses `again`. A time-out that does not repeat says more of the
    /// machine than of the target.
    pub fn flaky(&self, case: &Case, again: Responses) -> Option<Case> {
        let has_changed = !self.judge.changes(&case.responses, &again).is_empty();
        let is_flaky =
            has_changed && case.signature.kind() != Kind::Timeout && !case.signature.is_excused();
        is_flaky.then(|| Case {
            rerun: Some(again),
            is_shrunk: false,
            diagnosis: None,
            ..case.clone()
        })
    }

    /// A case if the responses are at fault, with the signature of `like` if they show that.
    fn case_of(
        &self,
        indices: &[u64],
        exprs: Vec<Expr>,
        responses: &Responses,
        like: Option<&Case>,
    ) -> Option<Case> {
        let verdict = self.judge.verdict(responses);
        let same = like.map(|case| &case.signature).filter(|&it| verdict.shows(it));
        let signature = same.or(verdict.findings().next())?.clone();
        Some(Case::new(indices.into(), exprs, signature, responses.clone()))
    }

    /// The case of several expressions, unless one of them is at fault alone: one that prints no
    /// line and one that prints two make all between them look wrong.
    fn open(&mut self, indices: &[u64]) -> Result<Option<Case>, DiffError> {
        let members = if indices.len() <= FEW { indices } else { &[] };
        for program in members.chunks(1).chain([indices]) {
            let exprs = self.source.exprs(program)?;
            let responses = self.runner.run_all(&exprs, Patience::Full)?;
            if let Some(case) = self.case_of(program, exprs, &responses, None) {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }

    fn isolate_in_company(
        &mut self,
        case: &Case,
        neighbours: Vec<u64>,
    ) -> Result<Option<Case>, DiffError> {
        let index = case.indices[0];
        if !self.is_wrong_among(index, &neighbours)? {
            return Ok(None);
        }
        let needed = subset::minimise(neighbours, |rest| self.is_wrong_among(index, rest))?;
        self.open(&needed)
    }

    /// Only the line of `index` counts, or a frequent fault among the neighbours would take over. A
    /// target that fails on the neighbours has no say.
    fn is_wrong_among(&mut self, index: u64, neighbours: &[u64]) -> Result<bool, DiffError> {
        let Some(place) = neighbours.iter().position(|&other| other == index) else {
            return Ok(false);
        };
        let exprs = self.source.exprs(neighbours)?;
        let whole = self.runner.run_all(&exprs, Patience::Full)?;
        let line = |response: &Option<Response>| {
            Some(Response::of_line(self.runner.lines(response.as_ref()?, neighbours.len())?[place]))
        };
        let expected =
            whole.expected.as_ref().and_then(|all| all.lines().nth(place)).map(str::to_owned);
        let by_target = whole.by_target.iter().map(line).collect();
        let responses = Responses { by_target, expected, numbers: 0..1 };
        Ok(self.judge.verdict(&responses).findings().next().is_some())
    }
}
