//! The shrinker, through the library.

use std::collections::HashSet;

use exprsmith::{Defined, Expr, Generator, Grammar, Options, ShrinkError, Shrinker};

const PLAIN: &str = r#"
[operators]
"+" = { arity = 2, precedence = 1 }
"-" = { arity = 2, precedence = 1 }
"*" = { arity = 2, precedence = 2 }
neg = { arity = 1, symbol = "-", precedence = 3 }
max = [2, 3, 4]
x = 0
n = { range = [-100000, 100000], boundaries = 0 }
word = { values = ["alpha", "beta", "gamma", "pi"] }
"#;

const VALUED: &str = r#"
defined = true
sorts.int = "i16"
[operators]
"+" = { arity = 2, precedence = 1, eval = "add" }
"-" = { arity = 2, precedence = 1, eval = "sub" }
"/" = { arity = 2, precedence = 2, eval = "div" }
neg = { arity = 1, symbol = "-", precedence = 3, eval = "neg" }
n = { range = [0, 32767], boundaries = 0 }
"#;

const TYPED: &str = r#"
start = "bool"
[families]
pairs = [["int", "int", "int"], ["int", "long", "long"], ["long", "int", "long"], ["long", "long", "long"]]
[operators]
"+" = { args = ["T", "U"], result = "V", over = "pairs", precedence = 2 }
"<" = { args = ["T", "U"], result = "bool", over = "pairs", precedence = 1 }
widen = { args = ["int"], result = "long" }
count = { args = ["bool"], result = "int" }
i = { result = "int" }
big = { result = "long" }
"#;

fn uses(expr: &Expr, entry: &str) -> bool {
    expr.nodes().any(|node| node.operator().entry() == entry)
}

/// The first 20 expressions of which `wanted` holds, with a shrinker for them.
fn cases(text: &str, options: Options, wanted: impl Fn(&Expr) -> bool) -> (Shrinker, Vec<Expr>) {
    let grammar = Grammar::parse(text).unwrap();
    let mut generator = Generator::new(&grammar, &options).unwrap();
    let exprs = (0..10_000).map(|index| generator.get(index).unwrap().clone());
    let exprs: Vec<Expr> = exprs.filter(wanted).take(20).collect();
    assert_eq!(exprs.len(), 20);
    (Shrinker::new(&grammar, &options).unwrap(), exprs)
}

#[track_caller]
fn assert_shrinks_to(text: &str, options: Options, wanted: impl Fn(&Expr) -> bool, to: &str) {
    let (shrinker, exprs) = cases(text, options.sizes(30..=60), &wanted);
    for expr in exprs {
        assert_eq!(shrinker.shrink(&expr, &wanted).unwrap().to_string(), to, "from {expr}");
    }
}

#[test]
fn all_that_does_not_matter_goes() {
    assert_shrinks_to(PLAIN, Options::new(), |expr| uses(expr, "*"), "0 * 0");
}

#[test]
fn a_variadic_operator_loses_operands() {
    assert_shrinks_to(PLAIN, Options::new(), |expr| uses(expr, "max"), "max(0, 0)");
}

#[test]
fn an_operator_becomes_the_simplest_that_will_do() {
    assert_shrinks_to(PLAIN, Options::new(), |expr| expr.size() > 1, "-0");
}

#[test]
fn an_integer_falls_to_the_exact_threshold() {
    let is_large = |text: String| text.parse().is_ok_and(|number: i64| number >= 12_345);
    let wanted = |expr: &Expr| expr.nodes().filter_map(|node| node.literal()).any(is_large);
    assert_shrinks_to(PLAIN, Options::new(), wanted, "12345");
}

#[test]
fn a_listed_value_becomes_the_shortest() {
    assert_shrinks_to(PLAIN, Options::new(), |expr| uses(expr, "word"), "pi");
}

#[test]
fn equal_leaves_shrink_together() {
    let wanted = |expr: &Expr| {
        let text = expr.to_string();
        text.contains("x * x") || text.contains("0 * 0")
    };
    assert_shrinks_to(PLAIN, Options::new().weight("x", 9.0), wanted, "0 * 0");
}

#[test]
fn an_entry_that_is_turned_off_is_not_brought_in() {
    assert_shrinks_to(PLAIN, Options::new().weight("n", 0.0), |expr| uses(expr, "*"), "x * x");
}

