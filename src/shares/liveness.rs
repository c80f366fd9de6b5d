//! How much of a program does something that a compiler could get wrong.

use crate::expr::Expr;
use crate::options::Defined;

/// A store that ran this often, with one value in the last so many runs, has gone constant.
const STEADY_RUNS: usize = 4;

/// Stores of one program that get a fault each, as that takes a run.
const FAULTS: usize = 4;

/// Shares of the statements of some programs, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Liveness {
    run: Share,
    revealed: Share,
    constant: Share,
}

#[derive(Clone, Copy, Debug, Default)]
struct Share {
    part: u64,
    whole: u64,
}

impl Share {
    fn add(&mut self, counts: bool) {
        (self.part, self.whole) = (self.part + u64::from(counts), self.whole + 1);
    }

    fn value(self) -> f64 {
        self.part as f64 / self.whole.max(1) as f64
    }
}

/// What one statement did.
#[derive(Clone, Default)]
struct Trace {
    runs: usize,
    last_stored: Option<i128>,
    /// How many runs in a row stored that.
    streak: usize,
}

impl Liveness {
    /// Of those `programs` that have a value.
    pub fn of<'a>(programs: impl IntoIterator<Item = &'a Expr>) -> Self {
        let mut liveness = Self::default();
        programs.into_iter().for_each(|program| liveness.add(program));
        liveness
    }

    /// The statements that run.
    pub fn run(&self) -> f64 {
        self.run.value()
    }

    /// Of the stores that run, those in which a [fault of one bit](Expr::reveals_fault_at) changes
    /// the program's value.
    pub fn revealed(&self) -> f64 {
        self.revealed.value()
    }

    /// Of the stores that run four times or more, those whose last four values are the same.
    pub fn constant(&self) -> f64 {
        self.constant.value()
    }

    pub(super) fn has_programs(&self) -> bool {
        self.run.whole > 0
    }

    /// Counts `program`, if it has statements and a value.
    pub(super) fn add(&mut self, program: &Expr) {
        let mut traces = vec![Trace::default(); program.size()];
        let stack = &mut Vec::new();
        let outcomes = program.evaluate(0..1, Defined::WhereEvaluated, stack, |at, outcomes| {
            let (trace, stored) = (&mut traces[at], outcomes.first().map(|it| it.value));
            if stored.is_none() {
                trace.runs += 1;
            } else {
                trace.streak = if stored == trace.last_stored { trace.streak + 1 } else { 1 };
                trace.last_stored = stored;
            }
        });
        if outcomes.is_none_or(|it| !it[0].defined) {
            return;
        }
        let mut stores = Vec::new();
        for (at, trace) in traces.iter().enumerate() {
            if program.operator_at(at).is_statement() && !program.operator_at(at).is_sequence() {
                self.run.add(trace.runs > 0);
                stores.extend(trace.last_stored.map(|_| at));
            }
            if trace.last_stored.is_some() && trace.runs >= STEADY_RUNS {
                self.constant.add(trace.streak >= STEADY_RUNS);
            }
        }
        // Evenly spaced, and neither the first nor the last is favoured.
        let faults = stores.len().min(FAULTS);
        for turn in 0..faults {
            let store = stores[(2 * turn + 1) * stores.len() / (2 * faults)];
            self.revealed.add(program.reveals_fault_at(store));
        }
    }
}
