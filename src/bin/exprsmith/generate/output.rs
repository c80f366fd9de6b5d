//! The flags that say what is written and where, which `gen` and `parse` share.

use std::path::PathBuf;

use exprsmith::fuzz::Encoder;
use exprsmith::{Expr, Grammar, Notation};
use indicatif::{ProgressBar, ProgressStyle};

use super::chunks::{Chunk, Recorder};
use super::folder::Folder;
use super::sink::{Files, Sink, Stdout};
use crate::arguments::Style;
use crate::failure::Failure;
use crate::format::Format;
use crate::numbers;

#[derive(clap::Args)]
pub struct Output {
    /// What to print for an expression
    #[arg(long, ignore_case = true, default_value = "text")]
    pub(super) format: Format,

    /// Write a file for each expression, or for each batch of a program, in this folder
    #[arg(short, long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,

    /// Expressions in a program file
    #[arg(long, value_name = "N", default_value = "500", value_parser = numbers::positive)]
    #[arg(requires = "out")]
    batch: usize,

    /// Replace files in --out that have other content
    #[arg(long, requires = "out")]
    force: bool,
}

/// Takes expressions one after another.
pub struct Writer {
    recorder: Recorder,
    sink: Box<dyn Sink>,
    chunk: Chunk,
    /// Of the next expression.
    pub(super) index: u64,
}

impl Output {
    pub(super) fn recorder(
        &self,
        grammar: &Grammar,
        style: &Style,
        seed: u64,
    ) -> Result<Recorder, Failure> {
        let renderer = style.renderer(grammar, seed);
        if self.out.is_none() {
            self.format.check_one_a_line(&renderer, "--out")?;
        }
        Ok(Recorder {
            format: self.format,
            renderer,
            encoder: Encoder::new(grammar),
            hashes: false,
        })
    }

    /// Files are named `PREFIX-INDEX`. `count` is for the progress bar.
    pub fn writer(
        &self,
        grammar: &Grammar,
        style: &Style,
        seed: u64,
        prefix: &str,
        count: Option<u64>,
    ) -> Result<Writer, Failure> {
        let recorder = self.recorder(grammar, style, seed)?;
        let sink = self.sink(grammar, style, &recorder, prefix, count)?;
        Ok(Writer { recorder, sink, chunk: Chunk::default(), index: 0 })
    }

    pub(super) fn sink(
        &self,
        grammar: &Grammar,
        style: &Style,
        recorder: &Recorder,
        prefix: &str,
        count: Option<u64>,
    ) -> Result<Box<dyn Sink>, Failure> {
        let frame = self.format.frame(&recorder.renderer);
        let Some(path) = &self.out else {
            return Ok(Box::new(Stdout::new(frame)));
        };
        let (extension, per_file) = match self.format {
            Format::Text if style.notation(grammar) == Notation::Dot => ("dot", 1),
            Format::Text => ("txt", 1),
            Format::Jsonl => ("json", 1),
            Format::Fuzz => ("fuzz", 1),
            Format::Program => (grammar.extension(), self.batch),
        };
        let folder = Folder::create(path, self.force)?;
        let (prefix, extension, progress) =
            (prefix.to_owned(), extension.to_owned(), progress_bar(count));
        Ok(Box::new(Files { folder, prefix, extension, per_file, frame, progress, open: None }))
    }
}

impl Writer {
    pub fn add(&mut self, expr: &Expr) -> Result<(), Failure> {
        self.chunk.restart(self.index);
        self.recorder.record(expr, self.index, &mut self.chunk)?;
        self.index = self.index.wrapping_add(1);
        self.sink.chunk(&self.chunk)
    }

    /// Ends the program or the batch that is open. Call it after a failure too.
    pub fn finish(mut self) -> Result<(), Failure> {
        self.sink.finish()
    }
}

/// It draws on stderr, and only if that is a terminal.
fn progress_bar(count: Option<u64>) -> ProgressBar {
    let (bar, template) = match count {
        Some(count) => (ProgressBar::new(count), "{wide_bar} {human_pos}/{human_len}, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {human_pos} written"),
    };
    bar.with_style(ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar()))
}
