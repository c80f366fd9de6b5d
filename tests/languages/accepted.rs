//! Each language's reference implementation finds no syntax or type error.
//!
//! Where such an error stops the program, `Tool::run` sees it. Where the program catches it, its
//! line is neither a value nor one of the run-time errors that are listed here.

use exprsmith::Parens;

use crate::sample::with_every_operator;
use crate::tool::{self, Tool};

/// Returns what the tool wrote to stderr.
fn check(language: &str, tool: Tool, is_value: fn(&str) -> bool, errors: &[&str]) -> String {
    let exprs = with_every_operator(language);
    let (mut values, mut stderr) = (0, String::new());
    for batch in exprs.chunks(500) {
        let output = tool.run(batch, Parens::Minimal);
        for (expr, line) in batch.iter().zip(&output.lines) {
            assert!(is_value(line) || errors.contains(&line.as_str()), "{expr}\ngave {line}");
            values += usize::from(is_value(line));
        }
        stderr += &output.stderr;
    }
    assert!(3 * values > 2 * exprs.len(), "only {values} expressions have a value");
    stderr
}

fn is_number(text: &str) -> bool {
    text.parse::<f64>().is_ok()
}

#[test]
#[ignore = "needs clang"]
fn c() {
    let is_value = |line: &str| line.split_once(' ').is_some_and(|(_, value)| is_number(value));
    check("c", tool::CLANG, is_value, &[]);
}

#[test]
#[ignore = "needs rustc at run time"]
fn rust() {
    check("rust", tool::RUSTC, |line| is_number(line) || line.parse::<bool>().is_ok(), &[]);
}

#[test]
#[ignore = "needs python3"]
fn python() {
    let is_value = |line: &str| is_number(line) || line == "True" || line == "False";
    // `int()` of a NaN is the ValueError.
    check("python", tool::PYTHON, is_value, &["ZeroDivisionError", "OverflowError", "ValueError"]);
}

#[test]
#[ignore = "needs node"]
fn javascript() {
    // JavaScript has no static types. Its TypeError comes from a property of null or undefined.
    check("javascript", tool::NODE, |line| !line.ends_with("Error"), &["TypeError"]);
}

#[test]
#[ignore = "needs lua5.4"]
fn lua() {
    let messages = check("lua", tool::LUA, |line| !line.ends_with("error"), &["error"]);
    for message in messages.lines() {
        let by_zero = ["by zero", "'n//0'", "'n%0'", "'n%%0'"];
        assert!(by_zero.iter().any(|end| message.ends_with(end)), "{message}");
    }
}

#[test]
#[ignore = "needs bash"]
fn shell() {
    check("shell", tool::BASH, is_number, &["division by zero"]);
}

#[test]
#[ignore = "needs sqlite3"]
fn sql() {
    let is_value = |line: &str| is_number(line) || line.starts_with('\'') || line == "NULL";
    check("sql", tool::SQLITE, is_value, &[]);
}

#[test]
#[ignore = "needs guile-3.0"]
fn scheme() {
    let is_value = |line: &str| line.split('/').all(is_number) || line == "#t" || line == "#f";
    check("scheme", tool::GUILE, is_value, &[]);
}

#[test]
#[ignore = "needs z3"]
fn smtlib() {
    check("smtlib", tool::Z3, is_number, &[]);
}

#[test]
#[ignore = "needs wabt"]
fn wat() {
    // The module is validated before it runs, so any error after that is a trap.
    let without_names = Tool(
        "wat2wasm program.wat && wasm-interp --run-all-exports program.wasm | sed 's/.* => //'",
    );
    let is_value = |line: &str| line.starts_with("i32:") || line.starts_with("i64:");
    let traps = ["error: integer divide by zero", "error: integer overflow"];
    check("wat", without_names, is_value, &traps);
}

#[test]
#[ignore = "needs gforth"]
fn forth() {
    check("forth", tool::GFORTH, is_number, &[]);
}

#[test]
#[ignore = "needs node"]
fn regex() {
    check("regex", tool::NODE, |line| line.starts_with('['), &[]);
}
