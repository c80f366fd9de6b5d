//! `exprsmith runners`

use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use exprsmith::diff::runners;

use crate::failure::{Failure, print};

/// List the scripts that {runners} names in a target, or print one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith runners
  exprsmith runners with_postgres.sh > with_postgres.sh")]
pub struct Arguments {
    /// The script to print
    #[arg(value_parser = PossibleValuesParser::new(runners().map(|(name, _)| name)))]
    name: Option<String>,
}

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        match runners().find(|(name, _)| Some(*name) == self.name.as_deref()) {
            Some((_, text)) => print(text)?,
            None => print(String::from_iter(runners().map(|(name, _)| format!("{name}\n"))))?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
