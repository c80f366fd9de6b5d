//! A finding as a program for a test suite, if that still shows the fault.

use super::case::Case;
use super::isolate::Examiner;
use crate::diff::DiffError;
use crate::diff::judge::{Judge, Opinion, Signature};
use crate::diff::run::{Response, Responses};
use crate::{Parens, Renderer};

/// A test starts a line with this before it fails, which tells that from not compiling.
const WRONG: &[u8] = b"wrong";

pub(in crate::diff) struct TestProgram {
    pub text: String,
    pub responses: Responses,
}

impl Examiner<'_, '_> {
    pub fn test_program(&mut self, case: &Case) -> Result<Option<TestProgram>, DiffError> {
        let Some(expr) = case.single().filter(|_| case.rerun.is_none()) else { return Ok(None) };
        let Some(as_found) = self.runner.renderer.test_program(expr) else { return Ok(None) };
        // Compilers warn of `a & b | c`, but a fault of a parser needs it as it was.
        let notation = self.runner.renderer.notation();
        let bracketed =
            Renderer::untuned(expr.grammar(), notation, Parens::Full).test_program(expr);
        for text in bracketed.filter(|it| *it != as_found).into_iter().chain([as_found]) {
            let responses = self.runner.run_text(&text)?;
            if shows(case, &responses, self.judge) {
                return Ok(Some(TestProgram { text, responses }));
            }
        }
        Ok(None)
    }
}

fn shows(case: &Case, responses: &Responses, judge: &Judge) -> bool {
    let says_wrong = |it: &Response| it.lines().any(|line| line.starts_with(WRONG));
    match &case.signature {
        // Just those targets fail that differed from the known result.
        Signature::Output { sides, .. } if responses.given().any(|(_, it)| says_wrong(it)) => {
            let Some(right) = sides.get(responses.by_target.len()) else { return false };
            let mut answered = responses.given().filter(|&(target, _)| sides[target].is_some());
            answered.all(|(target, it)| match sides[target] == *right {
                true => it.has_ended_well() && !says_wrong(it),
                false => !it.has_ended_well() && says_wrong(it),
            })
        }
        Signature::Output { .. } => judge.verdict(responses).shows(&case.signature),
        Signature::Failure(failure) | Signature::Error(failure) => {
            let fails_alike = |it: &Response| {
                judge.opinion(it) == Opinion::Failure(failure.kind)
                    && judge.failure(failure.target, failure.kind, it) == *failure
            };
            let response = responses.by_target[failure.target].as_ref();
            response.is_some_and(|it| !it.has_ended_well() && !says_wrong(it) && fails_alike(it))
                && judge.message(&case.signature, responses)
                    == judge.message(&case.signature, &case.responses)
        }
    }
}
