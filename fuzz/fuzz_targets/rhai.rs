//! rhai with its optimiser against rhai without.

#![no_main]

use exprsmith::Grammar;
use exprsmith::fuzz::{self, Input, Limits};
use exprsmith_fuzz::{judge, rhai};

fuzz::language!(Rhai = Grammar::parse(rhai::GRAMMAR), Limits::new().max_size(100));
fuzz::mutators!(Rhai);

libfuzzer_sys::fuzz_target!(|input: Input<Rhai>| judge(|| rhai::check(input.text())));
