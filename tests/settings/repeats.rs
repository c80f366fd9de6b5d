use std::collections::HashSet;

use exprsmith::{Defined, Error, Expr, Generator, Grammar, Options, Profile};

use crate::{BYTES, draw, grammar};

const WIDE: &str = "[operators]\nf = 2\ng = 2\nh = 1\nn = { range = [0, 999999], boundaries = 0 }";

/// How many have two equal subtrees that are no leaves.
fn with_a_repeat(exprs: &[Expr]) -> usize {
    let has_repeat = |expr: &&Expr| {
        let mut seen = HashSet::new();
        expr.subtrees().filter(|it| it.size() > 2).any(|it| !seen.insert(it.to_string()))
    };
    exprs.iter().filter(has_repeat).count()
}

#[test]
fn the_rate_sets_how_often_subtrees_repeat_and_the_size_stays() {
    let counts = [0.0, 0.2, 0.9].map(|rate| {
        let exprs = draw(&grammar(WIDE), &Options::new().size(31).repeats(rate), 500);
        assert!(exprs.iter().all(|expr| expr.size() == 31 && expr.root().size() == 31));
        with_a_repeat(&exprs)
    });
    assert!(counts[0] == 0 && counts[1] > 50 && counts[2] > 2 * counts[1], "{counts:?}");
}

#[test]
fn constants_get_relatives() {
    let exprs = draw(&grammar(WIDE), &Options::new().size(3).weight("h", 0.0).repeats(1.0), 300);
    let pairs = exprs.iter().map(|expr| Vec::from_iter(expr.nodes().filter_map(|it| it.integer())));
    let gaps: HashSet<i128> = pairs.map(|pair| pair[0] - pair[1]).collect();
    assert!([-1, 0, 1].iter().all(|it| gaps.contains(it)));
}

#[test]
fn copies_survive_relabelling() {
    let [free, defined] = [Defined::Unchecked, Defined::Everywhere].map(|it| {
        with_a_repeat(&draw(
            &grammar(BYTES),
            &Options::new().size(31).repeats(0.6).defined(it),
            500,
        ))
    });
    assert!(defined * 10 > free * 9, "{defined} beside {free}");
}

#[test]
fn a_profile_a_depth_bound_and_the_sorts_still_hold() {
    let profile = Profile::from_degrees(&[2, 2, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0, 0]).unwrap();
    for expr in draw(&grammar(WIDE), &Options::new().profile(profile).repeats(1.0), 500) {
        assert_eq!(expr.nodes().filter(|node| node.operator().arity() == 1).count(), 4);
    }
    for expr in draw(&grammar(WIDE), &Options::new().size(20).max_depth(6).repeats(1.0), 500) {
        assert!(expr.depth() <= 6);
    }
    // The builder checks every operand's sort.
    let c = Grammar::bundled("c").unwrap();
    for expr in draw(&c, &Options::new().repeats(1.0), 500) {
        let mut builder = exprsmith::ExprBuilder::new(&c);
        for node in expr.nodes() {
            let name = node.operator().name();
            match node.literal() {
                Some(text) if builder.literal(name, &text).is_ok() => {}
                Some(_) => _ = builder.literal(name, node.integer().unwrap()).unwrap(),
                None => _ = builder.operator(name).unwrap(),
            }
        }
        assert!(builder.finish().unwrap() == expr && expr.is_defined(Defined::Everywhere));
    }
}

#[test]
fn a_rate_is_a_share() {
    for rate in [-0.1, 1.5, f64::NAN] {
        let error = Generator::new(&grammar(WIDE), &Options::new().repeats(rate)).unwrap_err();
        assert_eq!(error, Error::InvalidRate("repeats"));
    }
}
