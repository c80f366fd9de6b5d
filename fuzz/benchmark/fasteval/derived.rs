//! The `fasteval` check on a derived tree.

#![no_main]

use std::sync::LazyLock;

use exprsmith_fuzz::derived::{Operators, Tree};
use exprsmith_fuzz::{calculators, judge};

static OPERATORS: LazyLock<Operators> =
    LazyLock::new(|| Operators::of(calculators::FASTEVAL_GRAMMAR));

libfuzzer_sys::fuzz_target!(|tree: Tree| {
    let text = OPERATORS.render(&tree);
    judge(|| calculators::check_fasteval(&text));
});
