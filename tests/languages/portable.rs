//! A program runs unchanged on other implementations, and prints what the reference prints.
//!
//! These have bugs of their own, so most lines must agree, and not all.

use exprsmith::{Options, Parens};

use crate::sample::draw;
use crate::tool::{self, Tool};

fn assert_mostly_agree(language: &str, reference: Tool, other: Tool) {
    let exprs = draw(language, &Options::new().sizes(1..=7).seed(7), 300);
    let [expected, found] = [reference, other].map(|tool| tool.run(&exprs, Parens::Minimal).lines);
    let same = expected.iter().zip(&found).filter(|(left, right)| left == right).count();
    assert!(3 * same >= 2 * exprs.len(), "`{}` agrees on only {same} lines", other.0);
}

#[test]
#[ignore = "needs node, mujs and duktape"]
fn javascript_and_regex() {
    for language in ["javascript", "regex"] {
        assert_mostly_agree(language, tool::NODE, tool::MUJS);
        assert_mostly_agree(language, tool::NODE, tool::DUKTAPE);
    }
}

#[test]
#[ignore = "needs bash, dash and busybox"]
fn shell() {
    assert_mostly_agree("shell", tool::BASH, tool::DASH);
    assert_mostly_agree("shell", tool::BASH, tool::BUSYBOX);
}

#[test]
#[ignore = "needs clang and tcc"]
fn c() {
    assert_mostly_agree("c", tool::CLANG, tool::TCC);
}
