//! What ends a command early, and all that goes to stderr.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use annotate_snippets::{Group, Level};
use exprsmith::{GrammarError, ParseError};

use crate::marked;

pub enum Failure {
    Grammar(GrammarError),
    /// A mistake in an expression, and the name of the file that it is in.
    Text(String, ParseError),
    Message(String),
    /// The reader of stdout has had enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }

    /// A failure to `verb` the file or folder at `path`.
    pub fn file(verb: &str, path: &Path, cause: impl Display) -> Self {
        Self::new(format_args!("cannot {verb} {}: {cause}", path.display()))
    }

    /// A failure to write to stdout.
    pub fn output(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format_args!("cannot write the output: {cause}")),
        }
    }

    pub fn report(&self) -> ExitCode {
        match self {
            Self::Grammar(error) => diagnose(Level::ERROR, error),
            Self::Text(name, error) => show(marked::mistake(name, error)),
            Self::Message(text) => show(Group::with_title(Level::ERROR.primary_title(text))),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        }
        ExitCode::from(2)
    }
}

impl From<GrammarError> for Failure {
    fn from(error: GrammarError) -> Self {
        Self::Grammar(error)
    }
}

impl From<exprsmith::Error> for Failure {
    fn from(error: exprsmith::Error) -> Self {
        Self::new(error)
    }
}

/// A line on stderr. Unlike `eprintln!`, it does not panic if stderr is closed.
pub fn note(line: impl Display) {
    let _ = writeln!(anstream::stderr(), "{line}");
}

pub fn warn(text: impl Display) {
    show(Group::with_title(Level::WARNING.primary_title(text.to_string())));
}

/// Writes `text` to stdout.
pub fn print(text: impl Display) -> Result<(), Failure> {
    print_bytes(text.to_string().as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(Failure::output)
}

/// As [`print`], but a reader that has had enough must not turn findings into status 0.
#[cfg(unix)]
pub fn print_regardless(text: impl Display) -> Result<(), Failure> {
    match print(text) {
        Err(Failure::ClosedPipe) => Ok(()),
        outcome => outcome,
    }
}

pub fn diagnose(level: Level<'_>, error: &GrammarError) {
    show(marked::grammar_fault(level, error));
}

/// `anstream` drops the colour under `NO_COLOR`, and where stderr is not a terminal.
fn show(report: Group<'_>) {
    note(annotate_snippets::Renderer::styled().render(&[report]));
}
