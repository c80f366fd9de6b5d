//! `--near`: the user's own expressions, or those of findings.

use std::path::{Path, PathBuf};

use exprsmith::diff::Finding;
use exprsmith::{Error, Expr, Generator, Grammar, Options, Parser};

use crate::failure::Failure;
use crate::input::{finding_folders, names_finding};
use crate::reading::each_expression;

#[derive(clap::Args)]
pub struct Near {
    /// Only small changes of the expressions in this file, one a line, or of the findings in this
    /// folder; `-` is stdin
    #[arg(long, value_name = "FILE", conflicts_with_all = ["idioms", "sweep", "swarm"])]
    near: Vec<PathBuf>,
}

impl Near {
    pub fn is_given(&self) -> bool {
        !self.near.is_empty()
    }

    /// `options`, with the examples if there are any. `parser` is for those that are text.
    pub fn options(
        &self,
        options: Options,
        grammar: &Grammar,
        parser: impl Fn() -> Result<Parser, Failure>,
    ) -> Result<Options, Failure> {
        if !self.is_given() {
            return Ok(options);
        }
        let (mut examples, mut places) = (Vec::new(), Vec::new());
        for path in &self.near {
            let read = match names_finding(path) {
                true => of_findings(path, grammar)?,
                false => of_lines(path, &mut parser()?)?,
            };
            if read.is_empty() {
                return Err(Failure::new(format_args!("{} has no expression", path.display())));
            }
            for (example, place) in read {
                examples.push(example);
                places.push(place);
            }
        }
        let options = options.near(examples);
        match Generator::new(grammar, &options) {
            Err(Error::UnfitExample { index, reason, .. }) => Err(Failure::new(format_args!(
                "{}: --near cannot use this: {reason}",
                places[index]
            ))),
            _ => Ok(options),
        }
    }
}

/// Each with the place that it is from.
fn of_findings(path: &Path, grammar: &Grammar) -> Result<Vec<(Expr, String)>, Failure> {
    let mut examples = Vec::new();
    let folders = if path.is_dir() { finding_folders(&[path.into()])? } else { vec![path.into()] };
    for folder in folders {
        let exprs = Finding::open(&folder)
            .and_then(|finding| finding.exprs(grammar))
            .map_err(|cause| Failure::file("read the finding", &folder, cause))?;
        examples.extend(exprs.into_iter().map(|expr| (expr, folder.display().to_string())));
    }
    Ok(examples)
}

fn of_lines(path: &Path, parser: &mut Parser) -> Result<Vec<(Expr, String)>, Failure> {
    let mut examples = Vec::new();
    each_expression(parser, path, |expr, line| {
        examples.push((expr, format!("{}:{line}", path.display())));
        Ok(())
    })?;
    Ok(examples)
}
