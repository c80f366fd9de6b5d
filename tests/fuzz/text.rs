use std::collections::BTreeSet;

use exprsmith::fuzz::{Decoder, Limits, TextMutator};
use exprsmith::{Grammar, Options, Parser};

use crate::support::{Noise, cases, decoder, in_buffer, minimised, samples};

fn mutator(name: &str, limits: &Limits) -> TextMutator {
    TextMutator::new(&Decoder::new(&Grammar::bundled(name).unwrap(), limits).unwrap())
}

fn mutated(mutator: &mut TextMutator, input: &[u8], max_size: usize, seed: u32) -> Vec<u8> {
    in_buffer(input, max_size, |data| mutator.mutate(data, input.len(), max_size, seed))
}

fn crossed(mutator: &mut TextMutator, parents: [&[u8]; 2], room: usize, seed: u32) -> Vec<u8> {
    in_buffer(&[], room, |out| mutator.crossover(parents[0], parents[1], out, seed))
}

fn mutants(mutator: &mut TextMutator, input: &[u8], count: u32) -> Vec<String> {
    let bytes = (0..count).map(|seed| mutated(mutator, input, 4096, seed));
    bytes.map(|it| String::from_utf8_lossy(&it).into_owned()).collect()
}

#[test]
fn every_change_to_any_bytes_is_new_fits_and_depends_on_its_arguments_alone() {
    let mut noise = Noise::new();
    for case in cases() {
        let mut inputs: Vec<_> =
            case.samples(16).iter().map(|it| it.to_string().into_bytes()).collect();
        for mut damaged in inputs.clone() {
            let at = noise.below(damaged.len());
            damaged.splice(at..at, noise.bytes(3));
            inputs.push(damaged);
        }
        inputs.extend([noise.bytes(60), b" \n".to_vec(), Vec::new()]);
        // The second has another history, which must not matter.
        let mut mutator = TextMutator::new(&case.decoder);
        let (mut other, mut changed) = (mutator.clone(), 0);
        for (seed, input) in (0..).zip(&inputs) {
            let mate = &inputs[noise.below(inputs.len())];
            for room in [1 << 16, input.len().saturating_sub(1), noise.below(40)] {
                mutated(&mut other, mate, 4096, seed + 1);
                let mutant = mutated(&mut mutator, input, room, seed);
                let child = crossed(&mut mutator, [input, mate], room, seed);
                assert_eq!(mutant, mutated(&mut other, input, room, seed));
                assert_eq!(child, crossed(&mut other, [input, mate], room, seed));
                assert!([&mutant, &child].iter().all(|it| it.is_empty() || *it != input));
                changed += usize::from(room == 1 << 16 && !mutant.is_empty());
            }
        }
        assert!(changed + 1 >= inputs.len(), "{changed} in {:?}", case.grammar);
    }
}

#[test]
fn each_bundled_grammar_gets_both_expressions_and_near_misses() {
    for name in Grammar::bundled_names() {
        let grammar = Grammar::bundled(name).unwrap();
        let (mut mutator, mut parser) = (mutator(name, &Limits::new()), Parser::new(&grammar));
        let mut parsed = 0;
        for (seed, expr) in (0..).zip(samples(&grammar, &Options::new().sizes(5..=30), 200)) {
            let mutant = mutated(&mut mutator, expr.to_string().as_bytes(), 1 << 16, seed);
            parsed += usize::from(parser.parse(str::from_utf8(&mutant).unwrap()).is_ok());
        }
        // Its seventy sorts leave few changes to tokens well sorted.
        let least = if name == "sql-query" { 35 } else { 70 };
        assert!((least..190).contains(&parsed), "{parsed} of 200 mutants are {name}");
    }
}

#[test]
fn syn_takes_many_mutants_of_rust_and_refuses_some() {
    let mutants = mutants(&mut mutator("rust", &Limits::new()), b"(1i32 + 2i32) * 3i32", 500);
    let taken = mutants.iter().filter(|it| syn::parse_str::<syn::Expr>(it).is_ok()).count();
    assert!((250..475).contains(&taken), "{taken} of 500");
}

#[test]
fn what_the_grammar_cannot_read_is_kept_round_each_expression() {
    let mut mutator = mutator("arithmetic", &Limits::new());
    let text = |first: &str, second: &str| {
        [b"let \xff: T = g(", first.as_bytes(), b");\n@@ [", second.as_bytes(), "] é".as_bytes()]
            .concat()
    };
    let input = text("x - 1", "y / (2 + x)");
    let all: BTreeSet<_> = (0..3000).map(|seed| mutated(&mut mutator, &input, 99, seed)).collect();
    assert!(all.contains(&text("1 - x", "y / (2 + x)")));
    assert!(all.contains(&text("x - 1", "(2 + x) / y")));
}