#[test]
fn operators_change_row_to_take_simpler_operands() {
    assert_shrinks_to(TYPED, Options::new(), |_| true, "i < i");
    let (shrinker, exprs) = cases(TYPED, Options::new().sizes(30..=60), |expr| uses(expr, "+"));
    for expr in exprs {
        let small = shrinker.shrink(&expr, |expr| uses(expr, "+")).unwrap().to_string();
        assert!(small == "i + i < i" || small == "i < i + i", "{small}");
    }
}

#[test]
fn a_subtree_becomes_a_literal_of_its_value() {
    let (shrinker, exprs) = cases(VALUED, Options::new().size(41), |_| true);
    assert!(exprs.iter().any(|expr| expr.value().unwrap().to_i128() < 0));
    for expr in exprs {
        let small = shrinker.shrink(&expr, |other| other.value() == expr.value()).unwrap();
        assert_eq!(small.to_string(), expr.value().unwrap().to_string());
    }
}

#[test]
fn candidates_stay_defined_unless_asked_otherwise() {
    let wanted = |expr: &Expr| {
        assert!(expr.is_defined(Defined::Everywhere), "{expr}");
        uses(expr, "/")
    };
    assert_shrinks_to(VALUED, Options::new(), wanted, "0 / 1");
    let unchecked = Options::new().defined(Defined::Unchecked);
    assert_shrinks_to(VALUED, unchecked, |expr| uses(expr, "/"), "0 / 0");
}

#[test]
fn candidates_keep_the_root_sort_and_come_once() {
    let (shrinker, exprs) = cases(TYPED, Options::new().sizes(30..=60), |_| true);
    for expr in exprs {
        let mut seen = HashSet::new();
        let small = shrinker.shrink(&expr, |candidate| {
            assert_eq!(candidate.sort(), "bool");
            assert!(seen.insert(candidate.clone()), "{candidate} came twice");
            candidate.size() >= 12
        });
        assert!((12..=13).contains(&small.unwrap().size()));
    }
}

#[test]
fn batches_end_where_single_steps_do() {
    let wanted = |expr: &Expr| uses(expr, "*") && uses(expr, "word") && expr.depth() > 3;
    let (shrinker, exprs) = cases(PLAIN, Options::new().sizes(30..=60), wanted);
    for expr in exprs {
        let mut shrinking = shrinker.start(&expr).unwrap();
        while let Some(batch) = shrinking.candidates(37) {
            let first = batch.iter().position(wanted).unwrap_or(usize::MAX);
            shrinking.accept(first);
        }
        assert_eq!(shrinking.best(), &shrinker.shrink(&expr, wanted).unwrap());
    }
}

#[test]
fn fuel_bounds_the_calls() {
    let (shrinker, exprs) = cases(PLAIN, Options::new().size(99), |_| true);
    let mut calls = 0;
    let small = shrinker.fuel(10).shrink(&exprs[0], |expr| {
        calls += 1;
        expr == &exprs[0]
    });
    assert_eq!((small.as_ref(), calls), (Ok(&exprs[0]), 1 + 10));
}

#[test]
fn a_wrong_start_is_an_error() {
    let (shrinker, exprs) = cases(PLAIN, Options::new(), |_| true);
    let (_, others) = cases(TYPED, Options::new(), |_| true);
    assert_eq!(shrinker.shrink(&exprs[0], |_| false), Err(ShrinkError::NotInteresting));
    assert_eq!(shrinker.shrink(&others[0], |_| true), Err(ShrinkError::OtherGrammar));
}

#[test]
fn a_very_deep_chain_shrinks() {
    let grammar = Grammar::parse("[operators]\nf = 1\nx = 0").unwrap();
    let options = Options::new().size(300_000);
    let chain = Generator::new(&grammar, &options).unwrap().get(0).unwrap().clone();
    let shrinker = Shrinker::new(&grammar, &options).unwrap().fuel(500);
    assert_eq!(shrinker.shrink(&chain, |expr| expr.depth() >= 777).unwrap().size(), 777);
}

#[test]
fn a_chain_that_stays_long_takes_linear_work() {
    for operators in ["f = 1", "f = 1\ng = 1"] {
        let grammar = Grammar::parse(&format!("[operators]\n{operators}\nx = 0")).unwrap();
        let [short, long] = [1500, 6000].map(|size| {
            let options = Options::new().size(2 * size);
            let chain = Generator::new(&grammar, &options).unwrap().get(0).unwrap().clone();
            let shrinker = Shrinker::new(&grammar, &options).unwrap();
            let shrink = || {
                assert_eq!(shrinker.shrink(&chain, |it| it.size() >= size).unwrap().size(), size)
            };
            allocation_counter::measure(shrink).bytes_total
        });
        assert!(long < 8 * short, "{operators}: {short}, {long}");
    }
}
