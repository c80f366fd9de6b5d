//! Errors with their place marked in the text.

use annotate_snippets::{AnnotationKind, Group, Level, Snippet};
use exprsmith::{GrammarError, ParseError};

/// A grammar's fault or warning, with its line marked.
pub fn grammar_fault<'a>(level: Level<'a>, error: &'a GrammarError) -> Group<'a> {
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
    report.elements(error.help().map(|help| Level::HELP.message(help.to_owned())))
}

/// A mistake in an expression, with its place marked. `name` says where the text is from.
pub fn mistake(name: &str, error: &ParseError) -> Group<'static> {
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
    title.element(snippet)
}
