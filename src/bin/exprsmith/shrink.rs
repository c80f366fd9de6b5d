//! `exprsmith shrink`

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use exprsmith::diff::{DiffError, Ending, Target, TargetResult};
use exprsmith::{Defined, Expr, Grammar, Options, Renderer, Shrinker};

use crate::arguments::{Style, load_grammar};
use crate::failure::{Failure, note, warn};
use crate::format::Format;
use crate::input::{Input, Source, TargetLimits};
use crate::reading::Reading;
use crate::{processes, show};

/// Reduce an expression, a finding or a fuzz input while a command finds it interesting
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith shrink c --expr '(u16)sc * 3 + g' --test './is-wrong.sh {file}'
  exprsmith shrink shell findings/output-1f0e --test 'busybox ash {file} | grep -q syntax'
  exprsmith shrink c crash-1f0e --test '! tcc -c {file} -o {dir}/o' --format program > small.c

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

    /// How long the test may take; a candidate that takes longer is not interesting
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = processes::seconds)]
    timeout: Duration,

    #[command(flatten)]
    style: Style,

    /// What to print for the result
    #[arg(long, ignore_case = true, default_value = "text")]
    format: Format,

    #[command(flatten)]
    limits: TargetLimits,
}

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let Input { mut exprs, seed } = self.input(&load_grammar(&self.grammar)?)?;
        // That of a finding may be its own.
        let grammar = exprs[0].grammar().clone();
        let shrinker = Shrinker::new(&grammar, &self.options(&exprs))?;
        let mut test = Test {
            target: Target::new(&self.test),
            renderer: self.style.renderer(&grammar, seed),
            extension: grammar.extension(),
            timeout: self.timeout,
            stop: processes::stop_flag()?,
            runs: 0,
        };
        let first = test.run(&exprs)?;
        if first.ending() != Ending::Exit(0) {
            return Err(Failure::new(format_args!(
                "the test must exit with 0 on the input as it is, and gave {}{}",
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
        if let Some(path) = self.file.clone() {
            return Input::read(&[Source { path, is_named: true }], grammar, &self.limits);
        }
        let parsed = self
            .reading
            .parser(grammar, &self.style)?
            .parse(self.expr.as_deref().unwrap_or_default());
        Ok(Input {
            exprs: vec![parsed.map_err(|error| Failure::Text("--expr".to_owned(), error))?],
            seed: 0,
        })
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
    extension: &'a str,
    timeout: Duration,
    stop: Arc<AtomicBool>,
    runs: u64,
}

impl Test<'_> {
    fn run(&mut self, exprs: &[Expr]) -> Result<TargetResult, DiffError> {
        self.runs += 1;
        self.target.run(&self.renderer.program(exprs)?, self.extension, self.timeout, &self.stop)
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
