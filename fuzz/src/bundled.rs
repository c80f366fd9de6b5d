//! Our own parser, on the bundled grammar that `GRAMMAR` in the environment names.

use std::cell::RefCell;

use exprsmith::{Grammar, GrammarError, Parser};

use crate::Verdict;

thread_local! {
    static PARSER: RefCell<Parser> = Parser::new(&grammar().expect("GRAMMAR is bundled")).into();
}

pub fn grammar() -> Result<Grammar, GrammarError> {
    Grammar::bundled(&std::env::var("GRAMMAR").unwrap_or_else(|_| "arithmetic".to_owned()))
}

/// What parses must print as a text that parses, and prints the same again.
pub fn check(text: &str) -> Verdict {
    let printed = |text: &str| PARSER.with_borrow_mut(|it| it.parse(text)).map(|it| it.to_string());
    let Ok(first) = printed(text) else { return Verdict::Rejected };
    match printed(&first) {
        Ok(second) if second == first => Verdict::Evaluated,
        second => Verdict::Wrong(format!("{text} prints as {first}, and then gives {second:?}")),
    }
}
