use std::fmt::Debug;

use exprsmith::{Expr, ExprStrategy, Grammar, Options};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestError, TestRng, TestRunner};

fn exprs() -> ExprStrategy {
    let grammar = Grammar::parse("[operators]\n'+' = 2\n'*' = 2\nn = { range = [0, 999] }");
    ExprStrategy::new(&grammar.unwrap(), &Options::new().size(101)).unwrap()
}

/// The case that proptest reports, within `steps` of shrinking.
fn minimal<T: Debug>(cases: impl Strategy<Value = T>, steps: u32, fails: impl Fn(&T) -> bool) -> T {
    let config =
        ProptestConfig { max_shrink_iters: steps, failure_persistence: None, ..Default::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&cases, |case| {
        prop_assert!(!fails(&case));
        Ok(())
    });
    match outcome {
        Err(TestError::Fail(_, case)) => case,
        other => panic!("{other:?}"),
    }
}

fn has_large_product(expr: &Expr) -> bool {
    let is_large = |child: exprsmith::Subtree<'_>| child.node().integer() >= Some(500);
    expr.subtrees().any(|it| it.node().operator().name() == "*" && it.children().any(is_large))
}

#[test]
fn a_failure_shrinks_to_the_smallest_tree() {
    let text = minimal(exprs(), 1024, has_large_product).to_string();
    assert!(text == "0 * 500" || text == "500 * 0", "{text}");
}

#[test]
fn shrinking_that_is_cut_short_still_reports_a_failure() {
    for steps in 1..30 {
        assert!(has_large_product(&minimal(exprs(), steps, has_large_product)));
    }
}

#[test]
fn it_shrinks_inside_other_strategies() {
    let sums = exprs().prop_filter("a sum", |expr| expr.to_string().contains('+'));
    let (product, sum) =
        minimal((exprs().boxed(), sums), 4096, |(first, _)| has_large_product(first));
    assert_eq!((product.size(), &*sum.to_string()), (3, "0 + 0"));
}

#[test]
fn every_candidate_of_a_defined_grammar_has_a_value() {
    let cases = ExprStrategy::new(&Grammar::bundled("c").unwrap(), &Options::new().size(41));
    // `minimal` would take a panic for one more failure, so the values are counted.
    let without_value = std::cell::Cell::new(0);
    let small = minimal(cases.unwrap(), 1024, |expr| {
        without_value.set(without_value.get() + u32::from(expr.value().is_none()));
        expr.to_string().contains(" / ")
    });
    assert_eq!((small.size(), without_value.get()), (3, 0));
}

#[test]
fn nothing_defined_is_an_error_of_the_strategy() {
    let cases =
        ExprStrategy::new(&Grammar::parse(crate::ONLY_ZERO).unwrap(), &Options::new().size(3));
    let reason = cases.unwrap().new_tree(&mut TestRunner::deterministic()).unwrap_err();
    assert!(reason.message().contains("no defined expression"));
}
