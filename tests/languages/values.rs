//! The known value of an expression is the one that real implementations print.
//!
//! With `EXPRSMITH_FULL_SAMPLE` set, the samples are 50,000 expressions for C and 10,000 for the
//! other languages.

use exprsmith::{Defined, Expr, Options, Parens, Renderer};

use crate::sample::draw;
use crate::tool::{self, Tool};

const GCC_SANITIZED: Tool = Tool("gcc -w -fsanitize=undefined program.c && ./a.out");
const CLANG_SANITIZED: Tool = Tool("clang -w -fsanitize=undefined program.c && ./a.out");

/// Compilers take more than linear time over one long function.
const BATCH: usize = 100;

fn assert_known_values(tool: Tool, exprs: &[Expr]) {
    let mut renderer = Renderer::new(exprs[0].grammar());
    for batch in exprs.chunks(BATCH) {
        let output = tool.run(batch, Parens::Minimal);
        assert_eq!(output.stderr, "", "`{}` reports a fault", tool.0);
        for ((index, expr), line) in (0..).zip(batch).zip(output.lines) {
            assert_eq!(Some(line), renderer.expected_line(expr, index), "`{}`: {expr}", tool.0);
        }
    }
}

fn check(language: &str, tool: Tool, defined: Defined) {
    let count = match (std::env::var_os("EXPRSMITH_FULL_SAMPLE"), language) {
        (Some(_), "c") => 50_000,
        (Some(_), _) => 10_000,
        (None, "c") => 200,
        (None, _) => 500,
    };
    let options = Options::new().sizes(1..=300).defined(defined).seed(3);
    assert_known_values(tool, &draw(language, &options, count));
}

#[test]
#[ignore = "needs gcc"]
fn gcc_unoptimised() {
    check("c", Tool("gcc -w -O0 program.c && ./a.out"), Defined::Everywhere);
}

#[test]
#[ignore = "needs gcc"]
fn gcc_optimised() {
    check("c", Tool("gcc -w -O2 program.c && ./a.out"), Defined::Everywhere);
}

#[test]
#[ignore = "needs gcc"]
fn gcc_sanitized() {
    check("c", GCC_SANITIZED, Defined::Everywhere);
}

#[test]
#[ignore = "needs clang"]
fn clang_unoptimised() {
    check("c", tool::CLANG, Defined::Everywhere);
}

#[test]
#[ignore = "needs clang"]
fn clang_optimised() {
    check("c", Tool("clang -w -O2 program.c && ./a.out"), Defined::Everywhere);
}

#[test]
#[ignore = "needs clang and its sanitizer runtime"]
fn clang_sanitized() {
    check("c", CLANG_SANITIZED, Defined::Everywhere);
}

#[test]
#[ignore = "needs gcc"]
fn gcc_sanitized_with_undefined_operands_that_are_skipped() {
    let options = Options::new().sizes(1..=60).defined(Defined::WhereEvaluated).seed(4);
    let mut exprs = draw("c", &options, 5000);
    exprs.retain(|expr| !expr.is_defined(Defined::Everywhere));
    assert!(exprs.len() >= 50, "only {} have an undefined operand", exprs.len());
    // Clang 14 computes both arms of a `?:` if they are constants, and reports the skipped one.
    assert_known_values(GCC_SANITIZED, &exprs);
}

#[test]
#[ignore = "needs clang and its sanitizer runtime"]
fn the_sanitizer_reports_expressions_that_have_no_value() {
    let options = Options::new().size(15).defined(Defined::Unchecked).seed(5);
    // A division by zero would end the program.
    let options =
        ["/", "%", "/=", "%="].iter().fold(options, |options, &op| options.weight(op, 0.0));
    let mut exprs = draw("c", &options, 200);
    exprs.retain(|expr| expr.value().is_none());
    let reports = CLANG_SANITIZED.run(&exprs, Parens::Minimal).stderr;
    assert!(reports.matches("runtime error").count() >= exprs.len(), "{reports}");
}

#[test]
#[ignore = "needs clang and its sanitizer runtime"]
fn the_most_negative_c_constants_have_their_types() {
    let leaves = draw("c", &Options::new().size(1).seed(6), 20_000);
    let find = |text: &str| leaves.iter().find(|leaf| leaf.to_string() == text).unwrap().clone();
    let exprs = ["(-2147483647 - 1)", "-2147483648", "(-9223372036854775807 - 1)"].map(find);
    assert_known_values(CLANG_SANITIZED, &exprs);
}

#[test]
#[ignore = "needs rustc at run time"]
fn rustc_with_overflow_checks() {
    check("rust", tool::RUSTC, Defined::Everywhere);
}

#[test]
#[ignore = "needs bash"]
fn bash() {
    check("shell", tool::BASH, Defined::Everywhere);
}

#[test]
#[ignore = "needs dash"]
fn dash() {
    check("shell", tool::DASH, Defined::Everywhere);
}

#[test]
#[ignore = "needs wabt"]
fn wasm_interp() {
    check("wat", tool::WABT, Defined::WhereEvaluated);
}

#[test]
#[ignore = "needs z3"]
fn z3() {
    // Every term has a value, and relabelling would only make division by zero rarer.
    check("smtlib", tool::Z3, Defined::Unchecked);
}
