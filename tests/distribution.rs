//! Sampling, counting and enumeration against brute force and closed formulas.

#[path = "support/brute.rs"]
mod brute;

use std::collections::BTreeMap;

use brute::{Op, assert_follows, law, trees};
use exprsmith::{AllTrees, Expr, Generator, Grammar, Options, Profile, Renderer, count};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use statrs::function::factorial::ln_factorial;

const ANY_DEPTH: usize = usize::MAX;

const ONE_SORT: &[Op] =
    &[("x", "", 'e', 1.0), ("y", "", 'e', 1.0), ("u", "e", 'e', 1.0), ("b", "ee", 'e', 1.0)];
const WEIGHTED: &[Op] =
    &[("x", "", 'e', 0.3), ("u", "e", 'e', 2.0), ("b", "ee", 'e', 1.0), ("t", "eee", 'e', 7.0)];
const ONE_WAY: &[Op] = &[
    ("n", "", 'i', 1.0),
    ("neg", "i", 'i', 1.0),
    ("add", "ii", 'i', 1.0),
    ("less", "ii", 'b', 1.0),
    ("not", "b", 'b', 1.0),
    ("and", "bb", 'b', 1.0),
];
const MUTUAL: &[Op] = &[
    ("n", "", 'i', 2.0),
    ("p", "", 'b', 1.0),
    ("add", "ii", 'i', 0.5),
    ("if", "bii", 'i', 3.0),
    ("unless", "iib", 'i', 1.0),
    ("scale", "ib", 'i', 1.0),
    ("zero", "i", 'b', 1.5),
    ("guard", "bi", 'b', 1.0),
];

fn grammar(ops: &[Op], start: &str) -> Grammar {
    Grammar::parse(&brute::toml(ops, start)).unwrap()
}

fn of_arities(entries: &[(usize, f64)]) -> Grammar {
    let lines = entries
        .iter()
        .map(|(arity, weight)| format!("a{arity} = {{ arity = {arity}, weight = {weight:e} }}\n"));
    Grammar::parse(&format!("notation = 'degrees'\n[operators]\n{}", String::from_iter(lines)))
        .unwrap()
}

fn texts(grammar: &Grammar, options: &Options) -> impl FnMut(u64) -> String + use<> {
    let (mut generator, mut renderer) =
        (Generator::new(grammar, options).unwrap(), Renderer::new(grammar));
    move |index| renderer.render(generator.get(index).unwrap())
}

#[track_caller]
fn assert_exact(ops: &[Op], start: &str, size: usize, depth: usize) {
    let options = Options::new().size(size).max_depth(depth);
    assert_follows(&law(trees(ops, start, size, depth)), texts(&grammar(ops, start), &options));
}

fn with_arity(expr: &Expr, arity: usize) -> usize {
    expr.nodes().filter(|node| node.operator().arity() == arity).count()
}

#[test]
fn one_sort_is_exact() {
    assert_exact(ONE_SORT, "e", 7, ANY_DEPTH);
    assert_exact(WEIGHTED, "e", 8, ANY_DEPTH);
}

#[test]
fn sorts_are_exact() {
    assert_exact(ONE_WAY, "b", 8, ANY_DEPTH);
    assert_exact(MUTUAL, "i", 7, ANY_DEPTH);
    assert_exact(MUTUAL, "bi", 6, ANY_DEPTH);
}

#[test]
fn loose_and_tight_depth_bounds_are_exact() {
    assert_exact(ONE_SORT, "e", 7, 5);
    assert_exact(WEIGHTED, "e", 10, 3);
    assert_exact(&[("x", "", 'e', 1.0), ("u", "e", 'e', 20.0), ("b", "ee", 'e', 1.0)], "e", 11, 4);
}

#[test]
fn sorts_with_depth_bounds_are_exact() {
    assert_exact(MUTUAL, "i", 7, 4);
    assert_exact(MUTUAL, "bi", 10, 3);
    assert_exact(ONE_WAY, "b", 12, 4);
}

