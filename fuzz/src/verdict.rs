//! What a check of another crate found, and what the fuzzer is to make of it.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::LazyLock;

/// Inputs between two lines of a survey.
const REPORT_EVERY: u64 = 500;

pub enum Verdict {
    /// The text did not reach evaluation.
    Rejected,
    Evaluated,
    /// It was evaluated, and the results cannot all be right.
    Wrong(String),
}

#[derive(Clone, Copy, Default)]
struct Tally {
    inputs: u64,
    evaluated: u64,
    findings: u64,
}

thread_local! {
    static TALLY: Cell<Tally> = Cell::default();
    static IN_CHECK: Cell<bool> = const { Cell::new(false) };
}

/// Whether `SURVEY` is set. If so, panics inside a check no longer abort; all others still do.
static IS_SURVEY: LazyLock<bool> = LazyLock::new(|| {
    let is_survey = std::env::var_os("SURVEY").is_some();
    if is_survey {
        let abort = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IN_CHECK.get() {
                abort(info);
            }
        }));
    }
    is_survey
});

/// Crashes on a finding. With `SURVEY` in the environment it counts them and goes on, so that
/// other crates' bugs end neither a smoke test nor a benchmark.
pub fn judge(check: impl FnOnce() -> Verdict) {
    if *IS_SURVEY {
        survey(check);
    } else if let Verdict::Wrong(finding) = check() {
        panic!("{finding}");
    }
}

fn survey(check: impl FnOnce() -> Verdict) {
    IN_CHECK.set(true);
    let verdict = panic::catch_unwind(AssertUnwindSafe(check));
    IN_CHECK.set(false);

    let Tally { mut inputs, mut evaluated, mut findings } = TALLY.get();
    inputs += 1;
    evaluated += u64::from(matches!(verdict, Ok(Verdict::Evaluated | Verdict::Wrong(_))));
    findings += u64::from(matches!(verdict, Err(_) | Ok(Verdict::Wrong(_))));
    TALLY.set(Tally { inputs, evaluated, findings });
    if inputs % REPORT_EVERY == 0 {
        eprintln!("survey: {inputs} inputs, {evaluated} evaluated, {findings} findings");
    }
}
