//! `exprsmith grammars`

use exprsmith::Grammar;

use crate::failure::{Failure, print};

/// List the bundled grammars, or print one to copy
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith grammars
  exprsmith grammars lua > my.toml")]
pub struct Arguments {
    /// The grammar to print
    name: Option<String>,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        if let Some(name) = &self.name {
            return print(Grammar::bundled(name)?.text());
        }
        Grammar::bundled_names().try_for_each(|name| {
            print(format_args!("{name:<12}{}\n", Grammar::bundled(name)?.description()))
        })
    }
}