#[test]
fn a_range_is_uniform_over_its_possible_sizes() {
    let mut expected = BTreeMap::new();
    for size in 2..=7 {
        let of_size = law(trees(WEIGHTED, "e", size, 4));
        let total: f64 = of_size.values().sum();
        expected.extend(of_size.into_iter().map(|(tree, weight)| (tree, weight / total)));
    }
    assert_follows(
        &expected,
        texts(&grammar(WEIGHTED, "e"), &Options::new().sizes(2..=7).max_depth(4)),
    );

    let mut gapped =
        Generator::new(&of_arities(&[(0, 1.0), (3, 1.0), (5, 1.0)]), &Options::new().sizes(2..=12))
            .unwrap();
    let sizes = [4, 6, 7, 9, 10, 11, 12].map(|size| (size, 1.0)).into();
    assert_follows(&sizes, |index| gapped.get(index).unwrap().size());
}

#[test]
fn a_profile_is_exact_with_sorts_and_depth_too() {
    let profile = Profile::from_counts([(1, 2), (2, 1), (3, 1)]).unwrap();
    for (ops, start, depth) in [(WEIGHTED, "e", ANY_DEPTH), (WEIGHTED, "e", 3), (MUTUAL, "i", 4)] {
        let mut expected = law(trees(ops, start, profile.size(), depth));
        expected.retain(|polish, _| {
            let arity = |name: &str| ops.iter().find(|op| op.0 == name).unwrap().1.len();
            Profile::from_degrees(&polish.split(' ').map(arity).collect::<Vec<_>>()).unwrap()
                == profile
        });
        let (grammar, options) =
            (grammar(ops, start), Options::new().profile(profile.clone()).max_depth(depth));
        assert_eq!(count(&grammar, &options).unwrap().to_u128(), Some(expected.len() as u128));
        assert_eq!(AllTrees::new(&grammar, &options).unwrap().count(), expected.len());
        assert_follows(&expected, texts(&grammar, &options));
    }
}

#[test]
fn the_papers_example_has_thirty_equally_likely_trees() {
    let degrees = [0, 0, 0, 0, 1, 2, 3];
    let ops =
        [("0", "", 'e', 1.0), ("1", "e", 'e', 1.0), ("2", "ee", 'e', 1.0), ("3", "eee", 'e', 1.0)];
    let mut expected = law(trees(&ops, "e", 7, 7));
    expected.retain(|polish, _| ["1", "2", "3"].iter().all(|arity| polish.contains(arity)));
    assert_eq!(expected.len(), 30);

    let options = Options::new().profile(Profile::from_degrees(&degrees).unwrap());
    assert_follows(&expected, texts(&grammar(&ops, "e"), &options));
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    assert_follows(&expected, |_| {
        let tree = exprsmith::random_tree(&degrees, &mut rng).unwrap();
        tree.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
    });
}

#[test]
fn long_words_are_exact() {
    // The unary node is above the wide one, or above one of its 300 leaves.
    let grammar = of_arities(&[(0, 1.0), (1, 1.0), (300, 1.0)]);
    let profile = Profile::from_counts([(1, 1), (300, 1)]).unwrap();
    let mut generator = Generator::new(&grammar, &Options::new().profile(profile)).unwrap();
    assert_follows(&(0..=300).map(|place| (place, 1.0)).collect(), |index| {
        generator.get(index).unwrap().nodes().position(|node| node.operator().arity() == 1).unwrap()
    });
}

#[test]
fn large_profiles_follow_the_formula() {
    // Too many profiles to list; with a rare unary operator, rejection stalls at an even size too.
    for (size, unary) in [(700, 0.4), (800, 1e-12)] {
        let weights = [(0, 1.5), (1, unary), (2, 1.0), (4, 0.3)];
        let mut logs: Vec<(usize, f64)> = Vec::new();
        for (fours, twos) in
            (0..size / 4).flat_map(|fours| (0..size / 2).map(move |twos| (fours, twos)))
        {
            if let Some(ones) = (size - 1_usize).checked_sub(4 * fours + 2 * twos) {
                let counts = [size - ones - twos - fours, ones, twos, fours];
                let term = |(&count, weight): (&usize, &(usize, f64))| {
                    count as f64 * weight.1.ln() - ln_factorial(count as u64)
                };
                logs.push((fours, counts.iter().zip(&weights).map(term).sum()));
            }
        }
        let peak = logs.iter().map(|log| log.1).fold(f64::MIN, f64::max);
        let mut expected = BTreeMap::new();
        for (fours, log) in logs {
            *expected.entry(fours).or_insert(0.0) += (log - peak).exp();
        }
        let mut generator =
            Generator::new(&of_arities(&weights), &Options::new().size(size)).unwrap();
        assert_follows(&expected, |index| with_arity(generator.get(index).unwrap(), 4));
    }
}

