//! Binders, fallbacks, and statements that write an operand twice.

use exprsmith::{Options, ParseErrorKind, Parser, Shrinker};

use crate::{grammar, parse, sample};

/// Like SQL: `from` declares the tables that `show` may name, though it is written last.
const QUERIES: &str = r#"
size = 1
start = "statement"
program = { statements = [3, 14], fallbacks = { x = "y", y = "x" } }

[operators]
column = { values = ["x.a", "y.a"], result = "column" }

[statements]
then = { arity = 2, does = "sequence", infix = "{0}\n{1}" }
once = { args = ["query"], infix = "{0};" }
twice = { args = ["query"], infix = "same [{0}] [{0}];" }
show = { args = ["from", "column"], result = "query", binders = 1, infix = "show {1} from {0}" }
count = { args = ["from"], result = "query", binders = 1, infix = "count y.b from {0}" }
nested = { args = ["from", "query"], result = "query", binders = 1, infix = "for {0} do ({1})" }
table = { arity = 0, result = "from", over = ["x", "y"], declares = "{T}", infix = "t {T}" }
derived = { args = ["query"], result = "from", declares = "y", infix = "({0}) y" }
join = { args = ["from", "from", "column"], result = "from", binders = 2, infix = "[{0} join {1} on {2}]" }
"#;

/// The text of a program that is given in Polish notation.
fn written(polish: &str) -> String {
    let style = (exprsmith::Notation::Polish, exprsmith::Parens::Minimal);
    let mut parser = Parser::with_style(&grammar(QUERIES), style.0, style.1).unwrap();
    parser.parse(polish).unwrap().to_string()
}

#[test]
fn a_binder_declares_names_for_the_other_operands_and_for_no_other_binder() {
    for (polish, text) in [
        ("once show join table:x table:y x.a y.a", "show y1.a from [t x1 join t y1 on x1.a];"),
        // The later of two bindings wins, once both are made.
        (
            "once show join join table:x table:y y.a table:x x.a y.a",
            "show y1.a from [[t x1 join t y1 on y1.a] join t x2 on x2.a];",
        ),
        // The derived table cannot see `x1` beside it, and so falls back on its own `y`.
        (
            "once show join table:x derived show table:y x.a y.a x.a",
            "show x1.a from [t x1 join (show y2.a from t y2) y1 on y1.a];",
        ),
        // It does see what is round the whole query.
        (
            "once nested table:x show derived show table:y x.a y.a",
            "for t x1 do (show y1.a from (show x1.a from t y2) y1);",
        ),
        // No name outlives its query.
        (
            "then once show table:x x.a once show table:y x.a",
            "show x1.a from t x1;\nshow y1.a from t y1;",
        ),
        ("once count table:x", "count x1.b from t x1;"),
    ] {
        assert_eq!(written(polish), text);
    }
}

#[test]
fn both_copies_of_an_operand_have_the_same_names() {
    assert_eq!(
        written("then twice show table:x x.a once show table:x x.a"),
        "same [show x1.a from t x1] [show x1.a from t x1];\nshow x2.a from t x2;"
    );
}

#[test]
fn the_text_comes_back_and_names_only_what_is_declared() {
    let grammar = grammar(QUERIES);
    let mut parser = Parser::new(&grammar);
    for program in sample(&grammar, &Options::new(), 1000) {
        let text = program.to_string();
        let back = parser.parse(&text).unwrap();
        assert_eq!((back.to_string(), back.size()), (text.clone(), program.size()));
        for line in text.lines() {
            let words = Vec::from_iter(line.split([' ', '[', ']', '(', ')', ';']));
            for (table, _) in words.iter().filter_map(|word| word.split_once('.')) {
                assert!(table.len() > 1 && words.contains(&table), "{table} in {line}");
            }
        }
    }
}

#[test]
fn a_name_is_read_as_it_is_written_if_it_can_be() {
    let tree = |text: &str| format!("{:?}", parse(QUERIES, text));
    assert_eq!(tree("show y1.a from t y1;"), "Expr(once show table:y y.a)");
    assert_eq!(tree("count x1.b from t x1;"), "Expr(once count table:x)");
}

#[test]
fn a_copy_that_differs_and_a_name_that_no_tree_gives_are_marked() {
    for (text, kind, column) in [
        ("same [show x1.a from t x1] [count x1.b from t x1];", ParseErrorKind::Syntax, 29),
        // With a `y` in reach, `count` names that.
        ("count x1.b from [t x1 join t y1 on x1.a];", ParseErrorKind::Scope, 30),
    ] {
        let error = Parser::new(&grammar(QUERIES)).parse(text).unwrap_err();
        assert_eq!((error.kind(), error.position()), (kind, (1, column)), "{error}");
    }
}

#[test]
fn a_table_can_go_while_its_name_is_in_use() {
    let program = parse(QUERIES, "show y1.a from [t x1 join t y1 on y1.a];");
    let shrinker = Shrinker::new(program.grammar(), &Options::new()).unwrap();
    let is_interesting = |text: String| text.starts_with("show") && text.contains("t x1");
    let small = shrinker.shrink(&program, |it| is_interesting(it.to_string())).unwrap();
    assert_eq!(small.to_string(), "show x1.a from t x1;");
}
