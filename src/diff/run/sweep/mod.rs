//! A response for each expression of a batch, from as few processes as possible.

mod lane;

use std::sync::Arc;

use super::batch::Batch;
use super::{Response, Responses, Runner};
use crate::diff::DiffError;
use lane::{Lane, Narrowing};

/// Whether a target, the first number, should still be given a row, the second.
type Wanted<'a> = &'a dyn Fn(usize, usize) -> bool;

pub(in crate::diff) enum Purpose {
    /// New expressions. They set the pace, and a program that fails as a whole is noted.
    Explore,
    /// Candidates, whose responses only steer a search. Those from each of these rows on are likely
    /// to fail, so a piece is first cut there.
    Steer { cuts: Vec<usize> },
}

/// Goes through a batch in order, and runs a target only when its next response is needed.
pub(in crate::diff) struct Sweep {
    batch: Batch,
    purpose: Purpose,
    position: usize,
    lanes: Vec<Lane>,
}

/// The responses to one expression.
pub(in crate::diff) struct Row {
    pub position: usize,
    pub responses: Responses,
    /// For each target that answered, the rows that shared the process.
    pub pieces: Vec<Option<Arc<[usize]>>>,
}

/// A piece that failed, though each of its parts went well.
pub(in crate::diff) struct JointFailure {
    pub target: usize,
    pub rows: Vec<usize>,
    pub response: Response,
    /// The piece is larger than the user would expect, so a limit on size is no fault.
    pub is_oversized: bool,
}

impl Sweep {
    pub fn new(batch: Batch, purpose: Purpose) -> Self {
        Self { batch, purpose, position: 0, lanes: Vec::new() }
    }

    pub fn next(
        &mut self,
        runner: &mut Runner<'_>,
        wanted: Wanted<'_>,
    ) -> Result<Option<Row>, DiffError> {
        let Self { batch, purpose, position, lanes } = self;
        lanes.extend((lanes.len()..runner.targets.len()).map(|it| Lane::new(it, batch.len())));
        let (mut by_target, mut pieces) = (Vec::new(), Vec::new());
        for lane in lanes {
            Narrowing { lane, runner, batch, purpose, wanted }.settle(*position)?;
            if let Some(slot) = lane.slots.get_mut(*position) {
                by_target.push(slot.response.take());
                pieces.push(slot.piece.clone());
            }
        }
        if *position == batch.len() {
            return Ok(None);
        }
        let (expected, number) = (batch.expected(&[*position]), *position as u64);
        let responses = Responses { by_target, expected, numbers: number..number + 1 };
        *position += 1;
        Ok(Some(Row { position: *position - 1, responses, pieces }))
    }

    /// Whether the next row can be had without starting a process.
    pub fn has_row_ready(&self) -> bool {
        let is_settled =
            |lane: &Lane| lane.slots.get(self.position).is_some_and(|it| it.is_settled);
        !self.lanes.is_empty() && self.lanes.iter().all(is_settled)
    }

    /// Those that have come to light since the last call.
    pub fn take_joint_failures(&mut self) -> Vec<JointFailure> {
        self.lanes.iter_mut().flat_map(|lane| lane.joint_failures.drain(..)).collect()
    }
}
