//! evalexpr 8.1.0 against meval. It fails within a second: `3^-2` is -9 in that release.

#![no_main]

use exprsmith::Grammar;
use exprsmith::fuzz::{self, Input};
use exprsmith_fuzz::{Verdict, judge};

fuzz::language!(Floats = Grammar::parse(include_str!("../grammars/floats.toml")));
fuzz::mutators!(Floats);

libfuzzer_sys::fuzz_target!(|input: Input<Floats>| {
    judge(|| match (evalexpr::eval_number(input.text()), meval::eval_str(input.text())) {
        (Ok(one), Ok(other)) if one == other || one.is_nan() && other.is_nan() => {
            Verdict::Evaluated
        }
        (Ok(one), Ok(other)) => Verdict::Wrong(format!("{input}: evalexpr {one}, meval {other}")),
        _ => Verdict::Rejected,
    });
});
