//! `exprsmith shrink`

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use exprsmith::diff::{DiffError, Ending, Target, TargetResult};
use exprsmith::fuzz::Encoder;
use exprsmith::{Defined, Expr, Grammar, Options, Renderer, Shrinker};

use crate::arguments::{Style, load_grammar};
use crate::failure::{Failure, note, warn};
use crate::format::Format;
use crate::input::{self, Input, Source, TargetLimits};
use crate::reading::Reading;
use crate::{processes, show};

/// Reduce an expression, a finding or a fuzz input while a command finds it interesting
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith shrink c --expr '(u16)sc * 3 + g' --test './is-wrong.sh {file}'
  exprsmith shrink shell findings/output-1f0e --test 'busybox ash {file} | grep -q syntax'
  exprsmith shrink c crash-1f0e --test '! tcc -c {file} -o {dir}/o' --format program > small.c
  exprsmith shrink my.toml crash-1f0e --feed fuzz --test './target {file} 2>&1 | grep -q overflow'

FILE is left as it is. Ctrl-C prints the smallest so far. An input with a defined value keeps
one, unless --defined=no.")]
pub struct Arguments {
    /// A grammar file, `-` for stdin, or a bundled name
    grammar: PathBuf,

    /// A finding's folder, its finding.json, or a fuzz input
    #[arg(required_unless_present = "expr")]
    file: Option<PathBuf>,

    /// The text of an expression, in place of FILE
    #[arg(long, value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    expr: Option<String>,

    #[command(flatten)]
    reading: Reading,

    /// A shell command that exits with 0 while the program is interesting. {file} is the program,
    /// which otherwise comes on stdin, and {dir} is a scratch folder
    #[arg(long, value_name = "CMD")]
    test: String,

    /// What the test gets in place of a program, if it runs a fuzz target. FILE is then read as
    /// that too
    #[arg(long, ignore_case = true, value_name = "WHAT")]
    feed: Option<Feed>,

    /// How long the test may take; a candidate that takes longer is not interesting
    #[arg(long, value_name = "TIME", default_value = "5", value_parser = processes::duration)]
    timeout: Duration,

    #[command(flatten)]
    style: Style,

    /// What to print for the result
    #[arg(long, ignore_case = true, default_value = "text")]
    format: Format,

    #[command(flatten)]
    limits: TargetLimits,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Feed {
    /// The bytes that an `Input` is decoded from
    Fuzz,
    /// The expression alone, with no line break after it
    Text,
}

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let Input { mut exprs, seed } = self.input(&load_grammar(&self.grammar)?)?;
        // That of a finding may be its own.
        let grammar = exprs[0].grammar().clone();
        if self.feed.is_some() && exprs.len() > 1 {
            return Err(Failure::new(format_args!(
                "--feed takes one expression, and this finding has {}",
                exprs.len()
            )));
        }
        let shrinker = Shrinker::new(&grammar, &self.options(&exprs))?;
        let mut test = Test {
            target: Target::new(&self.test),
            renderer: self.style.renderer(&grammar, seed),
            encoder: Encoder::new(&grammar),
            feed: self.feed,
            extension: grammar.extension(),
            timeout: self.timeout,
            stop: processes::stop_flag()?,
            runs: 0,
        };
        let first = test.run(&exprs)?;
        if first.ending() != Ending::Exit(0) {
            let state = match self.feed {
                Some(Feed::Text) => "the grammar prints it",
                _ => "it is",
            };
            return Err(Failure::new(format_args!(
                "the test must exit with 0 on the input as {state}, and gave {}{}",
                first.ending(),
                processes::quote(&first)
            )));
        }

        let before = nodes(&exprs);
        let outcome =
            (0..exprs.len()).try_for_each(|member| test.shrink(&shrinker, &mut exprs, member));
        show::print(&exprs, self.format, &self.style, seed)?;
        match outcome {
            Err(DiffError::Stopped) => warn("stopped early; that is the smallest so far"),
            other => other?,
        }
        note(format_args!("nodes: {before} to {}, tests: {}", nodes(&exprs), test.runs));
        Ok(ExitCode::SUCCESS)
    }

    /// At least one expression.
    fn input(&self, grammar: &Grammar) -> Result<Input, Failure> {
        let (name, text) = match self.file.clone() {
            None => ("--expr".to_owned(), self.expr.clone().unwrap_or_default()),
            Some(path) if self.feed == Some(Feed::Text) && !input::names_finding(&path) => {
                let bytes = input::read(&path).map_err(|it| Failure::file("read", &path, it))?;
                let text = String::from_utf8(bytes);
                (path.display().to_string(), text.map_err(|it| Failure::file("read", &path, it))?)
            }
            Some(path) => {
                let mut limits = self.limits.clone();
                limits.bytes |= self.feed == Some(Feed::Fuzz);
                return Input::read(&[Source { path, is_named: true }], grammar, &limits);
            }
        };
        let parsed = self.reading.parser(grammar, &self.style)?.parse(&text);
        Ok(Input { exprs: vec![parsed.map_err(|error| Failure::Text(name, error))?], seed: 0 })
    }

    /// Without `--defined`, candidates stay as defined as the input is.
    fn options(&self, exprs: &[Expr]) -> Options {
        let holds = |&defined: &Defined| exprs.iter().all(|expr| expr.is_defined(defined));
        let of_input = [Defined::Everywhere, Defined::WhereEvaluated].into_iter().find(holds);
        let defined = self.limits.defined.map(Defined::from).or(of_input);
        Options::from(self.limits.get(exprs[0].grammar()))
            .defined(defined.unwrap_or(Defined::Unchecked))
    }
}

struct Test<'a> {
    target: Target,
    renderer: Renderer,
    encoder: Encoder,
    feed: Option<Feed>,
    extension: &'a str,
    timeout: Duration,
    stop: Arc<AtomicBool>,
    runs: u64,
}

impl Test<'_> {
    fn run(&mut self, exprs: &[Expr]) -> Result<TargetResult, DiffError> {
        self.runs += 1;
        let bytes = match self.feed {
            None => self.renderer.program(exprs)?.into_bytes(),
            Some(Feed::Fuzz) => self.encoder.encode(&exprs[0]),
            Some(Feed::Text) => {
                self.renderer.check_length(&exprs[0])?;
                self.renderer.render(&exprs[0]).into_bytes()
            }
        };
        self.target.run_bytes(&bytes, self.extension, self.timeout, &self.stop)
    }

    /// Shrinks one expression of a program in place, so that an error loses nothing.
    fn shrink(
        &mut self,
        shrinker: &Shrinker,
        exprs: &mut [Expr],
        member: usize,
    ) -> Result<(), DiffError> {
        // The expressions were read with the shrinker's grammar.
        let Ok(mut shrinking) = shrinker.start(&exprs[member]) else { return Ok(()) };
        while let Some(candidate) = shrinking.candidates(1) {
            let program = [&exprs[..member], candidate, &exprs[member + 1..]].concat();
            if self.run(&program)?.ending() == Ending::Exit(0) {
                shrinking.accept(0);
                exprs[member] = shrinking.best().clone();
            }
        }
        Ok(())
    }
}

fn nodes(exprs: &[Expr]) -> usize {
    exprs.iter().map(Expr::size).sum()
}
