//! Tells a failure that a program caused from one that any program would meet, as on a full disk.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::pace::FailureKind;
use super::{Response, Runner};
use crate::Expr;
use crate::diff::DiffError;

/// One part in this many of a run's time may go to trivial programs that go well.
const CHECK_RATIO: u32 = 10;

/// The wait between two tries of a target that is out.
const PAUSE: Duration = Duration::from_millis(100);

/// After this long, the target counts as unusable.
const LONGEST_OUTAGE: Duration = Duration::from_secs(60);

/// A trivial program that a target answered when the run began.
#[derive(Clone)]
pub(super) struct Canary {
    expression: String,
    program: Arc<[u8]>,
    /// The failures beside which it went well.
    cleared: HashSet<FailureKind>,
    born: Instant,
    spent: Duration,
}

impl Runner<'_> {
    /// `target` has answered `trivial`.
    pub fn keep_canary(&mut self, target: usize, trivial: &Expr) -> Result<(), DiffError> {
        self.pace.targets[target].canary = Some(Canary {
            expression: self.renderer.render(trivial),
            program: self.program(std::slice::from_ref(trivial), 0)?.into(),
            cleared: HashSet::new(),
            born: Instant::now(),
            spent: Duration::ZERO,
        });
        Ok(())
    }

    /// Whether `failure` was an outage of `target`. If so, it has waited for the end of that.
    pub(super) fn waits_out(
        &mut self,
        target: usize,
        failure: &Response,
    ) -> Result<bool, DiffError> {
        let (kind, started) = (FailureKind::of(failure), Instant::now());
        let is_due = |it: &&Canary| {
            !it.cleared.contains(&kind) && it.spent <= it.born.elapsed() / CHECK_RATIO
        };
        let Some(canary) = self.pace.targets[target].canary.as_ref().filter(is_due) else {
            return Ok(false);
        };
        let (expression, program) = (canary.expression.clone(), Arc::clone(&canary.program));
        let mut was_out = false;
        loop {
            let response = self.launch(target, &program, self.timeout, false)?;
            if self.is_regular(&response, 1) {
                break;
            }
            let result = self.targets[target].result(&response);
            if started.elapsed() >= LONGEST_OUTAGE {
                return Err(DiffError::Unusable { expression, result: result.into() });
            }
            (was_out, self.outage) = (true, Some(result));
            std::thread::sleep(PAUSE);
        }
        if let Some(canary) = self.pace.targets[target].canary.as_mut().filter(|_| !was_out) {
            canary.cleared.insert(kind);
            canary.spent += started.elapsed();
        }
        Ok(was_out)
    }
}
