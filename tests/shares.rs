//! Rare entries, and weights for asked shares. Shares are counted here, on samples of another seed.

use exprsmith::{Error, Generator, Grammar, Options, Rarity, Steering, Survey};

/// `mix` has the weight of C's `+`, and yet shows in about one expression in 24,000.
const BYTES: &str = "extends = 'c'
    start = ['i32', 'u32', 'i64', 'u64']
    sorts.byte = 'u8'
    [operators]
    mix = { arity = 2, result = 'byte', eval = 'xor' }
    widen = { args = ['byte'], result = 'i32', eval = 'cast' }
    octet = { range = [0, 255], result = 'byte' }";

fn grammar(text: &str) -> Grammar {
    Grammar::bundled(text).or_else(|_| Grammar::parse(text)).unwrap()
}

/// The share of the nodes that `name` has, and the share of the expressions that it is in.
fn measure(grammar: &Grammar, options: &Options, name: &str) -> (f64, f64) {
    let mut generator = Generator::new(grammar, &options.clone().seed(99)).unwrap();
    let (mut nodes, mut own, mut expressions, mut holders) = (0, 0, 0, 0);
    while nodes < 500_000 {
        // Far apart, so that a swarm shows many subsets.
        let expr = generator.get(expressions * 16).unwrap();
        let operators = expr.nodes().map(|node| node.operator());
        let found = operators.filter(|op| op.entry() == name || op.name() == name).count();
        (nodes, own) = (nodes + expr.size(), own + found);
        (expressions, holders) = (expressions + 1, holders + found.min(1));
    }
    (own as f64 / nodes as f64, holders as f64 / expressions as f64)
}

/// Returns the names that got weights.
#[track_caller]
fn assert_steers(text: &str, options: Options, shares: &[(&str, f64)]) -> Vec<String> {
    let grammar = grammar(text);
    let steering = Steering::new(&grammar, &options, shares).unwrap();
    let pasted =
        steering.weights().fold(options.clone(), |it, (name, weight)| it.weight(name, weight));
    for &(name, asked) in shares {
        let is_near = |options| (measure(&grammar, options, name).0 / asked - 1.0).abs() < 0.1;
        assert!(is_near(&pasted), "{steering:?}: {:?}", measure(&grammar, &pasted, name));
        assert!(!is_near(&options), "`{name}` had its share from the start");
    }
    steering.weights().map(|(name, _)| name.to_owned()).collect()
}

#[test]
fn shares_are_raised_and_lowered_in_one_sort() {
    assert_steers("arithmetic", Options::new(), &[("neg", 0.5)]);
    assert_steers("arithmetic", Options::new().size(100_000), &[("+", 0.3), ("x", 0.01)]);
    assert_steers("arithmetic", Options::new().weight("*", 0.0).max_depth(4), &[("*", 0.2)]);
    assert_steers("arithmetic", Options::new().swarm(true), &[("/", 0.03)]);
}

#[test]
fn a_share_holds_after_relabelling() {
    assert_eq!(assert_steers("c", Options::new(), &[("&&", 0.05)]), ["&&"]);
}

#[test]
fn rows_that_the_options_set_apart_stay_apart() {
    let text = "[operators]\nf = [1, 2, 3]\ng = 2\nx = 0";
    let names = assert_steers(text, Options::new().weight("f/3", 0.0), &[("f", 0.1)]);
    assert_eq!(names, ["f/1", "f/2"]);
    assert_eq!(assert_steers(text, Options::new(), &[("f/3", 0.2)]), ["f/3"]);
}

#[test]
fn the_way_into_a_scarce_sort_rises_too_and_spreads_the_entry() {
    let (grammar, options) = (grammar(BYTES), Options::new().size(61));
    assert_eq!(assert_steers(BYTES, options.clone(), &[("mix", 0.05)]), ["mix", "widen"]);

    let helped = Steering::new(&grammar, &options, &[("mix", 0.05)]).unwrap();
    let (share_alone, spread_alone) = measure(&grammar, &options.weight("mix", 218.0), "mix");
    let (_, spread) = measure(&grammar, helped.options(), "mix");
    assert!(
        share_alone > 0.05 && spread > 1.5 * spread_alone,
        "{share_alone} {spread_alone} {spread}"
    );
}

#[test]
fn a_share_that_jumps_with_the_weight_is_still_found() {
    // A tree is all `a` or all `b`, so the odds of `b` go as the weight of `g` to the 50th power.
    let text = "[operators]
        f = { arity = 2, result = 'a' }
        x = { result = 'a' }
        g = { arity = 2, result = 'b', weight = 0.01 }
        y = { result = 'b' }";
    assert_steers(text, Options::new().size(101), &[("g", 0.2)]);
}

