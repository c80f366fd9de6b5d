//! What ends a command early, and all that goes to stderr.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Group, Level, Snippet};
use exprsmith::{GrammarError, ParseError};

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
            Self::Text(name, error) => mark(name, error),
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

/// Shows a grammar's fault with its line marked.
pub fn diagnose(level: Level<'_>, error: &GrammarError) {
    let report = match error.span() {
        Some(span) => {
            let clash = error.related_span();
            let snippet = Snippet::source(error.text())
                .path(error.file())
                .annotation(AnnotationKind::Primary.span(span))
                .annotations(
                    clash.map(|span| AnnotationKind::Context.span(span).label("and here")),
                );
            level.primary_title(error.message()).element(snippet)
        }
        None => {
            Group::with_title(level.primary_title(format!("{}: {}", error.file(), error.message())))
        }
    };
    show(report.elements(error.help().map(|help| Level::HELP.message(help.to_owned()))));
}

/// Shows a mistake in an expression with its place marked.
fn mark(name: &str, error: &ParseError) {
    /// Bytes of a long line that are shown on each side of the mistake's start.
    const REACH: usize = 50;
    let (line, span, (number, column)) = (error.line(), error.span(), error.position());
    let boundary = |at: usize| (0..=at).rfind(|&at| line.is_char_boundary(at)).unwrap_or(0);
    let shown =
        boundary(span.start.saturating_sub(REACH))..boundary(line.len().min(span.start + REACH));
    let [lead, trail] =
        [shown.start > 0, shown.end < line.len()].map(|is_cut| if is_cut { "..." } else { "" });
    let [start, end] =
        [span.start, span.end.min(shown.end)].map(|at| at - shown.start + lead.len());
    let snippet = Snippet::source([lead, &line[shown], trail].concat())
        .line_start(number)
        .annotation(AnnotationKind::Primary.span(start..end));
    let title =
        Level::ERROR.primary_title(format!("{name}:{number}:{column}: {}", error.message()));
    show(title.element(snippet));
}

/// `anstream` drops the colour under `NO_COLOR`, and where stderr is not a terminal.
fn show(report: Group<'_>) {
    note(annotate_snippets::Renderer::styled().render(&[report]));
}