#[test]
fn near_misses_drop_swap_repeat_and_cut_tokens() {
    let mutants = mutants(&mut mutator("arithmetic", &Limits::new()), b"(x+1)*y", 20_000);
    for miss in ["(x+1*y", "(x+1*)y", "((x+1)*y", "(x+", "(x+1)*y)"] {
        assert!(mutants.iter().any(|it| it == miss), "no {miss}");
    }
}

#[test]
fn mutants_have_operators_and_arities_that_the_grammar_lacks() {
    let mutants = mutants(&mut mutator("arithmetic", &Limits::new()), b"f(x) = -y", 5000);
    for part in ["f(x, y)", " *= "] {
        assert!(mutants.iter().any(|it| it.contains(part)), "no {part}");
    }
}

#[test]
fn very_long_mutants_come_only_late_in_a_run() {
    let mut mutator = mutator("arithmetic", &Limits::new());
    let first_long = (0..50_000).find(|&seed| {
        let mutate = |data: &mut _| mutator.mutate_with(data, 2, 500, seed, |_, _, _| 0);
        in_buffer(b"-x", 500, mutate).len() > 400
    });
    assert!(first_long.is_some_and(|seed| seed > 10_000), "{first_long:?}");
}

#[test]
fn a_crossover_brings_in_subtrees_and_unknown_text() {
    let mut mutator = mutator("arithmetic", &Limits::new());
    let parents: [&[u8]; 2] = [b"x * y", b"1 + 2; odd[3]"];
    let all: BTreeSet<_> = (0..500).map(|seed| crossed(&mut mutator, parents, 99, seed)).collect();
    assert!(all.contains(&b"x * (1 + 2)"[..]) && all.contains(&b"x * odd[3]"[..]));
}

#[test]
fn an_entry_of_weight_0_is_never_brought_in() {
    let divides = |limits: Limits| {
        let mutants = mutants(&mut mutator("arithmetic", &limits), b"x + 1 * y", 2000);
        mutants.iter().any(|it| it.contains('/'))
    };
    assert!(divides(Limits::new()) && !divides(Limits::new().weight("/", 0.0)));
}

#[test]
fn an_input_may_have_entries_that_are_turned_off_and_have_no_value() {
    let grammar = "defined = true\nsorts.n = 'i32'\n[operators]\nodd = 5\nz = 0
        '/' = { arity = 2, precedence = 1, eval = 'div' }\nn = { range = [0, 9] }";
    let decoder = decoder(grammar, &Limits::new().weight("odd", 0.0).weight("z", 0.0));
    let mutants = mutants(&mut TextMutator::new(&decoder), b"odd(1, z, 3 / 0, 4, 5) / z", 500);
    assert!(mutants.iter().all(|it| !it.is_empty()));
}

#[test]
fn most_mutants_of_a_large_input_are_small_and_some_are_larger() {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    let input = samples(&grammar, &Options::new().size(201), 1)[0].to_string();
    let mutants = mutants(&mut mutator("arithmetic", &Limits::new()), input.as_bytes(), 500);
    assert!(mutants.iter().filter(|it| it.len() < input.len() / 4).count() > 300);
    assert!(mutants.iter().filter(|it| it.len() > input.len()).count() > 10);
}

#[test]
fn deep_and_long_inputs_need_no_stack() {
    let mut mutator = mutator("arithmetic", &Limits::new().max_size(100_000));
    let nested = "-(".repeat(30_000) + "x" + &")".repeat(30_000);
    for input in [&nested, &nested[..60_000], &nested[60_000..], &"x @ ".repeat(30_000)] {
        for seed in 0..8 {
            assert!(!mutated(&mut mutator, input.as_bytes(), 1 << 20, seed).is_empty());
        }
    }
}

#[test]
fn minimising_as_libfuzzer_does_drops_both_nodes_and_unknown_text() {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    let crashes = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace(' ', "").contains("/-");
    let (mut mutator, mut lengths) = (mutator("arithmetic", &Limits::new()), Vec::new());
    for expr in samples(&grammar, &Options::new().size(101), 30) {
        let crash = format!("print({expr}); done").into_bytes();
        if crashes(&crash) {
            let smallest = minimised(crash, crashes, |data, size, seed| {
                mutator.mutate_with(data, size, size - 1, seed, |_, _, _| 0)
            });
            lengths.push(smallest.len());
        }
    }
    assert!(lengths.len() > 10 && lengths.iter().all(|&length| length <= 3), "{lengths:?}");
}
