//! What ends a run early.

use std::io;
use std::path::{Path, PathBuf};

use super::{Ending, TargetResult};

/// Why targets could not be run, or a finding could not be kept.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DiffError {
    /// The grammar cannot meet the options.
    #[error(transparent)]
    Generate(#[from] crate::Error),

    /// The list of targets is empty.
    #[error("there is no target to test")]
    NoTarget,

    /// A target does not print one line for a trivial expression, so its command is likely wrong.
    #[error("`{}` {} for the trivial expression `{expression}`", result.target(), failure(result))]
    #[non_exhaustive]
    Unusable {
        /// The expression that it was given.
        expression: String,
        /// What it did.
        result: Box<TargetResult>,
    },

    /// A pattern for `skip` or `crash` is not a regular expression.
    #[error("`{pattern}` is not a regular expression: {reason}")]
    #[non_exhaustive]
    Regex {
        /// As it was given.
        pattern: String,
        /// What is wrong with it.
        reason: String,
    },

    /// One of the given expressions belongs to another grammar than the run.
    #[error("expression {index} belongs to another grammar")]
    #[non_exhaustive]
    OtherGrammar {
        /// Its place among them, from 0.
        index: usize,
    },

    /// The run compares with known values, and one of the given expressions has none.
    #[error("expression {index} has no defined value")]
    #[non_exhaustive]
    Undefined {
        /// Its place among them, from 0.
        index: usize,
    },

    /// A finding or a scratch file could not be written.
    #[error("cannot write in {}: {cause}", folder.display())]
    #[non_exhaustive]
    Write {
        /// The folder of findings, or the system's temporary folder.
        folder: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },

    /// The system would not start or watch a process, or start a thread.
    #[error("cannot run the targets: {0}")]
    Process(io::Error),

    /// The stop flag was set while a [`Target`](super::Target) ran.
    #[error("stopped")]
    Stopped,
}

impl DiffError {
    pub(super) fn writing_in(folder: &Path) -> impl Fn(io::Error) -> Self {
        // The inner error of `tempfile` names a draft that the user never sees.
        let bare = |cause: io::Error| match cause.raw_os_error() {
            Some(_) => cause,
            None => cause.kind().into(),
        };
        move |cause| Self::Write { folder: folder.to_owned(), cause: bare(cause) }
    }
}

fn failure(result: &TargetResult) -> String {
    match result.ending() {
        Ending::Exit(0) => format!("prints {} lines, not one,", result.stdout().lines().count()),
        ending => format!("fails ({ending})"),
    }
}

/// `None` if the run was stopped, which is no failure.
pub(super) fn unless_stopped<T>(outcome: Result<T, DiffError>) -> Result<Option<T>, DiffError> {
    match outcome {
        Err(DiffError::Stopped) => Ok(None),
        other => other.map(Some),
    }
}
