//! Nodes a second on one core, beside a hand-written generator.

mod baseline;
#[path = "../support/mod.rs"]
mod support;

use exprsmith::{Generator, Grammar, Notation, Options, Parens, Renderer};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

use support::{Work, race, writing};

const SIZES: [usize; 4] = [31, 1000, 1_000_000, 10_000_000];

fn ours(size: usize, notation: Notation, parens: Parens) -> Work<'static> {
    let grammar = Grammar::bundled("arithmetic").expect("a bundled grammar");
    let generator = Generator::new(&grammar, &Options::new().size(size)).expect("a possible size");
    support::exprsmith(generator, Renderer::with_style(&grammar, notation, parens))
}

fn hand_written(size: usize) -> Work<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    writing(move |out| {
        baseline::write(&mut rng, size, out);
        size
    })
}

fn main() {
    for size in SIZES {
        let (names, mut works): (Vec<&str>, Vec<Work<'_>>) = [
            ("hand-written", hand_written(size)),
            ("exprsmith, full", ours(size, Notation::Infix, Parens::Full)),
            ("exprsmith, minimal", ours(size, Notation::Infix, Parens::Minimal)),
        ]
        .into_iter()
        .unzip();
        let speeds = race(&mut works);
        for (name, speed) in names.iter().zip(&speeds) {
            println!("{size:>10}  {name:<20} {speed:7.1} {:6.2}x", speed / speeds[0]);
        }
    }
}
