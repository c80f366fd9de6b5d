use exprsmith::fuzz::{Decoder, Encoder, Limits, Mutator};
use exprsmith::{Grammar, Options};

use crate::support::{Case, Noise, cases, decoder, in_buffer, minimised, samples};

fn mutated(mutator: &mut Mutator, input: &[u8], max_size: usize, seed: u32) -> Vec<u8> {
    in_buffer(input, max_size, |data| mutator.mutate(data, input.len(), max_size, seed))
}

fn crossed(mutator: &mut Mutator, parents: [&[u8]; 2], room: usize, seed: u32) -> Vec<u8> {
    in_buffer(&[], room, |out| mutator.crossover(parents[0], parents[1], out, seed))
}

/// Whether anything was written. If so, it must be a valid expression other than `input`'s.
#[track_caller]
fn is_new(case: &Case, input: &[u8], output: &[u8]) -> bool {
    if !output.is_empty() {
        let expr = case.decoder.decode(output);
        case.assert_valid(&expr);
        assert_eq!(case.encoder.encode(&expr), output);
        assert_ne!(expr, case.decoder.decode(input));
    }
    !output.is_empty()
}

#[test]
fn every_change_is_valid_fits_and_depends_on_its_arguments_alone() {
    let mut noise = Noise::new();
    for case in cases() {
        let mut inputs: Vec<_> =
            case.samples(60).iter().map(|it| case.encoder.encode(it)).collect();
        inputs.extend((0..20).map(|_| noise.bytes(60)).chain([Vec::new()]));
        // The second has another history, which must not matter.
        let (mut mutator, mut other) = (Mutator::new(&case.decoder), Mutator::new(&case.decoder));
        let (mut mutations, mut crossings) = (0, 0);
        for (seed, input) in (0..).zip(&inputs) {
            let mate = &inputs[noise.below(inputs.len())];
            for room in [4096, input.len().saturating_sub(1), noise.below(40)] {
                mutated(&mut other, mate, 4096, seed + 1);
                let mutant = mutated(&mut mutator, input, room, seed);
                let child = crossed(&mut mutator, [input, mate], room, seed);
                assert_eq!(mutant, mutated(&mut other, input, room, seed));
                assert_eq!(child, crossed(&mut other, [input, mate], room, seed));
                mutations += usize::from(is_new(&case, input, &mutant) && room == 4096);
                crossings += usize::from(is_new(&case, input, &child) && room == 4096);
            }
        }
        assert_eq!(mutations, inputs.len(), "{:?}", case.grammar);
        assert!(crossings > inputs.len() / 4, "{crossings} in {:?}", case.grammar);
    }
}

#[test]
fn sizes_past_the_buffer_are_cut_to_it() {
    let mut mutator = Mutator::new(&decoder("[operators]\nf = 2\nx = 0", &Limits::new()));
    assert_eq!(mutator.mutate(&mut [], 9, 9, 0), 0);
    assert_eq!(mutator.mutate(&mut [0; 12], usize::MAX, usize::MAX, 0), 12);
}

#[test]
fn inputs_start_small_and_can_grow_to_the_limit() {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    let decoder = Decoder::new(&grammar, &Limits::new().max_size(200)).unwrap();
    let mut mutator = Mutator::new(&decoder);
    let mut largest = Vec::new();
    for seed in 0..2000 {
        assert!(decoder.decode(&mutated(&mut mutator, &[], 4096, seed)).size() <= 7);
        let mutant = mutated(&mut mutator, &largest, 4096, seed);
        largest = std::cmp::max_by_key(largest, mutant, Vec::len);
    }
    assert_eq!(decoder.decode(&largest).size(), 200);
}

#[test]
fn most_mutants_of_a_large_input_are_small() {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    let mut mutator = Mutator::new(&Decoder::new(&grammar, &Limits::new()).unwrap());
    let input = Encoder::new(&grammar).encode(&samples(&grammar, &Options::new().size(201), 1)[0]);
    let lengths = (0..500).map(|seed| mutated(&mut mutator, &input, 4096, seed).len());
    assert!(lengths.filter(|&length| length < input.len() / 4).count() > 300);
}

#[test]
fn minimising_as_libfuzzer_does_reaches_the_smallest_crash() {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    let decoder = Decoder::new(&grammar, &Limits::new()).unwrap();
    let crashes = |bytes: &[u8]| decoder.decode(bytes).to_string().contains("/ -");
    let mut mutator = Mutator::new(&decoder);
    let exprs = samples(&grammar, &Options::new().size(101), 30);
    let mut sizes = Vec::new();
    for bytes in exprs.iter().map(|it| Encoder::new(&grammar).encode(it)).filter(|it| crashes(it)) {
        let smallest = minimised(bytes, crashes, |data, size, seed| {
            mutator.mutate(data, size, size - 1, seed)
        });
        sizes.push(decoder.decode(&smallest).size());
    }
    assert!(sizes.len() > 10 && sizes.iter().all(|&size| size == 4), "{sizes:?}");
}
