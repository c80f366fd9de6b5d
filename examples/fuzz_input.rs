//! An expression inside an `Arbitrary` type of your own, with its value as the oracle.
//!
//! A fuzz target would be `fuzz_target!(|job: Job| check(&job))`. Here the bytes are the command
//! line's: `cargo run --example fuzz_input -- any text at all`.

use arbitrary::{Arbitrary, Unstructured};
use exprsmith::Grammar;
use exprsmith::fuzz::{self, Input, Limits};

fuzz::language!(C = Grammar::bundled("c"), Limits::new().max_size(15));

#[derive(Debug)]
struct Job {
    optimisation: u8,
    expression: Input<C>,
}

impl<'a> Arbitrary<'a> for Job {
    fn arbitrary(data: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self { optimisation: data.int_in_range(0..=3)?, expression: data.arbitrary()? })
    }
}

fn check(Job { optimisation, expression }: &Job) {
    let value = expression.value().expect("the c grammar keeps expressions defined");
    println!("at -O{optimisation}, {expression} must be {value}");
}

fn main() -> arbitrary::Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    check(&Unstructured::new(words.join(" ").as_bytes()).arbitrary()?);
    Ok(())
}
