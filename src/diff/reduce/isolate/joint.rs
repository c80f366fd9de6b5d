//! A target failed on a program, and on none of its parts. Either the fault needs several
//! expressions, or it comes and goes.

use std::ops::RangeInclusive;

use super::{Examiner, subset, while_quick};
use crate::diff::reduce::case::Case;
use crate::diff::run::{Patience, Response};
use crate::diff::{DiffError, Ending};

/// Runs in which a fault that comes and goes may show itself.
const TRIES: RangeInclusive<usize> = 8..=64;

impl Examiner<'_, '_> {
    pub(super) fn isolate_failure(
        &mut self,
        case: &Case,
        target: usize,
    ) -> Result<Option<Case>, DiffError> {
        let Some(mut failure) = case.responses.by_target[target].clone() else { return Ok(None) };
        let mut indices = &case.indices[..];
        while let Some(smaller) = self.failing_half(indices, target, &failure)? {
            (indices, failure) = smaller;
        }
        if let &[index] = indices {
            return self.catch(index, target, &failure);
        }

        let exprs = self.source.exprs(indices)?;
        let again = self.runner.run_all(&exprs, Patience::Full)?;
        let repeat = again.by_target[target].as_ref();
        if !repeat.is_some_and(|it| self.is_like(it, indices.len(), &failure)) {
            let mut first = again.clone();
            first.by_target[target] = Some(failure);
            let seen = Case::new(indices.into(), exprs, case.signature.clone(), first);
            return Ok(self.flaky(&seen, again));
        }
        let needed = subset::minimise(indices.to_vec(), |rest| {
            self.fails(rest, target, &failure).map(|it| it.is_some())
        })?;
        Ok(self.open(&needed)?.or_else(|| self.case_of(indices, exprs, &again, None)))
    }

    fn failing_half<'i>(
        &mut self,
        indices: &'i [u64],
        target: usize,
        failure: &Response,
    ) -> Result<Option<(&'i [u64], Response)>, DiffError> {
        let halves = indices.chunks(indices.len().div_ceil(2).max(1)).cycle();
        for (_, half) in while_quick(TRIES).zip(halves).filter(|_| indices.len() > 1) {
            if let Some(response) = self.fails(half, target, failure)? {
                return Ok(Some((half, response)));
            }
        }
        Ok(None)
    }

    /// The case of one expression that has failed alone. It is flaky if it also goes well.
    fn catch(
        &mut self,
        index: u64,
        target: usize,
        failure: &Response,
    ) -> Result<Option<Case>, DiffError> {
        let (exprs, mut case, mut rerun) = (self.source.exprs(&[index])?, None, None);
        for _ in while_quick(TRIES) {
            let responses = self.runner.run_all(&exprs, Patience::Full)?;
            if responses.by_target[target].as_ref().is_some_and(|it| self.is_like(it, 1, failure)) {
                case = self.case_of(&[index], exprs.clone(), &responses, None);
            } else {
                rerun = Some(responses);
            }
            if case.is_some() && rerun.is_some() {
                break;
            }
        }
        Ok(case.map(|case| Case { rerun, ..case }))
    }

    /// What `target` does with these expressions, if that is like `failure`.
    fn fails(
        &mut self,
        indices: &[u64],
        target: usize,
        failure: &Response,
    ) -> Result<Option<Response>, DiffError> {
        let patience =
            if failure.ending == Ending::Timeout { Patience::Hurried } else { Patience::Full };
        let exprs = self.source.exprs(indices)?;
        let response = self.runner.run_one(target, &exprs, patience)?;
        Ok(Some(response).filter(|it| self.is_like(it, indices.len(), failure)))
    }

    /// `response` is to a program of `count` expressions.
    fn is_like(&self, response: &Response, count: usize, failure: &Response) -> bool {
        response.ending == failure.ending && !self.runner.is_regular(response, count)
    }
}
