//! `exprsmith dict`

use std::path::PathBuf;

use exprsmith::{Notation, fuzz};

use crate::arguments::load_grammar;
use crate::failure::{Failure, print};

/// Print a grammar's tokens as a dictionary for libFuzzer and AFL++
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith dict my.toml > my.dict
  cargo fuzz run my_target -- -dict=my.dict
  afl-fuzz -i seeds -o out -x my.dict -- ./my_parser @@")]
pub struct Arguments {
    /// A grammar file, `-` for stdin, or a bundled name
    #[arg(default_value = "arithmetic")]
    grammar: PathBuf,

    /// The notation that the target reads [default: the grammar's]
    #[arg(long, ignore_case = true, value_parser = crate::arguments::notations())]
    notation: Option<Notation>,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        let grammar = load_grammar(&self.grammar)?;
        print(fuzz::dictionary(&grammar, self.notation.unwrap_or(grammar.notation())))
    }
}
