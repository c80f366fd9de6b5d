//! One thread's means to run the targets.

use std::slice;
use std::time::{Duration, Instant};

use super::batch::Batch;
use super::{Launch, Pace, Response, Responses, Target, Watchdog};
use crate::diff::{DiffError, Ending, TargetResult};
use crate::{Expr, Renderer};

/// A hurried run may take this many times as long as it should.
const HURRIED_FACTOR: f64 = 4.0;

/// And at least this part of the time-out, so that the parts of a batch that was only slow finish.
const LEAST_HURRIED_PART: u32 = 8;

/// How long a target may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::diff) enum Patience {
    /// The user's time-out. Only this makes a finding.
    Full,
    /// Far less, to steer a search where each hang would cost the whole time-out.
    Hurried,
}

#[derive(Clone)]
pub(in crate::diff) struct Runner<'a> {
    pub targets: &'a [Target],
    pub watchdog: &'a Watchdog,
    pub extension: &'a str,
    pub renderer: Renderer,
    /// Values are known, or the program checks itself.
    pub knows_lines: bool,
    /// For a lone target that prints nothing, as a compiler that only compiles.
    pub ignores_output: bool,
    pub timeout: Duration,
    pub pace: Pace,
    pub must_stop: &'a (dyn Fn() -> bool + Sync),
    /// From then on, runs end with [`DiffError::Stopped`].
    pub deadline: Option<Instant>,
    /// What a target last did with a trivial program while it was out of order.
    pub outage: Option<TargetResult>,
}

