//! `exprsmith count`

use crate::arguments::Selection;
use crate::failure::{Failure, print};

/// Print the exact number of trees
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("trees")
    .args(["size", "profile", "degrees", "statements"])
    .required(true)
    .multiple(true))]
#[command(mut_arg("size", |size| size.help("Nodes in a tree: N, or A..B with both ends included")))]
#[command(after_help = "Examples:
  exprsmith count --size 31
  exprsmith count boolean --size 1..63 --max-depth 6
  exprsmith count lua-prog --statements 5 --size 1..3
  exprsmith count --degrees 0,0,0,0,1,2,3")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        let grammar = self.selection.grammar()?;
        let trees = exprsmith::count(&grammar, &self.selection.options(&grammar))?;
        print(format_args!("{trees}\n"))
    }
}
