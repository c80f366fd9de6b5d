//! The grammars for minifiers, JITs, databases and solvers, on sound implementations.

use std::collections::BTreeSet;

use exprsmith::{Expr, Options, Parens, Renderer};

use crate::sample::{draw, with_every_operator};
use crate::tool::{self, DUCKDB, LUA_5_3, POSTGRES, Tool};

fn lines(tool: Tool, exprs: &[Expr], parens: Parens) -> Vec<String> {
    exprs.chunks(500).flat_map(|batch| tool.run(batch, parens).lines).collect()
}

/// The first tool must read full parentheses as it reads minimal ones, and the others must print
/// what it does. Returns its lines.
fn agreed_lines(exprs: &[Expr], first: Tool, others: &[Tool]) -> Vec<String> {
    let right = lines(first, exprs, Parens::Full);
    for &tool in [first].iter().chain(others) {
        for ((expr, right), line) in
            exprs.iter().zip(&right).zip(lines(tool, exprs, Parens::Minimal))
        {
            assert_eq!(&line, right, "`{}` on {expr}", tool.0);
        }
    }
    right
}

/// Every line passes its own check, and has no error but those of `errors`.
fn assert_ok(exprs: &[Expr], lines: &[String], errors: &[&str]) {
    for (expr, line) in exprs.iter().zip(lines) {
        let mut raised = line.split([' ', ';']).filter(|word| word.ends_with("Error"));
        assert!(line.starts_with("ok ") && raised.all(|it| errors.contains(&it)), "{expr}: {line}");
    }
    let distinct: BTreeSet<&String> = lines.iter().collect();
    assert!(5 * distinct.len() > lines.len(), "only {} lines differ", distinct.len());
}

/// At the default size. The larger an expression, the likelier it is to divide by zero somewhere.
fn assert_errors_are_rare(language: &str, tool: Tool) {
    let lines = lines(tool, &draw(language, &Options::new().seed(1), 1000), Parens::Minimal);
    let failed = lines.iter().filter(|line| line.contains("Error")).count();
    assert!((1..150).contains(&failed), "{failed} of 1000 lines have an error");
}

#[test]
#[ignore = "needs node"]
fn a_logged_bigint_does_not_reach_arithmetic_on_numbers() {
    let grammar = exprsmith::Grammar::bundled("javascript-opt").unwrap();
    let expr = exprsmith::Parser::new(&grammar).parse("!log(0n) % ++box.p").unwrap();
    assert_eq!(lines(tool::NODE, &[expr], Parens::Minimal), ["ok 0 after 0n,1"]);
}

/// A default sample, and an expression for each operator that it lacks.
fn small_sample(language: &str, count: usize) -> Vec<Expr> {
    let mut exprs = draw(language, &Options::new().seed(1), 50_000);
    let (mut seen, mut index) = (BTreeSet::new(), 0);
    exprs.retain(|expr| {
        let names = expr.nodes().map(|node| node.operator().name().to_owned());
        index += 1;
        names.filter(|name| seen.insert(name.clone())).count() > 0 || index <= count
    });
    assert_eq!(seen.len(), exprs[0].grammar().operators().len());
    exprs
}

#[test]
#[ignore = "needs node"]
fn javascript() {
    let exprs = with_every_operator("javascript-opt");
    let lines = agreed_lines(&exprs, tool::NODE, &[Tool("node --jitless program.js")]);
    // From a property of null or undefined.
    assert_ok(&exprs, &lines, &["TypeError"]);
    assert_errors_are_rare("javascript-opt", tool::NODE);
}

#[test]
#[ignore = "needs node"]
fn hot_functions_reach_the_optimising_compiler() {
    let exprs = draw("javascript-opt", &Options::new().form("hot"), 100);
    let program = Renderer::new(exprs[0].grammar()).program(&exprs).unwrap();
    // The expressions are the only functions with no name that get hot.
    let traced = Tool("node --trace-opt --no-concurrent-recompilation program.js");
    let trace = traced.run_text("js", &program).lines;
    let is_compiled =
        |line: &&String| line.starts_with("[completed compiling") && line.contains("Function (sfi");
    assert!(trace.iter().filter(is_compiled).count() >= 90, "{}", trace.join("\n"));
}

#[test]
#[ignore = "needs python3 and pypy3"]
fn python() {
    let exprs = with_every_operator("python-opt");
    let lines = agreed_lines(&exprs, tool::PYTHON, &[]);
    assert_ok(&exprs, &lines, &["ZeroDivisionError", "OverflowError", "ValueError", "IndexError"]);
    assert_errors_are_rare("python-opt", tool::PYTHON);
    // PyPy 7.3.11 has a bug of its own in negating a constant float.
    let options = Options::new().sizes(1..=100).weight("neg:float", 0.0);
    agreed_lines(&draw("python-opt", &options, 1000), tool::PYTHON, &[tool::PYPY]);
}

#[test]
#[ignore = "needs lua5.3 and lua5.4"]
fn lua() {
    let exprs = with_every_operator("lua-opt");
    agreed_lines(&exprs, LUA_5_3, &[]);
    let messages = LUA_5_3.run(&exprs, Parens::Minimal).stderr;
    assert!(messages.lines().count() > 10, "no error shows that the batch goes on");
    for message in messages.lines() {
        assert!(message.ends_with("by zero") || message.ends_with("'n%0'"), "{message}");
    }
    // Lua 5.4.4 has its own bugs in both of these.
    let options = Options::new().weight("[]", 0.0).form("return");
    agreed_lines(&draw("lua-opt", &options, 5000), LUA_5_3, &[tool::LUA]);
}

#[test]
#[ignore = "needs sqlite3, PostgreSQL, and duckdb for python3"]
fn sql() {
    let exprs = small_sample("sql-opt", 300);
    assert_ok(&exprs, &agreed_lines(&exprs, tool::SQLITE, &[DUCKDB, POSTGRES]), &[]);
    let large = with_every_operator("sql-opt");
    assert_ok(&large, &agreed_lines(&large, tool::SQLITE, &[]), &[]);
}

#[test]
#[ignore = "needs sqlite3"]
fn a_planner_uses_the_indexes() {
    let exprs = draw("sql-opt", &Options::new().form("index"), 200);
    let program = Renderer::new(exprs[0].grammar()).program(&exprs).unwrap();
    let plans =
        tool::SQLITE.run_text("sql", &program.replace("\nSELECT", "\nEXPLAIN QUERY PLAN SELECT"));
    assert!(plans.lines.iter().filter(|line| line.contains("INDEX on_")).count() >= 40);
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn smtlib() {
    let exprs = small_sample("smtlib-opt", 200);
    let mut renderer = Renderer::new(exprs[0].grammar());
    for tool in [tool::Z3, Tool("cvc5 program.smt2")] {
        for (expr, line) in exprs.iter().zip(lines(tool, &exprs, Parens::Minimal)) {
            assert_eq!(Some(line), renderer.expected_line(expr, 0), "`{}` on {expr}", tool.0);
        }
    }
}