impl Runner<'_> {
    pub fn batch<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Batch, DiffError> {
        Ok(Batch::new(&mut self.renderer, exprs, 0, self.knows_lines)?)
    }

    /// The program of `exprs`, the first of which has this `{index}`.
    pub fn program(&mut self, exprs: &[Expr], first_index: u64) -> Result<Vec<u8>, DiffError> {
        let batch = Batch::new(&mut self.renderer, exprs, first_index, false)?;
        Ok(batch.program(&Vec::from_iter(0..exprs.len())))
    }

    /// One expression a line, or programs with a blank line between them.
    pub fn text(&mut self, exprs: &[Expr]) -> String {
        let between = if self.renderer.is_indented() { "\n\n" } else { "\n" };
        exprs.iter().map(|expr| self.renderer.render(expr)).collect::<Vec<_>>().join(between)
    }

    pub fn is_over(&self) -> bool {
        (self.must_stop)() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Whether it has ended well, with a line for each of `count` expressions.
    pub fn is_regular(&self, response: &Response, count: usize) -> bool {
        let has_open_line = response.stdout.last().is_some_and(|&byte| byte != b'\n');
        response.has_ended_well()
            && (self.ignores_output || response.whole_lines() + usize::from(has_open_line) == count)
    }

    /// Those lines, if it is [regular](Self::is_regular).
    pub fn lines<'r>(&self, response: &'r Response, count: usize) -> Option<Vec<&'r [u8]>> {
        self.is_regular(response, count).then(|| match self.ignores_output {
            true => vec![&[][..]; count],
            false => response.lines().collect(),
        })
    }

    /// Runs `target` on a trivial expression. An alarm that it survives even there says nothing.
    pub fn try_out(&mut self, target: usize, trivial: &Expr) -> Result<Response, DiffError> {
        let mut response = self.run_one(target, slice::from_ref(trivial), Patience::Full)?;
        let alarm = response.alarm.take_if(|_| response.ending == Ending::Exit(0));
        self.pace.targets[target].is_always_alarmed |= alarm.is_some();
        Ok(response)
    }

    /// Runs one target on one program of all `exprs`.
    pub fn run_one(
        &mut self,
        target: usize,
        exprs: &[Expr],
        patience: Patience,
    ) -> Result<Response, DiffError> {
        let (batch, rows) = (self.batch(exprs)?, Vec::from_iter(0..exprs.len()));
        self.run(target, &batch, &rows, patience, false)
    }

    /// Runs each target on one program of all `exprs`, and keeps the files that it leaves.
    pub fn run_all(&mut self, exprs: &[Expr], patience: Patience) -> Result<Responses, DiffError> {
        self.run_all_from(0, exprs, patience)
    }

    /// The same, where the first has this `{index}`.
    pub fn run_all_from(
        &mut self,
        first_index: u64,
        exprs: &[Expr],
        patience: Patience,
    ) -> Result<Responses, DiffError> {
        let batch = Batch::new(&mut self.renderer, exprs, first_index, self.knows_lines)?;
        let (rows, targets) = (Vec::from_iter(0..exprs.len()), 0..self.targets.len());
        let responses = targets.map(|it| self.run(it, &batch, &rows, patience, true).map(Some));
        let by_target = responses.collect::<Result<_, _>>()?;
        let numbers = first_index..first_index + exprs.len() as u64;
        Ok(Responses { by_target, expected: batch.expected(&rows), numbers })
    }

    /// Runs each target on a program that is no batch.
    pub fn run_text(&mut self, program: &str) -> Result<Responses, DiffError> {
        let (targets, timeout) = (0..self.targets.len(), self.timeout);
        let responses =
            targets.map(|it| self.launch(it, program.as_bytes(), timeout, false).map(Some));
        Ok(Responses { by_target: responses.collect::<Result<_, _>>()?, ..Responses::default() })
    }

    pub(super) fn run(
        &mut self,
        target: usize,
        batch: &Batch,
        rows: &[usize],
        patience: Patience,
        keeps_files: bool,
    ) -> Result<Response, DiffError> {
        let timeout = match patience {
            Patience::Full => self.timeout,
            Patience::Hurried => self.hurried_timeout(target, rows.len()),
        };
        let program = batch.program(rows);
        let mut is_second_try = false;
        loop {
            let response = self.launch(target, &program, timeout, keeps_files)?;
            let was_out =
                !self.is_regular(&response, rows.len()) && self.waits_out(target, &response)?;
            // A program that fails after an outage too may be its cause, as when a server crashes.
            if !was_out || std::mem::replace(&mut is_second_try, true) {
                return Ok(response);
            }
        }
    }

    pub(super) fn launch(
        &mut self,
        target: usize,
        program: &[u8],
        timeout: Duration,
        keeps_files: bool,
    ) -> Result<Response, DiffError> {
        let (extension, must_stop) = (self.extension, &|| self.is_over());
        if must_stop() {
            return Err(DiffError::Stopped);
        }
        let started = Instant::now();
        let response = self.targets[target].respond(Launch {
            program,
            extension,
            timeout,
            keeps_files,
            must_stop,
            watchdog: self.watchdog,
        });
        let (pace, elapsed) = (&mut self.pace.targets[target], started.elapsed());
        let usage = &mut pace.usage;
        usage.processes += 1;
        usage.time += elapsed;
        let mut response = response?.normalised(self.renderer.grammar().program().prints_rows);
        response.alarm.take_if(|_| pace.is_always_alarmed && response.ending == Ending::Exit(0));
        if response.ending == Ending::Exit(0) {
            usage.start_up = Some(usage.start_up.map_or(elapsed, |least| least.min(elapsed)));
        }
        Ok(response)
    }

    fn hurried_timeout(&self, target: usize, expressions: usize) -> Duration {
        let pace = &self.pace.targets[target];
        // Until its speed is known, a target that is only slow looks like one that hangs.
        let Some(each) = pace.seconds_each() else { return self.timeout };
        let work = each * expressions as f64;
        let due =
            Duration::try_from_secs_f64(HURRIED_FACTOR * (pace.start_up().as_secs_f64() + work));
        due.unwrap_or(Duration::MAX).clamp(self.timeout / LEAST_HURRIED_PART, self.timeout)
    }
}
