//! `exprsmith show`

use std::fs;
use std::path::PathBuf;

use exprsmith::Expr;
use exprsmith::fuzz::Encoder;

use crate::arguments::{Style, load_grammar};
use crate::failure::{Failure, print_bytes};
use crate::format::Format;
use crate::input::{Input, Source, TargetLimits, is_finding_folder};

/// Print fuzz inputs or findings as expressions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith show my.toml fuzz/artifacts/my_target/crash-*
  exprsmith show my.toml fuzz/corpus/my_target --max-size 63 --format jsonl
  exprsmith show c crash-1f0e --format program > crash.c
  exprsmith show shell findings --notation lisp")]
pub struct Arguments {
    /// A grammar file, `-` for stdin, or a bundled name
    grammar: PathBuf,

    /// Fuzz inputs or findings; a folder stands for those in it, in order of name
    #[arg(value_name = "FILE", required = true)]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    style: Style,

    /// What to print for an expression
    #[arg(long, ignore_case = true, default_value = "text")]
    format: Format,

    #[command(flatten)]
    target: TargetLimits,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        let grammar = load_grammar(&self.grammar)?;
        let Input { exprs, seed } = Input::read(&files(&self.paths)?, &grammar, &self.target)?;
        print(&exprs, self.format, &self.style, seed)
    }
}

pub fn print(exprs: &[Expr], format: Format, style: &Style, seed: u64) -> Result<(), Failure> {
    let Some(grammar) = exprs.first().map(Expr::grammar) else { return Ok(()) };
    let mut renderer = style.renderer(grammar, seed);
    if exprs.len() > 1 {
        format.check_one_a_line(&renderer, "one input at a time")?;
    }
    if format == Format::Program {
        if exprs.iter().any(|expr| expr.grammar() != grammar) {
            return Err(Failure::new("these are of several grammars, so they make no one program"));
        }
        return print_bytes(renderer.program(exprs)?.as_bytes());
    }
    let (encoder, mut out) = (Encoder::new(grammar), Vec::new());
    for (index, expr) in (0..).zip(exprs) {
        format.append(&mut renderer, &encoder, expr, index, &mut out)?;
    }
    print_bytes(&out)
}

/// `paths`, with the files of each folder in its place.
fn files(paths: &[PathBuf]) -> Result<Vec<Source>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() || is_finding_folder(path) {
            files.push(Source { path: path.clone(), is_named: true });
            continue;
        }
        let mut inside: Vec<PathBuf> = fs::read_dir(path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .map_err(|cause| Failure::file("read", path, cause))?;
        inside.retain(|path| path.is_file() || is_finding_folder(path));
        if inside.is_empty() {
            return Err(Failure::file("show", path, "the folder has no files"));
        }
        inside.sort();
        files.extend(inside.into_iter().map(|path| Source { path, is_named: false }));
    }
    Ok(files)
}
