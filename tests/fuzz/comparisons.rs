//! What both mutators take from libFuzzer's own. That is a closure here, and real in `.ci/fuzz`.

use exprsmith::Parser;
use exprsmith::fuzz::{Encoder, Limits, Mutator, TextMutator};

use crate::support::{decoder, in_buffer};

/// Gives `operand` for an empty input, and otherwise adds a `%`.
fn builtin(operand: &[u8]) -> impl FnMut(&mut [u8], usize, usize) -> usize {
    move |data, size, max_size| {
        assert!(max_size > 0 && size.max(max_size) <= data.len());
        let added = if size == 0 { operand } else { b"%" };
        let Some(room) = data[..max_size].get_mut(size..size + added.len()) else { return 0 };
        room.copy_from_slice(added);
        size + added.len()
    }
}

/// Mutants of `f(1, 2)` from the tree mutator, and from the text mutator.
fn mutants(range: &str, operand: &[u8]) -> [Vec<String>; 2] {
    let grammar = format!("[operators]\nf = 2\nn = {{ range = {range} }}");
    let (decoder, text) = (decoder(&grammar, &Limits::new()), "f(1, 2)");
    let expr = Parser::new(decoder.grammar()).parse(text).unwrap();
    let bytes = Encoder::new(decoder.grammar()).encode(&expr);
    let (mut of_trees, mut of_texts) = (Mutator::new(&decoder), TextMutator::new(&decoder));
    let trees = (0..400).map(|seed| {
        let mutate =
            |data: &mut _| of_trees.mutate_with(data, bytes.len(), 99, seed, builtin(operand));
        decoder.decode(&in_buffer(&bytes, 99, mutate)).to_string()
    });
    let texts = (0..400).map(|seed| {
        let mutate =
            |data: &mut _| of_texts.mutate_with(data, text.len(), 99, seed, builtin(operand));
        String::from_utf8_lossy(&in_buffer(text.as_bytes(), 99, mutate)).into_owned()
    });
    [trees.collect(), texts.collect()]
}

#[test]
fn a_range_takes_a_compared_integer_of_any_width_and_sign() {
    for (range, operand, literal) in [
        ("[0, 4294967295]", &0xdead_beef_u32.to_le_bytes()[..], "3735928559"),
        ("[-2147483648, 2147483647]", &(-559_038_737_i32).to_le_bytes(), "-559038737"),
        ("[0, 2147483647]", &(-559_038_737_i32).to_le_bytes(), "559038737"),
        ("[0, 9223372036854775807]", &123_456_789_012_345_u64.to_le_bytes(), "123456789012345"),
        ("[0, 4294967295]", &54_321_u16.to_le_bytes(), "54321"),
    ] {
        for mutants in mutants(range, operand) {
            assert!(mutants.contains(&format!("f(1, {literal})")), "no {literal} in {range}");
        }
    }
}

#[test]
fn an_integer_outside_the_range_is_left_out() {
    for mutants in mutants("[0, 1000]", &1001_u32.to_le_bytes()) {
        assert!(!mutants.iter().any(|it| it.contains("1001")));
    }
}

#[test]
fn text_takes_compared_words_and_libfuzzer_s_own_mutations() {
    let [trees, texts] = mutants("[0, 9]", b"keyword");
    assert!(texts.contains(&"keyword(1, 2)".to_owned()) && texts.contains(&"f(1, 2)%".to_owned()));
    assert!(!trees.iter().any(|it| it.contains("keyword") || it.contains('%')));
}

#[test]
fn a_mutant_that_comes_straight_back_is_mostly_not_built_on() {
    let mut mutator = TextMutator::new(&decoder("[operators]\nf = 2\nx = 0", &Limits::new()));
    let (mut spoiled, mut built_on) = (0, 0);
    for seed in 0..1000 {
        let mut data = [0; 99];
        data[..7].copy_from_slice(b"f(x, x)");
        let size = mutator.mutate_with(&mut data, 7, 99, 2 * seed, builtin(b""));
        if data[..size].contains(&b'%') {
            let size = mutator.mutate_with(&mut data, size, 99, 2 * seed + 1, |_, _, _| 0);
            spoiled += 1;
            built_on += usize::from(data[..size].contains(&b'%'));
        }
    }
    assert!(spoiled > 50 && (1..spoiled / 3).contains(&built_on), "{built_on} of {spoiled}");
}
