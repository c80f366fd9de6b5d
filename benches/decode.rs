//! Nanoseconds to make a fuzz target's input: decoding 31 nodes, and rendering them.

use std::hint::black_box;
use std::time::Instant;

use arbitrary::{Arbitrary, Unstructured};
use exprsmith::fuzz::{self, Encoder, Input, Language, Limits};
use exprsmith::{Defined, Generator, Grammar, Options};

const SIZE: usize = 31;

/// Too many for the branch predictor to learn.
const INPUTS: u64 = 16_384;

/// Inputs that are timed together: so few that most batches run without an interruption.
const BATCH: usize = 32;

const ROUNDS: usize = 10;

fuzz::language!(Arithmetic = Grammar::bundled("arithmetic"));
fuzz::language!(C = Grammar::bundled("c"), Limits::new().defined(Defined::Unchecked));
fuzz::language!(DefinedC = Grammar::bundled("c"));

/// The time of one input, in the median batch.
fn nanoseconds<L: Language>() -> u128 {
    let grammar = L::decoder().grammar();
    let mut generator =
        Generator::new(grammar, &Options::new().size(SIZE)).expect("a possible size");
    let encoder = Encoder::new(grammar);
    let encoded = |index| encoder.encode(generator.get(index).expect("an expression"));
    let inputs: Vec<Vec<u8>> = (0..INPUTS).map(encoded).collect();
    let time = |batch: &[Vec<u8>]| {
        let start = Instant::now();
        for bytes in batch {
            let input = Input::<L>::arbitrary_take_rest(Unstructured::new(bytes));
            assert_eq!(black_box(input).map(|input| input.expr().size()), Ok(SIZE));
        }
        start.elapsed().as_nanos()
    };
    let mut times: Vec<u128> = (0..ROUNDS).flat_map(|_| inputs.chunks(BATCH).map(time)).collect();
    times.sort_unstable();
    times[times.len() / 2] / BATCH as u128
}

fn main() {
    println!("arithmetic      {:5} ns", nanoseconds::<Arithmetic>());
    println!("c               {:5} ns", nanoseconds::<C>());
    println!("c, kept defined {:5} ns", nanoseconds::<DefinedC>());
}
