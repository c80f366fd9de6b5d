//! The decoder and both mutators on programs.

use std::collections::BTreeSet;

use exprsmith::fuzz::{Decoder, Encoder, Limits, Mutator, TextMutator};
use exprsmith::{Grammar, Options, Parser};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use crate::{BRACES, INDENTED, assert_legal, grammar, sample};

fn decoder(grammar: &Grammar) -> Decoder {
    Decoder::new(grammar, &Limits::new().max_size(400).max_depth(2)).unwrap()
}

#[test]
fn any_bytes_are_a_legal_program() {
    let (decoder, mut rng) = (decoder(&grammar(BRACES)), ChaCha8Rng::seed_from_u64(1));
    let mut jumps = 0;
    for length in 0..2000 {
        let mut bytes = vec![0; length];
        rng.fill_bytes(&mut bytes);
        let program = decoder.decode(&bytes);
        assert!(program.size() <= 400 && program.depth() <= 2);
        assert_legal(&program.to_string());
        jumps += usize::from(program.to_string().contains("break"));
    }
    assert!(jumps > 20, "{jumps}");
}

#[test]
fn a_long_block_is_not_deep() {
    let braces = grammar(BRACES);
    for program in sample(&braces, &Options::new().statements(60), 50) {
        let bytes = Encoder::new(&braces).encode(&program);
        assert_eq!(decoder(&braces).decode(&bytes), program.without_setting());
    }
}

#[test]
fn a_grammar_whose_smallest_statement_needs_a_loop_still_decodes() {
    let grammar = grammar(
        "operators.x = 0
        statements.break = { arity = 0, inside = 'loop' }
        statements.while = { args = ['expr', 'statement'], binds = 'loop' }",
    );
    assert!(decoder(&grammar).decode(&[]).to_string().starts_with("while(x, "));
}

#[test]
fn the_tree_mutator_grows_legal_programs_with_every_statement() {
    let braces = grammar(BRACES);
    let (decoder, mut seen) = (decoder(&braces), BTreeSet::new());
    let (mut mutator, mut corpus) = (Mutator::new(&decoder), vec![Vec::new()]);
    for seed in 0..5000 {
        let parent = &corpus[seed as usize * 7 % corpus.len()];
        let mut data = [&parent[..], &[0; 4096]].concat();
        let size = mutator.mutate(&mut data, parent.len(), 4096, seed);
        let program = decoder.decode(&data[..size]);
        assert_legal(&program.to_string());
        // As a fuzzer would, it keeps what has a new statement or a new number of them.
        let features =
            program.nodes().map(|node| (node.operator().name().to_owned(), program.statements()));
        if features.filter(|feature| seen.insert(feature.clone())).count() > 0 {
            corpus.push(data[..size].to_vec());
        }
    }
    let names: BTreeSet<&str> = seen.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!(names.len(), braces.operators().len());
    assert!(seen.iter().any(|&(_, statements)| statements >= 10));
}

#[test]
fn the_text_mutator_changes_statements_and_keeps_the_text_round_them() {
    for (grammar_text, program, mutant) in [
        (BRACES, "let v1 = 2;\nfor i1 < 3 {\n  print(v1);\n}", "for i1 < 3 {\n  print(v);\n}"),
        (INDENTED, "if x:\n    x\n    -x\nx", "x\n-x\nx"),
    ] {
        let grammar = grammar(grammar_text);
        let (mut mutator, input) =
            (TextMutator::new(&decoder(&grammar)), format!("{program}\n@ end"));
        let mutate = |seed| {
            let mut data = [input.as_bytes(), &[0; 500]].concat();
            let size = mutator.mutate(&mut data, input.len(), 500, seed);
            String::from_utf8_lossy(&data[..size]).into_owned()
        };
        let mutants: BTreeSet<String> = (0..5000).map(mutate).collect();
        assert!(mutants.contains(&format!("{mutant}\n@ end")), "{mutant}");
        let programs = mutants.iter().filter_map(|it| it.strip_suffix("\n@ end"));
        assert!(programs.filter(|it| Parser::new(&grammar).parse(it).is_ok()).count() > 100);
    }
}
