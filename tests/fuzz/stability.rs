//! A corpus keeps its meaning.

use std::collections::HashSet;

use exprsmith::fuzz::{Encoder, Limits};
use exprsmith::{AllTrees, Grammar, Options};

use crate::support::{Noise, decoder, samples, words};

const BEFORE: &str = "[operators]
    add = { arity = 2, over = ['int'] }
    max = { arity = 3, result = 'int' }
    neg = { arity = 1, result = 'int' }
    name = { values = ['x', 'y'], result = 'int' }
    number = { range = [0, 300], result = 'int' }";

/// More entries, rows, arities, strings, integers and sorts; other weights and symbols.
const AFTER: &str = "[operators]
    abs = { arity = 1, result = 'int' }
    add = { arity = 2, over = ['float', 'int'], symbol = '+', precedence = 1 }
    float = { args = ['int'], result = 'float' }
    max = { arity = [2, 3, 4], result = 'int', weight = 0.1 }
    name = { values = ['w', 'y', 'z', 'x'], result = 'int' }
    neg = { arity = 1, result = 'int', weight = 9 }
    number = { range = [-1000, 1000], result = 'int' }";

#[test]
fn encoded_inputs_outlive_a_larger_grammar_and_looser_limits() {
    let before = Grammar::parse(BEFORE).unwrap();
    let after = decoder(AFTER, &Limits::new().max_size(5000).weight("number", 3.0));
    let encoder = Encoder::new(&before);
    for expr in samples(&before, &Options::new().sizes(1..=40).max_depth(8), 500) {
        let bytes = encoder.encode(&expr);
        let read = after.decode(&bytes);
        assert_eq!(words(&read), words(&expr));
        assert_eq!(encoder.encode(&read), bytes);
    }
}

#[test]
fn an_operator_that_is_turned_off_gives_way_to_one_of_its_arity() {
    let grammar = Grammar::parse(AFTER).unwrap();
    let without_neg = decoder(AFTER, &Limits::new().sort("int").weight("neg", 0.0));
    for expr in samples(&grammar, &Options::new().sort("int"), 200) {
        let read = without_neg.decode(&Encoder::new(&grammar).encode(&expr));
        assert_eq!(read.to_string(), expr.to_string().replace("neg", "abs"));
    }
}

#[test]
fn raw_bytes_change_meaning_only_where_they_go_to_the_new_operator() {
    let old = "[operators]\na = 2\nb = 2\nc = 2\nd = 2\nx = 0\ny = 0";
    let before = decoder(old, &Limits::new());
    let after = decoder(&format!("{old}\nbb = 2"), &Limits::new().weight("a", 7.0));
    let (mut noise, mut binary, mut moved) = (Noise::new(), 0, 0);
    for bytes in (0..2000).map(|_| noise.bytes(60)) {
        let (was, is) = (words(&before.decode(&bytes)), words(&after.decode(&bytes)));
        assert_eq!(was.len(), is.len());
        assert!(was.iter().zip(&is).all(|(was, is)| was == is || is == "bb/2"));
        binary += is.iter().filter(|word| word.ends_with("/2")).count();
        moved += is.iter().filter(|word| *word == "bb/2").count();
    }
    assert!((binary / 7..binary / 4).contains(&moved), "{moved} of {binary} is not about a fifth");
}

#[test]
fn operators_whose_hashes_collide_stay_apart() {
    let bytes = |names: &[&str]| -> Vec<Vec<u8>> {
        let entries: String = names.iter().map(|name| format!("{name} = 0\n")).collect();
        let text = format!("[operators]\n{entries}");
        let (grammar, decoder) = (Grammar::parse(&text).unwrap(), decoder(&text, &Limits::new()));
        let leaves = AllTrees::new(&grammar, &Options::new().size(1)).unwrap();
        let encoded = leaves.map(|leaf| (Encoder::new(&grammar).encode(&leaf), leaf));
        encoded
            .inspect(|(bytes, leaf)| assert_eq!(&decoder.decode(bytes), leaf))
            .map(|it| it.0)
            .collect()
    };
    let [one, other] = ["x5961", "x8351"];
    assert_eq!(bytes(&[one]), bytes(&[other]), "alone, the two have one tag");
    let together = bytes(&[one, other]);
    assert!(together[0] == bytes(&[one])[0] && together[1] != together[0]);
}

#[test]
fn each_of_many_equal_strings_has_its_own_bytes() {
    let text = format!("[operators]\nword = {{ values = [{}] }}", "'a',".repeat(50_000));
    let (grammar, decoder) = (Grammar::parse(&text).unwrap(), decoder(&text, &Limits::new()));
    let leaves = samples(&grammar, &Options::new(), 1000);
    let encoder = Encoder::new(&grammar);
    assert!(leaves.iter().map(|leaf| encoder.encode(leaf)).collect::<HashSet<_>>().len() > 900);
    assert!(leaves.iter().all(|leaf| decoder.decode(&encoder.encode(leaf)) == *leaf));
}
