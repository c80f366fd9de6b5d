//! The tree mutator and our parser, on a bundled grammar.

#![no_main]

use exprsmith::fuzz::{self, Input};
use exprsmith_fuzz::{bundled, judge};

fuzz::language!(Bundled = bundled::grammar());
fuzz::mutators!(Bundled);

libfuzzer_sys::fuzz_target!(|input: Input<Bundled>| judge(|| bundled::check(input.text())));
