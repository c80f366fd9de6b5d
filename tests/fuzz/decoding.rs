use std::collections::HashSet;

use arbitrary::{Arbitrary, Unstructured};
use exprsmith::fuzz::{self, Decoder, Encoder, Input, Language, Limits, Mutator};
use exprsmith::{AllTrees, Defined, Error, Expr, Grammar, Options};

use crate::support::{AWKWARD, Noise, cases, decoder, samples, words};

#[test]
fn any_bytes_are_an_expression_within_the_limits() {
    let mut noise = Noise::new();
    for case in cases() {
        let runs = (0..=255).map(|byte| vec![byte; 70]);
        for bytes in runs.chain([Vec::new()]).chain((0..300).map(|_| noise.bytes(200))) {
            let expr = case.decoder.decode(&bytes);
            case.assert_valid(&expr);
            assert_eq!(case.decoder.decode(&case.encoder.encode(&expr)), expr);
        }
    }
}

#[test]
fn decoding_undoes_encoding() {
    for case in cases() {
        for expr in case.samples(200) {
            assert_eq!(case.decoder.decode(&case.encoder.encode(&expr)), expr);
        }
    }
}

/// The enumerator knows the sorts by itself, so it judges the decoder and the mutator.
#[test]
fn exactly_the_well_sorted_trees_within_the_limits_come_up() {
    let text =
        AWKWARD.lines().filter(|line| !line.contains("signed")).collect::<Vec<_>>().join("\n");
    let grammar = Grammar::parse(&text).unwrap();
    let names = |expr: &Expr| -> Vec<String> {
        expr.nodes().map(|node| node.operator().name().to_owned()).collect()
    };
    let mut noise = Noise::new();
    for (size, depth) in [(3, 3), (5, 2), (6, 3), (7, 4)] {
        let trees = AllTrees::new(&grammar, &Options::new().sizes(1..=size).max_depth(depth));
        let expected: HashSet<_> = trees.unwrap().map(|tree| names(&tree)).collect();
        let decoder = decoder(&text, &Limits::new().max_size(size).max_depth(depth));
        let decoded = (0..200_000).map(|_| names(&decoder.decode(&noise.bytes(20))));
        assert_eq!(decoded.collect::<HashSet<_>>(), expected, "size {size}, depth {depth}");

        let (mut mutator, mut data, mut length) = (Mutator::new(&decoder), [0; 64], 0);
        for seed in 0..2000 {
            length = mutator.mutate(&mut data, length, 64, seed);
            // A node of the wrong sort would be read as another, and not encode as it was written.
            let expr = decoder.decode(&data[..length]);
            assert!(length == 0 || Encoder::new(&grammar).encode(&expr) == data[..length]);
        }
    }
}

fn edit_distance(one: &[String], other: &[String]) -> usize {
    strsim::generic_levenshtein(&one.to_vec(), &other.to_vec())
}

#[test]
fn a_small_change_in_the_bytes_is_mostly_a_small_change_in_the_tree() {
    let mut noise = Noise::new();
    for (name, defined) in [("arithmetic", Defined::Unchecked), ("c", Defined::Everywhere)] {
        let grammar = Grammar::bundled(name).unwrap();
        let decoder = Decoder::new(&grammar, &Limits::new().defined(defined)).unwrap();
        let mut distances = Vec::new();
        for expr in samples(&grammar, &Options::new().size(101).defined(defined), 300) {
            let mut bytes = Encoder::new(&grammar).encode(&expr);
            let at = noise.below(bytes.len());
            match noise.below(3) {
                0 => bytes[at] ^= 1 + noise.below(255) as u8,
                1 => bytes.insert(at, noise.below(256) as u8),
                _ => _ = bytes.remove(at),
            }
            distances.push(edit_distance(&words(&expr), &words(&decoder.decode(&bytes))));
        }
        distances.sort_unstable();
        println!("{name}: quartiles {:?}", [75, 150, 225].map(|rank| distances[rank]));
        assert!(distances[150] <= 5, "{name}: the median edit is {} nodes", distances[150]);
    }
}

#[test]
fn a_chain_a_million_deep_is_decoded_and_mutated() {
    let decoder = decoder("[operators]\nf = 1\nx = 0", &Limits::new().max_size(2_000_000));
    let mut data = vec![1; 1_000_000];
    assert_eq!(decoder.decode(&data).depth(), 1_000_001);
    data.resize(5_000_000, 0);
    assert!(Mutator::new(&decoder).mutate(&mut data, 1_000_000, 5_000_000, 1) > 0);
}

