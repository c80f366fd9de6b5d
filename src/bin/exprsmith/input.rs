//! Findings and fuzz inputs, as expressions.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use exprsmith::diff::{Finding, FindingError};
use exprsmith::fuzz::{Decoder, Encoder, Limits};
use exprsmith::{Expr, Grammar, Parser};

use crate::arguments::DefinedFlag;
use crate::failure::{Failure, warn};
use crate::numbers::{self, Weights};

/// Bytes in one input. Fuzzers stop at a megabyte unless told otherwise.
const LARGEST_FILE: u64 = 256 << 20;

/// One flag for each method of [`Limits`].
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "The target's limits, where it sets any")]
pub struct TargetLimits {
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
    #[arg(long, value_name = "NAME=W", value_parser = numbers::weights, allow_hyphen_values = true)]
    weight: Vec<Weights>,

    /// Only expressions with a defined value
    #[arg(long, value_name = "WHERE", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "everywhere")]
    pub defined: Option<DefinedFlag>,

    /// Decode a file as a fuzz input even if it looks like text
    #[arg(long)]
    pub bytes: bool,
}

impl TargetLimits {
    pub fn get(&self, grammar: &Grammar) -> Limits {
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
        self.weight
            .iter()
            .flat_map(|it| it.in_grammar(grammar))
            .fold(limits, |limits, (name, weight)| limits.weight(name, *weight))
    }
}

pub struct Source {
    pub path: PathBuf,
    /// False if only its folder was named.
    pub is_named: bool,
}

pub struct Input {
    pub exprs: Vec<Expr>,
    /// Of the last finding, or 0. Random parentheses depend on it.
    pub seed: u64,
}

impl Input {
    /// A folder or a `.json` file must be a finding. Any other file is a fuzz input, unless it
    /// reads as a finding.
    pub fn read(
        sources: &[Source],
        grammar: &Grammar,
        limits: &TargetLimits,
    ) -> Result<Self, Failure> {
        let (decoder, encoder) =
            (Decoder::new(grammar, &limits.get(grammar))?, Encoder::new(grammar));
        let (mut input, mut inexact) = (Self { exprs: Vec::new(), seed: 0 }, Vec::new());
        for Source { path, is_named } in sources {
            let unfit = |cause: FindingError| Failure::file("read the finding", path, cause);
            if names_finding(path) {
                Finding::open(path).and_then(|it| input.add(&it, path, grammar)).map_err(unfit)?;
                continue;
            }
            let bytes = read(path).map_err(|cause| Failure::file("read", path, cause))?;
            if let Ok(finding) = Finding::from_json(&bytes) {
                input.add(&finding, path, grammar).map_err(unfit)?;
                continue;
            }
            let expr = decoder.decode(&bytes);
            if encoder.encode(&expr) != bytes {
                // A fuzzer's corpus may hold any bytes, but its files have no extension.
                if !limits.bytes
                    && (*is_named || path.extension().is_some())
                    && is_text(&bytes, grammar)
                {
                    return Err(Failure::new(format_args!(
                        "{} is text, not a fuzz input; use `exprsmith parse` to print it, \
                         `shrink --expr` or `shrink --feed text` to shrink it, \
                         or --bytes to decode it all the same",
                        path.display()
                    )));
                }
                inexact.push(path.clone());
            }
            input.exprs.push(expr);
        }
        warn_of_inexact(&inexact);
        Ok(input)
    }

    /// A finding that does not fit `grammar` is read with the one that it has kept.
    fn add(
        &mut self,
        finding: &Finding,
        path: &Path,
        grammar: &Grammar,
    ) -> Result<(), FindingError> {
        self.exprs.extend(finding.exprs(grammar).or_else(|unfit| {
            let Some(Ok(own)) = finding.grammar() else { return Err(unfit) };
            warn(format_args!(
                "{} does not fit this grammar, so the one that it was made with is used",
                path.display()
            ));
            finding.exprs(&own)
        })?);
        self.seed = finding.seed();
        Ok(())
    }
}

/// The findings in these folders.
pub fn finding_folders(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let inside = |path: &PathBuf| {
        Finding::folders(path).map_err(|cause| Failure::file("read the findings in", path, cause))
    };
    Ok(paths.iter().map(inside).collect::<Result<Vec<_>, _>>()?.concat())
}

pub fn names_finding(path: &Path) -> bool {
    path.is_dir() || path.extension().is_some_and(|it| it == "json")
}

pub fn is_finding_folder(path: &Path) -> bool {
    path.join("finding.json").is_file()
}

/// A short fuzz input may be printable by chance, but seldom a line or an expression as well.
fn is_text(bytes: &[u8], grammar: &Grammar) -> bool {
    let is_printable = |text: &str| {
        !text.trim().is_empty() && text.chars().all(|c| !c.is_control() || c.is_whitespace())
    };
    let is_line =
        str::from_utf8(bytes).is_ok_and(|text| is_printable(text) && text.ends_with('\n'));
    is_line
        || Parser::new(grammar)
            .lines(bytes)
            .next()
            .is_some_and(|it| it.is_ok_and(|expr| expr.size() > 1))
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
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