#[test]
fn counts_and_enumerations_equal_brute_force() {
    for (ops, start) in [(ONE_SORT, "e"), (WEIGHTED, "e"), (ONE_WAY, "b"), (MUTUAL, "bi")] {
        let grammar = grammar(ops, start);
        for (size, depth) in
            (0..=8).flat_map(|size| [1, 2, 3, 4, 6, 7, ANY_DEPTH].map(|depth| (size, depth)))
        {
            let expected: Vec<String> = law(trees(ops, start, size, depth)).into_keys().collect();
            let options = Options::new().size(size).max_depth(depth);
            assert_eq!(count(&grammar, &options).unwrap().to_u128(), Some(expected.len() as u128));
            assert_eq!(Generator::new(&grammar, &options).is_err(), expected.is_empty());
            let all = AllTrees::new(&grammar, &options).into_iter().flatten();
            let mut all: Vec<String> = all.map(|tree| tree.to_string()).collect();
            all.sort();
            assert_eq!(all, expected);
        }
    }
}

#[test]
fn counts_are_the_known_numbers() {
    let at =
        |grammar: &Grammar, size| count(grammar, &Options::new().size(size)).unwrap().to_string();
    let (binary, motzkin) =
        (of_arities(&[(0, 1.0), (2, 1.0)]), of_arities(&[(0, 1.0), (1, 1.0), (2, 1.0)]));
    assert_eq!(
        [1, 2, 3, 5, 7, 9, 11, 41].map(|n| at(&binary, n)),
        ["1", "0", "1", "2", "5", "14", "42", "6564120420"]
    );
    assert_eq!(
        [1, 2, 3, 4, 5, 6, 7, 8].map(|n| at(&motzkin, n)),
        ["1", "1", "2", "4", "9", "21", "51", "127"]
    );
    let arithmetic = Grammar::bundled("arithmetic").unwrap();
    assert_eq!(
        [3, 7, 31].map(|n| at(&arithmetic, n)),
        ["150", "520566", "313674392232277631139467755446"]
    );
    assert_eq!(count(&motzkin, &Options::new().sizes(1..=8)).unwrap().to_string(), "216");

    // By the table: the bound takes away the chains alone.
    let bounded = count(&motzkin, &Options::new().size(70).max_depth(69)).unwrap();
    assert_eq!(bounded.to_u128().unwrap() + 1, at(&motzkin, 70).parse().unwrap());
}

#[test]
fn the_one_tree_that_fits_is_found() {
    let binary = of_arities(&[(0, 1.0), (2, 1.0)]);
    for (size, depth) in [(63, 6), (2047, 11)] {
        let options = Options::new().size(size).max_depth(depth);
        let mut generator = Generator::new(&binary, &options).unwrap();
        let tree = generator.get(0).unwrap();
        assert_eq!((tree.size(), tree.depth()), (size, depth));
    }
    assert_eq!(count(&binary, &Options::new().size(63).max_depth(6)).unwrap().to_u128(), Some(1));
}

/// Draws a tree, and checks that it is one and has the size.
fn drawn(entries: &[(usize, f64)], size: usize) -> Expr {
    let tree = Generator::new(&of_arities(entries), &Options::new().size(size))
        .unwrap()
        .get(0)
        .unwrap()
        .clone();
    let open = tree
        .nodes()
        .try_fold(1_usize, |open, node| Some(open.checked_sub(1)? + node.operator().arity()));
    assert_eq!((open, tree.size()), (Some(0), size));
    tree
}

