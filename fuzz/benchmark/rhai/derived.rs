//! The `rhai` check on a derived tree.

#![no_main]

use std::sync::LazyLock;

use exprsmith_fuzz::derived::{Operators, Tree};
use exprsmith_fuzz::{judge, rhai};

static OPERATORS: LazyLock<Operators> = LazyLock::new(|| Operators::of(rhai::GRAMMAR));

libfuzzer_sys::fuzz_target!(|tree: Tree| {
    let text = OPERATORS.render(&tree);
    judge(|| rhai::check(&text));
});
