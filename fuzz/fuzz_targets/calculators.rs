//! meval, exmex and fasteval against each other.

#![no_main]

use exprsmith::Grammar;
use exprsmith::fuzz::{self, Input, Limits};
use exprsmith_fuzz::{calculators, judge};

fuzz::language!(
    Common = Grammar::parse(include_str!("../grammars/calculators.toml")),
    Limits::new().max_size(40)
);
fuzz::mutators!(Common);

libfuzzer_sys::fuzz_target!(|input: Input<Common>| {
    judge(|| calculators::compare(input.expr(), input.text()));
});
