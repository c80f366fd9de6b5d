//! A chain as deep as a grammar's `max_depth` runs in the reference implementation.

use exprsmith::{Generator, Grammar, Options, Parens};

use crate::tool::{self, Tool};

/// Runs the language's program on `template`, nested round `leaf`, and returns the line printed.
fn deepest(language: &str, tool: Tool, sort: &str, template: &str, leaf: &str) -> String {
    let bundled = Grammar::bundled(language).unwrap();
    let (_, program) = bundled.text().split_once("\n[program]").unwrap();
    let chain = Grammar::parse(&format!(
        "notation = 'lisp'
        operators.link = {{ arity = 1, result = '{sort}', lisp = '{template}' }}
        operators.leaf = {{ result = '{sort}', symbol = '{leaf}' }}
        [program]{program}"
    ))
    .unwrap();
    let options = Options::new().size(bundled.max_depth().unwrap());
    let expr = Generator::new(&chain, &options).unwrap().get(0).unwrap().clone();
    tool.run(&[expr], Parens::Minimal).lines.remove(0)
}

#[test]
#[ignore = "needs clang"]
fn c() {
    assert_eq!(deepest("c", tool::CLANG, "i32", "(zero + {0})", "g"), "i32 7");
}

#[test]
#[ignore = "needs rustc at run time"]
fn rust() {
    assert_eq!(deepest("rust", tool::RUSTC, "i32", "(0i32 ^ {0})", "x_i32"), "7");
}

#[test]
#[ignore = "needs python3"]
fn python() {
    assert_eq!(deepest("python", tool::PYTHON, "int", "(1 in (1, {0}))", "x"), "True");
}

#[test]
#[ignore = "needs node"]
fn javascript() {
    assert_eq!(deepest("javascript", tool::NODE, "any", "(0 + {0})", "x"), "7");
}

#[test]
#[ignore = "needs lua5.4"]
fn lua() {
    assert_eq!(deepest("lua", tool::LUA, "integer", "(({ 1, {0} })[2])", "x"), "7");
}

#[test]
#[ignore = "needs bash"]
fn shell() {
    assert_eq!(deepest("shell", tool::BASH, "int", "(0 ? 1 : {0})", "x"), "7");
}

#[test]
#[ignore = "needs sqlite3"]
fn sql() {
    assert_eq!(deepest("sql", tool::SQLITE, "any", "(0 + {0})", "i"), "7");
}

#[test]
#[ignore = "needs guile-3.0"]
fn scheme() {
    assert_eq!(deepest("scheme", tool::GUILE, "integer", "(+ 0 {0})", "x"), "7");
}

#[test]
#[ignore = "needs z3"]
fn smtlib() {
    assert_eq!(deepest("smtlib", tool::Z3, "bv8", "(bvadd #x00 {0})", "x_bv8"), "7");
}

#[test]
#[ignore = "needs wabt"]
fn wat() {
    let link = "(if (result i32) (i32.const 1) (then {0}) (else (i32.const 0)))";
    assert_eq!(deepest("wat", tool::WABT, "i32", link, "(i32.const 7)"), "e0() => i32:7");
}

#[test]
#[ignore = "needs gforth"]
fn forth() {
    assert_eq!(deepest("forth", tool::GFORTH, "cell", "1 IF {0} ELSE 0 THEN", "x @"), "7");
}

#[test]
#[ignore = "needs node"]
fn regex() {
    let line = deepest("regex", tool::NODE, "solid", "(?:z|{0})", "a");
    assert!(line.starts_with(r#"[null,[0,"a"]"#), "{line}");
}
