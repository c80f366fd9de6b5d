use exprsmith::{Defined, Generator, Grammar, Options};
use rand::SeedableRng;
use rand::distr::Distribution;
use rand_chacha::ChaCha20Rng;

use crate::brute::{self, Op};

#[test]
fn samples_follow_the_law_of_the_trees() {
    const OPS: &[Op] = &[("x", "", 'e', 1.0), ("u", "e", 'e', 0.5), ("b", "ee", 'e', 2.0)];
    let grammar = Grammar::parse(&brute::toml(OPS, "e")).unwrap();
    let generator = Generator::new(&grammar, &Options::new().size(6)).unwrap();
    let mut rng = ChaCha20Rng::seed_from_u64(1);
    brute::assert_follows(&brute::law(brute::trees(OPS, "e", 6, 6)), |_| {
        generator.sample(&mut rng).to_string()
    });
}

#[test]
fn the_state_of_the_rng_alone_decides() {
    let generator = Generator::new(&Grammar::bundled("c").unwrap(), &Options::new()).unwrap();
    let run = |seed| -> Vec<_> {
        (&generator).sample_iter(ChaCha20Rng::seed_from_u64(seed)).take(20).collect()
    };
    assert!(run(1) == run(1) && run(1) != run(2));
}

#[test]
fn with_nothing_defined_a_sample_is_still_a_tree() {
    let grammar = Grammar::parse(crate::ONLY_ZERO).unwrap();
    let generator = Generator::new(&grammar, &Options::new().size(3)).unwrap();
    let expr = generator.sample(&mut ChaCha20Rng::seed_from_u64(1));
    assert_eq!((&*expr.to_string(), expr.is_defined(Defined::Everywhere)), ("0 / 0", false));
}
