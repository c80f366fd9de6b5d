//! One thread's means to run the targets.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::batch::Batch;
use super::verdict::{Hearing, Rules};
use crate::diff::target::Response;
use crate::diff::{DiffError, Ending, Target};
use crate::{Expr, Renderer};

/// A hurried run may take this many times as long as the slowest that went well.
const HURRIED_FACTOR: u32 = 4;

/// And at least this part of the time-out, so that the parts of a batch that was only slow finish.
const LEAST_HURRIED_PART: u32 = 8;

/// How long a target may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Patience {
    /// The user's time-out. Only this makes a finding.
    Full,
    /// Far less, to steer a search where each hang would cost the whole time-out.
    Hurried,
}

#[derive(Clone)]
pub(super) struct Runner<'a> {
    pub targets: &'a [Target],
    pub extension: &'a str,
    pub renderer: Renderer,
    pub rules: Rules,
    pub knows_values: bool,
    pub timeout: Duration,
    /// For each target, its longest run that ended with status 0.
    pub slowest: Vec<Duration>,
    pub must_stop: &'a (dyn Fn() -> bool + Sync),
    /// From then on, runs end with [`DiffError::Stopped`].
    pub deadline: Option<Instant>,
}

impl Runner<'_> {
    pub fn batch(&mut self, exprs: &[Expr]) -> Result<Batch, DiffError> {
        Ok(Batch::new(&mut self.renderer, exprs, self.knows_values)?)
    }

    /// One expression a line.
    pub fn text(&mut self, exprs: &[Expr]) -> String {
        exprs.iter().map(|expr| self.renderer.render(expr)).collect::<Vec<_>>().join("\n")
    }

    pub fn is_over(&self) -> bool {
        (self.must_stop)() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn run(
        &mut self,
        target: usize,
        batch: &Batch,
        piece: Range<usize>,
        patience: Patience,
    ) -> Result<Response, DiffError> {
        let hurried =
            (self.slowest[target] * HURRIED_FACTOR).max(self.timeout / LEAST_HURRIED_PART);
        let limit = match patience {
            Patience::Full => self.timeout,
            Patience::Hurried => self.timeout.min(hurried),
        };
        let (program, started) = (batch.program(piece), Instant::now());
        let response =
            self.targets[target].respond(&program, self.extension, limit, &|| self.is_over())?;
        if response.ending == Ending::Exit(0) {
            self.slowest[target] = self.slowest[target].max(started.elapsed());
        }
        Ok(response)
    }

    /// Runs each target on one program of all `exprs`.
    pub fn hear(&mut self, exprs: &[Expr], patience: Patience) -> Result<Hearing, DiffError> {
        let batch = self.batch(exprs)?;
        let targets = 0..self.targets.len();
        let responses = targets.map(|target| self.run(target, &batch, batch.all(), patience));
        Ok(Hearing {
            responses: responses.collect::<Result<_, _>>()?,
            expected: batch.expected(batch.all()),
        })
    }
}
