//! The sweep of the smallest cases.

use std::collections::BTreeSet;

use exprsmith::{Defined, Error, Expr, Generator, Grammar, Options};

use crate::{draw, grammar};

/// Its random trees have only `+` and `x`.
const SMALL: &str = "
    size = [1, 5]
    [operators]
    '+' = 2
    '/' = { arity = 2, weight = 1e-30 }
    x = 0
    n = { range = [-5, 9], weight = 1e-30 }
    same = { values = ['1', '77'], weight = 1e-30 }";

const FIRST_ROUND: [i32; 8] = [0, 1, -1, 2, -2, -5, 9, 77];
const SECOND_ROUND: [i32; 7] = [3, -3, 4, -4, 5, 7, 8];

fn on_each_side(constants: &[i32]) -> BTreeSet<String> {
    let cases = |(op, n)| [format!("v {op} {n}"), format!("{n} {op} v")];
    constants.iter().flat_map(|n| [("+", n), ("/", n)]).flat_map(cases).collect()
}

#[test]
fn each_case_comes_once_and_in_its_round() {
    let small = grammar(&SMALL.replace("x = 0", "x = { values = ['v'], input = true }"));
    for seed in 0..5 {
        let all = draw(&small, &Options::new().sweep(0.5).seed(seed), 400);
        let cases = Vec::from_iter(all.iter().skip(1).step_by(2));
        let texts = |cases: &[&Expr]| {
            BTreeSet::from_iter(cases.iter().map(|it| it.to_string().replace(['(', ')'], "")))
        };
        assert_eq!(texts(&cases[..32]), on_each_side(&FIRST_ROUND));
        assert_eq!(texts(&cases[32..60]), on_each_side(&SECOND_ROUND));
        let operators = |expr: &&Expr| {
            let nodes = (0..).zip(expr.nodes()).filter(|it| it.1.operator().arity() > 0);
            Vec::from_iter(nodes.map(|(at, node)| (at, node.operator().name().to_owned())))
        };
        let pairs = BTreeSet::from_iter(cases[60..68].iter().map(operators));
        assert!(pairs.len() == 8 && pairs.iter().all(|it| it.len() == 2), "{pairs:?}");
        assert!(cases[68..].iter().all(|it| !it.to_string().contains('/')));
    }
}

#[test]
fn the_other_indices_keep_their_expressions_and_the_seed_decides_the_order() {
    let small = grammar(SMALL);
    let [plain, swept] = [0.0, 0.25].map(|it| draw(&small, &Options::new().sweep(it), 100));
    assert!((0..100).filter(|index| index % 4 != 3).all(|index| plain[index] == swept[index]));
    let first = |seed| draw(&small, &Options::new().sweep(1.0).seed(seed), 1)[0].to_string();
    assert!(BTreeSet::from_iter((0..20).map(first)).len() > 8);
    let mut shard = Generator::new(&small, &Options::new().sweep(0.25)).unwrap();
    assert_eq!(shard.get(99).unwrap(), &swept[99]);
}

#[test]
fn a_hunt_soon_divides_a_variable_by_the_least_integer() {
    let exprs = draw(&Grammar::bundled("wat-opt").unwrap(), &Options::new(), 14_000);
    assert!(exprs.iter().all(|it| it.is_defined(Defined::Everywhere)));
    let texts = Vec::from_iter(exprs.iter().map(Expr::to_string));
    for (sort, least) in [("i32", i32::MIN.into()), ("i64", i64::MIN)] {
        let case = |x| format!("({sort}.div_s (local.get ${x}_{sort}) ({sort}.const {least}))");
        assert!(["a", "b", "c"].map(case).iter().any(|it| texts.contains(it)), "{sort}");
    }
}

#[test]
fn a_sort_that_is_no_root_is_swept_below_one() {
    let options = Options::new().sweep(1.0).sort("i32");
    let exprs = draw(&Grammar::bundled("wat-opt").unwrap(), &options, 4000);
    assert!(exprs.iter().all(|it| it.sort() == "i32"));
    let has =
        |it: &Expr| it.size() <= 5 && it.to_string().contains("(f64.div (f64.const nan) (local");
    assert!(exprs.iter().any(has));
}

#[test]
fn programs_are_not_swept() {
    let refused = Generator::new(&Grammar::bundled("c-prog").unwrap(), &Options::new().sweep(0.5));
    assert_eq!(refused.unwrap_err(), Error::SweepOfPrograms);
}
