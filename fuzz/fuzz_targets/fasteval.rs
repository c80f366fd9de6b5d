//! fasteval's parser, interpreter and compiler, on the whole of its language.

#![no_main]

use exprsmith::Grammar;
use exprsmith::fuzz::{self, Input, Limits};
use exprsmith_fuzz::{calculators, judge};

fuzz::language!(
    Fasteval = Grammar::parse(calculators::FASTEVAL_GRAMMAR),
    Limits::new().max_size(100)
);
fuzz::mutators!(Fasteval);

libfuzzer_sys::fuzz_target!(|input: Input<Fasteval>| judge(|| calculators::check_fasteval(
    input.text()
)));
