//! `exprsmith show`

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use exprsmith::fuzz::{Decoder, Encoder, Limits};
use exprsmith::{Expr, Renderer};

use crate::arguments::{DefinedFlag, Style, load_grammar};
use crate::failure::{Failure, warn};
use crate::format::Format;
use crate::numbers;

/// Bytes in one input. Fuzzers stop at a megabyte unless told otherwise.
const LARGEST_FILE: u64 = 256 << 20;

/// Print fuzz inputs as the expressions that a fuzz target saw
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith show my.toml fuzz/artifacts/my_target/crash-*
  exprsmith show my.toml fuzz/corpus/my_target --max-size 63 --format jsonl
  exprsmith show c crash-1f0e --format program > crash.c")]
pub struct Arguments {
    /// A grammar file, `-` for stdin, or a bundled name
    grammar: PathBuf,

    /// The inputs; a folder stands for its files, in order of name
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

/// One flag for each method of [`Limits`].
#[derive(clap::Args)]
#[command(next_help_heading = "The target's limits, where it sets any")]
struct TargetLimits {
    /// At most this many nodes [default: 1000]
    #[arg(long, value_name = "N", value_parser = numbers::positive)]
    max_size: Option<usize>,

    /// At most this deep, in place of the grammar's bound
    #[arg(long, value_name = "D", value_parser = numbers::positive)]
    max_depth: Option<usize>,

    /// Only expressions of this sort
    #[arg(long, value_name = "NAME")]
    sort: Option<String>,

    /// An entry's weight; only 0, which turns it off, changes what is shown
    #[arg(long, value_name = "NAME=W", value_parser = numbers::weight, allow_hyphen_values = true)]
    weight: Vec<(String, f64)>,

    /// Only expressions with a defined value
    #[arg(long, value_name = "WHERE", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "everywhere")]
    defined: Option<DefinedFlag>,
}

impl TargetLimits {
    fn get(&self) -> Limits {
        let mut limits = Limits::new();
        if let Some(size) = self.max_size {
            limits = limits.max_size(size);
        }
        if let Some(depth) = self.max_depth {
            limits = limits.max_depth(depth);
        }
        if let Some(sort) = &self.sort {
            limits = limits.sort(sort);
        }
        if let Some(flag) = self.defined {
            limits = limits.defined(flag.into());
        }
        self.weight.iter().fold(limits, |limits, (name, weight)| limits.weight(name, *weight))
    }
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        let grammar = load_grammar(&self.grammar)?;
        let (decoder, encoder) =
            (Decoder::new(&grammar, &self.target.get())?, Encoder::new(&grammar));
        let (mut exprs, mut inexact) = (Vec::new(), Vec::new());
        for path in files(&self.paths)? {
            let bytes = read(&path).map_err(|cause| Failure::file("read", &path, cause))?;
            let expr = decoder.decode(&bytes);
            if encoder.encode(&expr) != bytes {
                inexact.push(path);
            }
            exprs.push(expr);
        }
        self.print(&exprs, self.style.renderer(&grammar, 0), &encoder)?;
        warn_of_inexact(&inexact);
        Ok(())
    }

    fn print(
        &self,
        exprs: &[Expr],
        mut renderer: Renderer,
        encoder: &Encoder,
    ) -> Result<(), Failure> {
        if exprs.len() > 1 {
            if self.format == Format::Fuzz {
                return Err(Failure::new("--format fuzz takes one input at a time"));
            }
            if self.format.check_one_a_line(&renderer).is_err() {
                return Err(Failure::new(
                    "an expression of this grammar can have a line break; \
                     use --format jsonl, or show one input at a time",
                ));
            }
        }
        let (mut out, footer) = self.format.frame(&renderer);
        for (index, expr) in (0..).zip(exprs) {
            self.format.append(&mut renderer, encoder, expr, index, &mut out)?;
        }
        out.extend(footer);
        let mut stdout = io::stdout().lock();
        stdout.write_all(&out).and_then(|()| stdout.flush()).map_err(Failure::output)
    }
}

/// `paths`, with the files of each folder in its place.
fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let mut inside: Vec<PathBuf> = fs::read_dir(path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .map_err(|cause| Failure::file("read", path, cause))?;
        inside.retain(|path| path.is_file());
        if inside.is_empty() {
            return Err(Failure::file("show", path, "the folder has no files"));
        }
        inside.sort();
        files.append(&mut inside);
    }
    Ok(files)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE {
        return Err(io::Error::other(format!("an input has at most {} MB", LARGEST_FILE >> 20)));
    }
    Ok(bytes)
}

/// Any bytes are an expression, so a wrong grammar or a forgotten limit would otherwise go unseen.
fn warn_of_inexact(paths: &[PathBuf]) {
    let Some(first) = paths.first() else { return };
    let others = match paths.len() - 1 {
        0 => String::new(),
        more => format!(" (and {more} more)"),
    };
    warn(format_args!(
        "{}{others} is not an encoded expression of this grammar within these limits; what is \
         shown is what a target saw only if it has the same grammar and limits",
        first.display()
    ));
}
