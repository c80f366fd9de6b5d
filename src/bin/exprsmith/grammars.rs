//! `exprsmith grammars`

use std::path::{Path, PathBuf};

use exprsmith::Grammar;

use crate::arguments::load_grammar;
use crate::failure::{Failure, print};

/// List the bundled grammars, or print a grammar whole
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith grammars
  exprsmith grammars lua > my.toml
  exprsmith grammars extending.toml > pinned.toml")]
pub struct Arguments {
    /// A bundled name, a file, or `-` for stdin; what it `extends` is merged in
    grammar: Option<PathBuf>,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        match &self.grammar {
            Some(name) => print(find(name)?.text()),
            None => list(),
        }
    }
}

/// Here a bundled name comes before a file, as `grammars lua > lua` makes the file first.
fn find(name: &Path) -> Result<Grammar, Failure> {
    match Grammar::bundled_names().find(|bundled| name.as_os_str() == *bundled) {
        Some(bundled) => Ok(Grammar::bundled(bundled)?),
        None => load_grammar(name),
    }
}

fn list() -> Result<(), Failure> {
    let width = Grammar::bundled_names().map(str::len).max().unwrap_or(0);
    Grammar::bundled_names().try_for_each(|name| {
        print(format_args!("{name:<width$}  {}\n", Grammar::bundled(name)?.description()))
    })
}