const DIVISION: &str = "sorts.int = 'i8'
    [operators]
    '/' = { arity = 2, precedence = 2, eval = 'div' }
    '^' = { arity = 2, precedence = 1, eval = 'xor', weight = 0 }
    if = { arity = 3, eval = 'select' }
    0 = 0
    6 = 0";

/// What the tree of [`DIVISION`] with this text is decoded as.
fn repaired(text: &str, limits: Limits) -> String {
    let grammar = Grammar::parse(DIVISION).unwrap();
    let mut trees = AllTrees::new(&grammar, &Options::new().sizes(1..=6)).unwrap();
    let bytes = Encoder::new(&grammar).encode(&trees.find(|it| it.to_string() == text).unwrap());
    Decoder::new(&grammar, &limits).unwrap().decode(&bytes).to_string()
}

#[test]
fn only_undefined_nodes_are_repaired() {
    let everywhere = Limits::new().defined(Defined::Everywhere);
    assert_eq!(repaired("6 / 0 / 6", everywhere.clone().weight("^", 1.0)), "(6 ^ 0) / 6");
    assert_eq!(repaired("6 / 0 / 6", everywhere.clone()), "6 / 6");
    assert_eq!(repaired("if(0, 6 / 0, 0)", everywhere), "if(0, 6, 0)");
    let evaluated = Limits::new().defined(Defined::WhereEvaluated);
    assert_eq!(repaired("if(0, 6 / 0, 0)", evaluated.clone()), "if(0, 6 / 0, 0)");
    assert_eq!(repaired("if(6, 6 / 0, 0)", evaluated), "if(6, 6, 0)");
}

#[test]
fn a_tree_past_repair_is_still_decoded_as_defined() {
    let grammar = "start = 'quotient'\nsorts = { quotient = 'i8', int = 'i8' }
        [operators]
        '/' = { args = ['int', 'int'], result = 'quotient', eval = 'div' }
        n = { range = [0, 1], result = 'int' }";
    let decoder = decoder(grammar, &Limits::new().defined(Defined::Everywhere));
    let mut noise = Noise::new();
    assert!((0..200).all(|_| decoder.decode(&noise.bytes(8)).value().is_some()));
}

#[test]
fn limits_that_cannot_be_met_are_errors() {
    let grammar = Grammar::parse(AWKWARD).unwrap();
    let error = |limits| Decoder::new(&grammar, &limits).unwrap_err();
    assert!(matches!(error(Limits::new().max_size(0)), Error::ImpossibleSize { .. }));
    assert!(matches!(error(Limits::new().max_size(2)), Error::ImpossibleSize { .. }));
    assert!(matches!(error(Limits::new().max_depth(1)), Error::ImpossibleSize { .. }));
    assert!(matches!(error(Limits::new().max_size(usize::MAX)), Error::SizeOverLimit));
    assert!(matches!(error(Limits::new().sort("none")), Error::UnknownSort { .. }));
    assert!(matches!(error(Limits::new().defined(Defined::Everywhere)), Error::MissingValues(_)));
}

#[test]
fn a_sort_whose_smallest_tree_is_astronomical_is_never_entered() {
    let doubling =
        (1..100).map(|n| format!("f{n} = {{ args = ['s{0}', 's{0}'], result = 's{n}' }}\n", n - 1));
    let text = format!("[operators]\nx = {{ result = 's0' }}\n{}", doubling.collect::<String>());
    let (decoder, mut noise) = (decoder(&text, &Limits::new()), Noise::new());
    let mut mutator = Mutator::new(&decoder);
    for seed in 0..50 {
        let mut data = [noise.bytes(20), vec![0; 5000]].concat();
        assert!(decoder.decode(&data).size() <= 1000);
        assert!(mutator.mutate(&mut data, 20, 5000, seed) <= 4000);
    }
}

fuzz::language!(C = Grammar::bundled("c"), Limits::new().max_size(50));

#[test]
fn an_input_shows_its_text_and_value_and_leaves_the_other_bytes() {
    let grammar = C::decoder().grammar();
    for expr in samples(grammar, &Options::new(), 50) {
        let bytes = [Encoder::new(grammar).encode(&expr), vec![42]].concat();
        let (input, next) = <(Input<C>, u8)>::arbitrary(&mut Unstructured::new(&bytes)).unwrap();
        assert_eq!((format!("{input:#?}"), next), (expr.to_string(), 42));
        assert_eq!(input.value(), Some(expr.value().unwrap()));
    }
}

#[test]
#[should_panic = "the grammar of Broken"]
fn a_grammar_that_does_not_load_is_reported() {
    fuzz::language!(Broken = Grammar::parse("[operators"));
    Broken::decoder();
}
