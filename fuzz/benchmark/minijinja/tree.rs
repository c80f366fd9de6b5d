//! The `minijinja` check with the tree mutator.

#![no_main]

use exprsmith::Grammar;
use exprsmith::fuzz::{self, Input, Limits};
use exprsmith_fuzz::{judge, minijinja};

fuzz::language!(Jinja = Grammar::parse(minijinja::GRAMMAR), Limits::new().max_size(100));
fuzz::mutators!(Jinja);

libfuzzer_sys::fuzz_target!(|input: Input<Jinja>| judge(|| minijinja::check(input.text())));
