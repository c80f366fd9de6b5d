//! A response for each expression of a batch, from as few processes as possible.
//!
//! A line is paired with an expression only if its process ended with status 0 and printed exactly
//! one line for each. Any other piece is cut up and run again, down to single expressions.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::batch::Batch;
use super::runner::{Patience, Runner};
use super::verdict::Hearing;
use crate::diff::target::{MOST_STDOUT, Response};
use crate::diff::{DiffError, Ending};

/// A piece that hangs is cut into this many, as each level of cuts costs one more wait.
const HANG_CUTS: usize = 16;

/// Goes through a batch in order, and runs a target only when its next response is needed.
pub(super) struct Sweep {
    batch: Batch,
    position: usize,
    pub narrowings: Vec<Narrowing>,
}

/// The responses to one expression.
pub(super) struct Row {
    pub position: usize,
    pub hearing: Hearing,
    /// For each target, the expressions that shared the process.
    pub pieces: Vec<Range<usize>>,
}

impl Sweep {
    /// `widths` says for each target how many expressions to try in its first process.
    pub fn new(batch: Batch, widths: impl Iterator<Item = usize>) -> Self {
        let narrowing = |(target, width)| Narrowing::new(target, width);
        Self { batch, position: 0, narrowings: widths.enumerate().map(narrowing).collect() }
    }

    pub fn next(&mut self, runner: &mut Runner<'_>) -> Result<Option<Row>, DiffError> {
        let (mut responses, mut pieces) = (Vec::new(), Vec::new());
        for narrowing in &mut self.narrowings {
            if let Some((response, piece)) = narrowing.next(runner, &self.batch)? {
                responses.push(response);
                pieces.push(piece);
            }
        }
        if responses.is_empty() {
            return Ok(None);
        }
        let position = self.position;
        self.position += 1;
        let hearing = Hearing { responses, expected: self.batch.expected(position..position + 1) };
        Ok(Some(Row { position, hearing, pieces }))
    }
}

/// A piece that failed, though each of its parts went well.
pub(super) struct JointFailure {
    pub piece: Range<usize>,
    pub response: Response,
}

/// One target's way through a batch.
pub(super) struct Narrowing {
    target: usize,
    /// Falls when a piece fails and doubles when one goes well, so frequent failures stay cheap.
    pub width: usize,
    /// The first expression that is in no piece yet.
    untouched: usize,
    /// The next on top.
    steps: Vec<Step>,
    ready: VecDeque<(Response, Range<usize>)>,
    totals: Totals,
    pub joint_failures: Vec<JointFailure>,
}

enum Step {
    Run(Piece),
    /// Comes after all the parts of a piece that failed, with the totals from before them.
    Review(JointFailure, Totals),
}

#[derive(Clone)]
struct Piece {
    range: Range<usize>,
    /// Hurried inside a piece that hung.
    patience: Patience,
    /// Whether the lines printed before a failure may point at its cause.
    trusts_lines: bool,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    failures: usize,
    /// Of the runs that went well.
    time: Duration,
    bytes: usize,
}

impl Narrowing {
    fn new(target: usize, width: usize) -> Self {
        Self {
            target,
            width,
            untouched: 0,
            steps: Vec::new(),
            ready: VecDeque::new(),
            totals: Totals::default(),
            joint_failures: Vec::new(),
        }
    }

    fn next(
        &mut self,
        runner: &mut Runner<'_>,
        batch: &Batch,
    ) -> Result<Option<(Response, Range<usize>)>, DiffError> {
        while self.ready.is_empty() {
            match self.steps.pop() {
                Some(Step::Run(piece)) => _ = self.run(runner, batch, piece)?,
                Some(Step::Review(failure, before)) => self.review(failure, before, runner.timeout),
                None if self.untouched == batch.all().end => break,
                None => {
                    let end = self.untouched.saturating_add(self.width).min(batch.all().end);
                    let range = std::mem::replace(&mut self.untouched, end)..end;
                    let (len, patience) = (range.len(), Patience::Full);
                    let piece = Piece { range, patience, trusts_lines: true };
                    let started = Instant::now();
                    self.width = match self.run(runner, batch, piece)? {
                        // Twice as many might run out of time.
                        true if started.elapsed() > runner.timeout / 3 => self.width,
                        false if started.elapsed() >= runner.timeout => len.div_ceil(HANG_CUTS),
                        true => self.width.max(2 * len),
                        false => len.div_ceil(2),
                    };
                }
            }
        }
        Ok(self.ready.pop_front())
    }

    /// Whether it went well.
    fn run(
        &mut self,
        runner: &mut Runner<'_>,
        batch: &Batch,
        piece: Piece,
    ) -> Result<bool, DiffError> {
        let (range, patience, started) = (piece.range.clone(), piece.patience, Instant::now());
        let response = runner.run(self.target, batch, range.clone(), patience)?;
        if let Some(lines) = runner.rules.lines(&response, range.len()) {
            self.ready.extend(lines.into_iter().map(|line| (Response::line(line), range.clone())));
            self.totals.time += started.elapsed();
            self.totals.bytes += response.stdout.len();
            return Ok(true);
        }
        if range.len() == 1 {
            self.ready.push_back((response, range));
            self.totals.failures += 1;
            return Ok(false);
        }
        let parts = piece.parts(&response);
        if (response.ending, patience) != (Ending::Timeout, Patience::Hurried) {
            self.steps.push(Step::Review(JointFailure { piece: range, response }, self.totals));
        }
        self.steps.extend(parts.into_iter().rev().map(Step::Run));
        Ok(false)
    }

    fn review(&mut self, failure: JointFailure, before: Totals, timeout: Duration) {
        let was_only_too_large = match failure.response.ending {
            Ending::Timeout => self.totals.time - before.time > timeout / 4,
            Ending::Flood => self.totals.bytes - before.bytes > MOST_STDOUT,
            _ => false,
        };
        if self.totals.failures == before.failures && !was_only_too_large {
            self.joint_failures.push(failure);
            self.totals.failures += 1;
        }
    }
}

impl Piece {
    /// At least two, given at least two expressions.
    fn parts(&self, response: &Response) -> Vec<Self> {
        let Range { start, end } = self.range;
        let hangs = response.ending == Ending::Timeout;
        let patience = if hangs { Patience::Hurried } else { self.patience };
        let part = |range, trusts_lines| Self { range, patience, trusts_lines };

        // An interpreter that dies has most often printed a line for each expression before.
        let culprit = start + response.stdout.iter().filter(|&&byte| byte == b'\n').count();
        let has_died = response.ending != Ending::Exit(0);
        if self.trusts_lines && has_died && (start + 1..end).contains(&culprit) {
            let (before, after) = (part(start..culprit, false), part(culprit + 1..end, true));
            let parts = [before, part(culprit..culprit + 1, false), after];
            return parts.into_iter().filter(|part| !part.range.is_empty()).collect();
        }
        let width = self.range.len().div_ceil(if hangs { HANG_CUTS } else { 2 });
        let cut = |from| part(from..end.min(from + width), self.trusts_lines);
        (start..end).step_by(width).map(cut).collect()
    }
}

impl Response {
    /// What a target would have done with the expression of this line alone, if all is well.
    pub(super) fn line(line: &[u8]) -> Self {
        Self { ending: Ending::Exit(0), stdout: line.to_vec(), stderr: Vec::new() }
    }
}
