//! Nanoseconds to make a fuzz target's input: decoding 31 nodes, and rendering them.

#[allow(dead_code, reason = "only the timing is needed here")]
mod support;

use std::hint::black_box;

use arbitrary::{Arbitrary, Unstructured};
use exprsmith::fuzz::{self, Encoder, Input, Language, Limits};
use exprsmith::{Defined, Generator, Grammar, Options};

use support::{Work, race};

const SIZE: usize = 31;

/// Too many for the branch predictor to learn.
const INPUTS: u64 = 4096;

fuzz::language!(Arithmetic = Grammar::bundled("arithmetic"));
fuzz::language!(C = Grammar::bundled("c"), Limits::new().defined(Defined::Unchecked));
fuzz::language!(DefinedC = Grammar::bundled("c"));

fn decoding<L: Language>() -> Work<'static> {
    let grammar = L::decoder().grammar();
    let mut generator =
        Generator::new(grammar, &Options::new().size(SIZE)).expect("a possible size");
    let encoder = Encoder::new(grammar);
    let encoded = |index| encoder.encode(generator.get(index).expect("an expression"));
    let inputs: Vec<Vec<u8>> = (0..INPUTS).map(encoded).collect();
    Box::new(move || {
        let nodes = |bytes: &Vec<u8>| {
            let input = Input::<L>::arbitrary_take_rest(Unstructured::new(bytes));
            black_box(input.expect("any bytes are an input")).expr().size()
        };
        inputs.iter().map(nodes).sum()
    })
}

fn main() {
    let speeds = race(&mut [decoding::<Arithmetic>(), decoding::<C>(), decoding::<DefinedC>()]);
    for (name, million_nodes) in ["arithmetic", "c", "c, kept defined"].iter().zip(speeds) {
        println!("{name:<16} {:5.0} ns", SIZE as f64 * 1000.0 / million_nodes);
    }
}
