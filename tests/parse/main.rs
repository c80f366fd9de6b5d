//! The parser, through the library.

mod hostile;
mod mistakes;
mod round_trip;
mod typed;

use exprsmith::{Grammar, Parser};

fn bundled(name: &str) -> Parser {
    Parser::new(&Grammar::bundled(name).unwrap())
}

fn of_entries(entries: &str) -> Parser {
    Parser::new(&Grammar::parse(&format!("[operators]\n{entries}")).unwrap())
}

/// The operators' names in prefix order.
fn tree(parser: &mut Parser, text: &str) -> String {
    let debug = format!("{:?}", parser.parse(text).unwrap());
    debug["Expr(".len()..debug.len() - 1].to_owned()
}
