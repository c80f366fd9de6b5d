//! Crashes at one value of 2^32, which only the target's comparison gives away.

#![no_main]

use exprsmith::Grammar;
use exprsmith::fuzz::{self, Input};
use exprsmith_fuzz::constant;

fuzz::language!(Integers = Grammar::parse(constant::GRAMMAR));
fuzz::mutators!(Integers);

libfuzzer_sys::fuzz_target!(|input: Input<Integers>| constant::check(input.text()));