#[test]
fn the_planner_meets_awkward_arities() {
    drawn(&[(0, 1.0)], 1);
    assert_eq!(drawn(&[(0, 1.0), (1, 1.0)], 100_000).depth(), 100_000);
    drawn(&(0..12).map(|arity| (arity, 1.0)).collect::<Vec<_>>(), 1_000_000);
    assert_eq!(with_arity(&drawn(&[(0, 1.0), (1000, 1.0)], 1_000_001), 1000), 1000);
    drawn(&[(0, 1.0), (1, 1.0), (2, 1.0), (1000, 1.0)], 1_000_000);
    assert_eq!(with_arity(&drawn(&[(0, 1.0), (999, 1.0), (1000, 1.0)], 9_994), 1000), 3);

    let sparse = [(0, 1.0), (4, 1.0), (6, 1.0)];
    for size in 1..=40 {
        if size % 2 == 1 && size != 3 {
            drawn(&sparse, size);
        } else {
            assert!(Generator::new(&of_arities(&sparse), &Options::new().size(size)).is_err());
        }
    }
    let wide = Generator::new(
        &of_arities(&[(0, 1.0), (1, 1.0), (2, 1.0)]),
        &Options::new().sizes(1..=100_000),
    );
    let mut wide = wide.unwrap();
    assert!(wide.sizes().eq(1..=100_000));
    assert!((0..20).any(|index| wide.get(index).unwrap().size() > 50_000));
}

#[test]
fn the_planner_meets_extreme_weights() {
    for size in [10, 10_000, 1_000_000] {
        assert_eq!(with_arity(&drawn(&[(0, 1.0), (1, 1e-12), (2, 1.0)], size), 1), 1);
        assert_eq!(with_arity(&drawn(&[(0, 1e-12), (1, 1e12), (2, 1e-12)], size), 1), size - 1);
        assert_eq!(with_arity(&drawn(&[(0, 1e12), (1, 1e-12), (2, 1e12)], size + 1), 1), 0);
        drawn(&[(0, 1e-100), (2, 1e100), (3, 1e-100), (7, 1.0)], size);
    }
    assert_eq!(with_arity(&drawn(&[(0, 1.0), (1, 1e-12), (1000, 1e12)], 10_500), 1), 499);
}

#[test]
fn literals_are_uniform_apart_from_their_boundaries() {
    let grammar =
        Grammar::parse("[operators]\nn = { range = [-3, 24], boundaries = 0.25 }").unwrap();
    let boundaries = [-3, -2, -1, 0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 23, 24];
    let share = |n: i32| 0.75 / 28.0 + if boundaries.contains(&n) { 0.25 / 17.0 } else { 0.0 };
    let expected = (-3..=24).map(|n| (n.to_string(), share(n))).collect();
    assert_follows(&expected, texts(&grammar, &Options::new()));
}

#[test]
fn a_swarm_block_leaves_entries_out_and_all_blocks_use_all() {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    let mut generator = Generator::new(&grammar, &Options::new().size(31).swarm(true)).unwrap();
    let mut entries = |indices: std::ops::Range<u64>| {
        let mut seen = std::collections::BTreeSet::new();
        for index in indices {
            seen.extend(
                generator
                    .get(index)
                    .unwrap()
                    .nodes()
                    .map(|node| node.operator().entry().to_owned()),
            );
        }
        seen.len()
    };
    assert!((0..10).all(|block| entries(block * 128..(block + 1) * 128) < 11));
    assert_eq!(entries(0..128 * 20), 11);
}

#[test]
fn a_swarm_block_does_not_depend_on_the_blocks_before() {
    // A rare arity that a size needs makes the planner fall back on its recurrence.
    for (seed, entries) in [
        (1, "b = 2\nc = 4\nt = { arity = 3, weight = 1e-9 }\nf = { arity = 5, weight = 1e-9 }"),
        (4, "u = { arity = 1, weight = 1e-12 }\nb = 2\nt = 3"),
    ] {
        let grammar = Grammar::parse(&format!("[operators]\nx = 0\ny = 0\nz = 0\n{entries}"));
        let options = Options::new().size(5000).seed(seed).swarm(true);
        let unused = Generator::new(&grammar.unwrap(), &options).unwrap();
        let mut used = unused.clone();
        for index in (0..32).map(|block| block * 128) {
            assert!(used.get(index).unwrap() == unused.clone().get(index).unwrap(), "{index}");
        }
    }
}
