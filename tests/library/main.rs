//! The library as a Rust programmer meets it: iterators, trees, and the optional features.

#[cfg(feature = "rand")]
#[allow(dead_code, reason = "each test binary uses a part")]
#[path = "../support/brute.rs"]
mod brute;
mod building;
#[cfg(feature = "rand")]
mod distribution;
mod iterating;
#[cfg(feature = "serde")]
mod storing;
#[cfg(feature = "proptest")]
mod strategy;
mod walking;

use exprsmith::{Expr, Generator, Grammar, Options};

/// Some expressions of each bundled grammar.
fn samples() -> impl Iterator<Item = Expr> {
    Grammar::bundled_names().flat_map(|name| {
        let generator = Generator::new(&Grammar::bundled(name).unwrap(), &Options::new()).unwrap();
        generator.into_iter().take(100).map(Result::unwrap)
    })
}

/// No expression of this grammar is defined at three nodes, and all are at one.
const ONLY_ZERO: &str =
    "defined = true\nsorts.int = 'i32'\n[operators]\n'/' = { arity = 2, eval = 'div' }\n'0' = 0";
