//! What a target did, and what that amounts to.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What is wrong in a [`Finding`](super::Finding).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A target was killed by a signal, or reported a crash.
    Crash,
    /// A target ran out of time.
    Timeout,
    /// A target printed more than the cap on output.
    Flood,
    /// A target failed or printed nothing, though another answered or the value is known.
    Reject,
    /// The answers differ from each other, or from the known value.
    Output,
    /// A target did not do the same thing twice.
    Flaky,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::Flood => "flood",
            Self::Reject => "reject",
            Self::Output => "output",
            Self::Flaky => "flaky",
        })
    }
}

/// How a target's process ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ending {
    /// It exited with this status.
    Exit(i32),
    /// This signal killed it, or its shell says so with a status of 128 more.
    Signal(i32),
    /// It was killed when its time ran out.
    Timeout,
    /// It was killed for printing too much.
    Flood,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exit(status) => write!(f, "exit {status}"),
            Self::Signal(signal) => write!(f, "signal {signal}"),
            Self::Timeout => f.write_str("timeout"),
            Self::Flood => f.write_str("too much output"),
        }
    }
}

/// What one target did with one program. Long output is cut, and a byte that is not UTF-8 is
/// `\xNN`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TargetResult {
    pub(super) target: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) name: Option<String>,
    pub(super) ending: Ending,
    pub(super) stdout: String,
    pub(super) stderr: String,
}

impl TargetResult {
    /// The command, as it was given.
    pub fn target(&self) -> &str {
        &self.target
    }

    /// The name that the target was given, or else its command.
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.target)
    }

    /// How it ended.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// What it printed on stdout.
    pub fn stdout(&self) -> &str {
        &self.stdout
    }

    /// What it printed on stderr.
    pub fn stderr(&self) -> &str {
        &self.stderr
    }

    /// The line of that which most likely says why it failed.
    pub fn error_line(&self) -> Option<&str> {
        error_line(&self.stderr)
    }
}

pub(super) fn error_line(stderr: &str) -> Option<&str> {
    // A longer line is the program, quoted after a minifier has joined its lines.
    const LONGEST: usize = 400;
    let mut lines = stderr.lines().filter(|line| (1..=LONGEST).contains(&line.len()));
    lines.clone().find(|line| line.contains("rror")).or_else(|| lines.next())
}
