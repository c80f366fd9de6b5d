//! The `minijinja` check on a derived tree.

#![no_main]

use std::sync::LazyLock;

use exprsmith_fuzz::derived::{Operators, Tree};
use exprsmith_fuzz::{judge, minijinja};

static OPERATORS: LazyLock<Operators> = LazyLock::new(|| Operators::of(minijinja::GRAMMAR));

libfuzzer_sys::fuzz_target!(|tree: Tree| {
    let text = OPERATORS.render(&tree);
    judge(|| minijinja::check(&text));
});
