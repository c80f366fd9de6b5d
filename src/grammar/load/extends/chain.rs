//! The files of one grammar, and which of them a span is in.

use std::ops::Range;
use std::path::PathBuf;

use super::KEY;
use crate::grammar::load::field::{Field, Table};
use crate::grammar::load::file::File;
use crate::grammar::load::syntax;
use crate::grammar::{GrammarError, GrammarErrorKind, bundled, suggest};
use crate::limits;

/// From the file that extends nothing to the one that was asked for, each with where it starts
/// in the [joined](Self::joined) text.
pub(super) struct Chain(Vec<(usize, File)>);

impl Chain {
    /// Reads what `first` extends, what that extends, and so on.
    pub fn follow(first: &File) -> Result<Self, GrammarError> {
        let (mut files, mut next) = (Vec::new(), Some(first.clone()));
        while let Some(file) = next {
            files.push(file.clone());
            next = base_of(&file, &files)?;
        }
        let mut end = 0;
        let place = |file: File| {
            let start = end;
            end += file.text.len() + 1;
            (start, file)
        };
        Ok(Self(files.into_iter().rev().map(place).collect()))
    }

    /// The texts end to end, with a line break after each.
    pub fn joined(&self) -> String {
        self.0.iter().flat_map(|(_, file)| [&file.text, "\n"]).collect()
    }

    /// Each text after blanks, so that parsing it gives spans in the joined text.
    pub fn shifted_texts(&self) -> Vec<String> {
        self.0.iter().map(|(start, file)| " ".repeat(*start) + &file.text).collect()
    }

    /// Moves an error from the joined text to its own file.
    pub fn locate(&self, error: GrammarError) -> GrammarError {
        let (place, span) = self.find(error.span().unwrap_or_default());
        let file = |place: usize| &self.0[place].1;
        match error.related_span().map(|related| self.find(related)) {
            // An error shows one file. Of two that clash, the later is the one to mend.
            Some(related) if related.0 != place => {
                let mut parties = [(place, span), related];
                parties.sort_by_key(|&(place, _)| place);
                let [earlier, later] = parties
                    .map(|(place, span)| file(place).locate(error.clone().with_spans(span, None)));
                let (line, column) = earlier.position().unwrap_or_default();
                let advice = error.help().map(|help| format!("{help}; ")).unwrap_or_default();
                later.with_help(format!(
                    "{advice}the other is at {}:{line}:{column}",
                    earlier.file()
                ))
            }
            related => file(place).locate(error.with_spans(span, related.map(|(_, span)| span))),
        }
    }

    /// The place of the file in which `span` starts, and the span in that file.
    fn find(&self, span: Range<usize>) -> (usize, Range<usize>) {
        let place = self.0.iter().rposition(|(start, _)| *start <= span.start).unwrap_or(0);
        let (start, file) = &self.0[place];
        let within = |at: usize| at.saturating_sub(*start).min(file.text.len());
        (place, within(span.start)..within(span.end))
    }
}

/// What `file`, the last of `files`, extends.
fn base_of(file: &File, files: &[File]) -> Result<Option<File>, GrammarError> {
    let locate = |error: GrammarError| file.locate(error);
    let document = syntax::parse(&file.text).map_err(locate)?;
    let Some(field) = Table::new(&document).get(KEY) else {
        return Ok(None);
    };
    let name = field.string().map_err(locate)?;
    let base = if name.contains(['.', '/', '\\']) {
        File::open(&base_path(field, name, file, files).map_err(locate)?)?
    } else {
        File::read(
            name,
            bundled::text(name).map_err(|_| locate(not_bundled(field, name)))?.as_bytes(),
        )?
    };

    let bytes: usize = files.iter().chain([&base]).map(|file| file.text.len()).sum();
    for (found, most, what) in
        [(files.len() + 1, limits::EXTENDS_CHAIN, "grammars"), (bytes, limits::FILE_BYTES, "bytes")]
    {
        if found > most {
            let message = format!("the chain of `{KEY}` is over the limit of {most} {what} in all");
            return Err(locate(field.fault(GrammarErrorKind::Limit, message)));
        }
    }
    Ok(Some(base))
}

fn not_bundled(field: Field<'_>, name: &str) -> GrammarError {
    let advice = suggest(name, &bundled::names().collect::<Vec<&str>>());
    field
        .fault(GrammarErrorKind::Read, format!("no bundled grammar has the name `{name}`"))
        .with_help(format!("for a file, write \"./{name}\"; otherwise, {advice}"))
}

/// Where the file `name` is, if `file` may extend it.
fn base_path(
    field: Field<'_>,
    name: &str,
    file: &File,
    files: &[File],
) -> Result<PathBuf, GrammarError> {
    let Some(own) = &file.path else {
        return Err(field
            .fault(
                GrammarErrorKind::Read,
                "only a grammar that is loaded from a path may extend a file",
            )
            .with_help("give its path, or flatten it first with `exprsmith grammars FILE`"));
    };
    let path = own.parent().unwrap_or(own).join(name);
    let unreadable = |cause: &dyn std::fmt::Display| {
        field
            .fault(GrammarErrorKind::Read, format!("cannot read {}: {cause}", path.display()))
            .with_help("the path is relative to the folder of this file")
    };
    let real = path.canonicalize().map_err(|cause| unreadable(&cause))?;
    // Opening a pipe could wait for ever.
    if !real.is_file() {
        return Err(unreadable(&"it is not a regular file"));
    }
    let is_same = |file: &File| {
        file.path.as_ref().is_some_and(|it| it.canonicalize().is_ok_and(|it| it == real))
    };
    if let Some(first) = files.iter().position(is_same) {
        let cycle: Vec<&str> =
            files[first..].iter().chain([&files[first]]).map(|it| &*it.name).collect();
        let message = format!("a grammar cannot extend itself: {}", cycle.join(" -> "));
        return Err(field.fault(GrammarErrorKind::Cycle, message));
    }
    Ok(path)
}
