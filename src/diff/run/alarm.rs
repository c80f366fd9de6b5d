//! Crashes that a command's status may not show, read from stderr.
//!
//! UBSan goes on after a report, and a pipe has the status of its last command.

use std::sync::LazyLock;

use regex_lite::Regex;
use rustix::process::Signal;

/// Each finds a line of a report, and has a word without which it cannot. Those that say most about
/// the place come first.
pub(in crate::diff) const SANITIZER_REPORTS: [(&str, &str); 3] = [
    ("Sanitizer", "SUMMARY: [A-Za-z]+Sanitizer: "),
    ("Sanitizer", "(ERROR|WARNING): [A-Za-z]+Sanitizer"),
    ("runtime error", ":[0-9]+:[0-9]+: runtime error: "),
];

/// What dash prints when a signal kills any command of a pipe.
const SIGNALS: [(&str, Signal); 6] = [
    ("Aborted", Signal::ABORT),
    ("Bus error", Signal::BUS),
    ("Floating point exception", Signal::FPE),
    ("Illegal instruction", Signal::ILL),
    ("Segmentation fault", Signal::SEGV),
    ("Trace/breakpoint trap", Signal::TRAP),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::diff) enum Alarm {
    Sanitizer,
    Signal(i32),
}

impl Alarm {
    pub fn in_stderr(stderr: &str) -> Option<Self> {
        static REPORTS: LazyLock<Vec<(&str, Regex)>> = LazyLock::new(|| {
            let compiled = |(hint, pattern)| Some((hint, Regex::new(pattern).ok()?));
            SANITIZER_REPORTS.into_iter().filter_map(compiled).collect()
        });
        stderr.lines().find_map(|line| {
            let words = line.trim_end_matches(" (core dumped)");
            let signal = SIGNALS.iter().find(|(message, _)| words == *message);
            let is_report =
                REPORTS.iter().any(|(hint, it)| line.contains(hint) && it.is_match(line));
            signal.map(|(_, it)| Self::Signal(it.as_raw())).or(is_report.then_some(Self::Sanitizer))
        })
    }

    /// Finds the same lines with `grep -E`.
    pub fn pattern() -> String {
        let (reports, signals) = (SANITIZER_REPORTS.map(|it| it.1), SIGNALS.map(|it| it.0));
        format!(r"{}|^({})( \(core dumped\))?$", reports.join("|"), signals.join("|"))
    }
}