#[test]
fn an_entry_that_fits_only_in_large_trees_is_steered() {
    let text = "[operators]\nf = 2\ng = 1\nx = 0\nwide = 250";
    assert_steers(text, Options::new().size(1000), &[("wide", 0.002)]);
}

fn refusal(text: &str, options: Options, shares: &[(&str, f64)]) -> Error {
    Steering::new(&grammar(text), &options, shares).unwrap_err()
}

#[test]
fn a_share_out_of_reach_is_refused_with_the_nearest() {
    // Of 9 nodes, 4 at most are binary, and 1 at least is a leaf.
    let text = "[operators]\nf = 2\ng = 1\nx = 0\nwide = 9";
    for (name, asked, bound, words) in [
        ("f", 0.5, 4.0 / 9.0, "the most"),
        ("x", 0.05, 1.0 / 9.0, "the least"),
        ("wide", 0.05, 0.0, "in no expression"),
    ] {
        let error = refusal(text, Options::new().size(9), &[(name, asked)]);
        let Error::UnreachableShare { nearest, .. } = error else { panic!("{error}") };
        assert!((nearest - bound).abs() < 0.005 && error.to_string().contains(words), "{error}");
    }
    let both = refusal(text, Options::new().size(9), &[("f", 0.4), ("g", 0.4)]);
    assert!(matches!(both, Error::UnreachableShare { .. }), "{both}");
}

#[test]
fn weights_that_leave_nothing_defined_are_named_as_the_obstacle() {
    let text = "defined = true
        sorts.int = 'i8'
        operators = { '+' = { arity = 2, eval = 'add' }, '~' = { arity = 1, eval = 'not' }, 100 = 0 }";
    let error = refusal(text, Options::new().size(15).weight("+", 0.01), &[("+", 0.46)]);
    assert!(error.to_string().contains("found no defined expression"), "{error}");
}

#[test]
fn a_share_that_makes_no_sense_is_refused() {
    let refused = |shares: &[(&str, f64)]| refusal("arithmetic", Options::new(), shares);
    for share in [0.0, -0.1, 1e-9, 1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(refused(&[("x", share)]), Error::InvalidShare { .. }));
    }
    assert!(matches!(refused(&[("x", 0.6), ("y", 0.6)]), Error::InvalidShare { .. }));
    assert!(matches!(refused(&[("x", 0.1), ("x", 0.2)]), Error::RepeatedShare { .. }));
    assert!(refused(&[("nge", 0.1)]).to_string().contains("no entry"));
}

fn cause(text: &str, options: Options, name: &str) -> Option<Rarity> {
    let survey = Survey::new(&grammar(text), &options, 0).unwrap();
    survey.rare_entries().find(|it| it.name() == name).map(|it| it.cause().clone())
}

#[test]
fn a_scarce_sort_is_named_even_at_twenty_times_the_weight() {
    for weight in [1.0, 20.0] {
        let found = cause(BYTES, Options::new().weight("mix", weight), "mix");
        let Some(Rarity::ScarceSort { sort, ways_in, weight: own, rival_weight, .. }) = found
        else {
            panic!("{found:?}")
        };
        assert_eq!((&*sort, ways_in, own), ("byte", vec!["widen".to_owned()], weight + 1.0));
        assert!(rival_weight > own);
    }
}

#[test]
fn each_other_cause_is_told_from_the_rest() {
    let text = "[operators]\nf = 2\ng = 1\nx = 0\nwide = 20";
    let of = |options: Options, name| cause(text, options, name);
    assert_eq!(of(Options::new().size(20), "wide"), Some(Rarity::NoRoom));
    assert!(matches!(of(Options::new(), "wide"), Some(Rarity::ManyOperands { arity: 20, .. })));
    let light = of(Options::new().size(15).weight("g", 1e-9), "g");
    assert!(matches!(light, Some(Rarity::Outweighed { weight: 1e-9, .. })));
    assert_eq!(of(Options::new().weight("g", 0.0), "g"), None);
    assert_eq!(of(Options::new(), "g"), None);
    assert_eq!(cause(BYTES, Options::new().sort("byte"), "widen"), Some(Rarity::Unreachable));

    let zeros = "defined = true
        sorts.int = 'i8'
        operators = { '+' = { arity = 2, eval = 'add' }, '/' = { arity = 2, eval = 'div' }, 0 = 0 }";
    assert!(matches!(cause(zeros, Options::new(), "/"), Some(Rarity::Relabelled { .. })));
}
