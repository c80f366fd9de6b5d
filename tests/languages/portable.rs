//! A program runs unchanged on other implementations, and prints what the reference prints.
//!
//! These have bugs of their own, so most lines must agree, and not all.

use exprsmith::{AllTrees, Expr, Grammar, Options, Parens, Renderer};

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

/// The program of `language` for leaves with these texts.
fn program_of(language: &str, texts: &[&str]) -> Vec<Expr> {
    let bundled = Grammar::bundled(language).unwrap();
    let (_, program) = bundled.text().split_once("\n[program]").unwrap();
    let leaves = texts
        .iter()
        .enumerate()
        .map(|(at, text)| format!("operators.{at:02} = {{ arity = 0, symbol = {text:?} }}\n"));
    let grammar = Grammar::parse(&format!("{}[program]{program}", leaves.collect::<String>()));
    AllTrees::new(&grammar.unwrap(), &Options::new().size(1)).unwrap().collect()
}

#[test]
#[ignore = "needs sqlite3"]
fn sql_makes_the_digits_of_a_real_itself() {
    let (texts, lines): (Vec<&str>, Vec<&str>) = [
        ("0.1", "0.1"),
        ("-r", "-2.5"),
        ("0.0", "0.0"),
        ("1e16", "10000000000000000.0"),
        // A tie at fifteen digits, which versions round each way.
        ("316659348799616.5", "316659348799616.5"),
        ("1e20", "100000000000000000.0e3"),
        ("1 / 32.0", "0.3125e-1"),
        ("-1e308 * 10", "-Inf"),
        ("s", "'12'"),
        ("n", "NULL"),
    ]
    .into_iter()
    .unzip();
    assert_eq!(tool::SQLITE.run(&program_of("sql", &texts), Parens::Minimal).lines, lines);
}

#[test]
#[ignore = "needs gforth"]
fn forth_has_short_lines_and_frees_its_definitions() {
    let exprs = draw("forth", &Options::new().sizes(150..=200), 20);
    let program = Renderer::new(exprs[0].grammar()).program(&exprs).unwrap();
    assert!(program.lines().count() > 100 && program.lines().all(|line| line.len() <= 128));
    let exprs = program_of("forth", &["UNUSED", "1 2 + 3 *", "UNUSED"]);
    let lines = tool::GFORTH.run(&exprs, Parens::Minimal).lines;
    assert_eq!(lines[0], lines[2]);
}

#[test]
#[cfg(target_arch = "x86_64")]
#[ignore = "needs dash"]
fn a_shell_that_is_killed_ends_the_script() {
    let exprs = program_of("shell", &["(-max - 1) / -1"]);
    let status = Tool("dash program.sh; echo $?").run(&exprs, Parens::Minimal).lines;
    assert_eq!(status, ["136"]);
}
