//! Text to programs.

use exprsmith::{Options, ParseErrorKind, Parser};

use crate::{BRACES, INDENTED, grammar, parse, sample};

#[test]
fn the_very_tree_comes_back() {
    for grammar in [BRACES, INDENTED].map(grammar) {
        let mut parser = Parser::new(&grammar);
        let long = sample(&grammar, &Options::new().statements(2000), 1);
        for program in sample(&grammar, &Options::new(), 500).into_iter().chain(long) {
            assert_eq!(parser.parse(&program.to_string()).unwrap(), program.without_setting());
        }
    }
}

#[test]
fn a_block_of_fifty_thousand_statements_is_read_within_the_linear_limit() {
    assert_eq!(parse(BRACES, &"print(1);\n".repeat(50_000)).statements(), 50_000);
    assert_eq!(parse(INDENTED, &"if x:\n  -x\n".repeat(25_000)).statements(), 50_000);
}

#[test]
fn indentation_counts_only_where_nothing_else_ends_a_block() {
    let tree = |text: &str| format!("{:?}", parse(INDENTED, text));
    assert_eq!(tree("if x:\n  x\n  -x"), "Expr(if x then evaluate x evaluate -/1 x)");
    assert_eq!(tree("if x:\n  x\n-x"), "Expr(then if x evaluate x evaluate -/1 x)");
    assert_eq!(tree("if x:\n  x -x"), "Expr(if x evaluate -/2 x x)");
    assert_eq!(tree("if x:\n if x:\n  x\nelse:\n x"), "Expr(else x if x evaluate x evaluate x)");
    assert_eq!(tree("\n  if x:  \r\n\r\n  \tx\r\n  x\r\n"), tree("if x:\n    x\nx"));
    assert_eq!(
        parse(BRACES, "if(1){\nx\n=2;}   x=3;"),
        parse(BRACES, "if (1) {\n  x = 2;\n}\nx = 3;")
    );
}

#[test]
fn a_mistake_is_marked_in_the_text_as_it_was_typed() {
    use ParseErrorKind::{Scope, Syntax};
    for (grammar_text, text, kind, position, message) in [
        (
            BRACES,
            "let v12 = 1;\nprint(v12 +);",
            Syntax,
            (2, 12),
            "expected an expression, and found `)`",
        ),
        (BRACES, "if (1) {\n}", Syntax, (2, 1), "expected a statement, and found `}`"),
        (BRACES, "x = 1;\n  break;", Scope, (2, 3), "`break` stands only inside `loop`"),
        (
            BRACES,
            "for i < 2 { call { break; } }",
            Scope,
            (1, 20),
            "`break` stands only inside `loop`",
        ),
        (
            BRACES,
            "L1: { L2: { break L1; } }",
            Scope,
            (1, 19),
            "only the nearest binding can be named, and that is `L2`",
        ),
        (
            BRACES,
            "let v1 = 1; print(v);",
            Scope,
            (1, 19),
            "only the nearest binding can be named, and that is `v1`",
        ),
        (
            BRACES,
            "print(v3);",
            Scope,
            (1, 7),
            "only the nearest binding can be named, and that is `v`",
        ),
        (INDENTED, "if x:\nx", Syntax, (1, 6), "expected an indented line, and found a new line"),
    ] {
        let error = Parser::new(&grammar(grammar_text)).parse(text).unwrap_err();
        assert_eq!((error.kind(), error.position(), error.message()), (kind, position, message));
    }
    assert!(Parser::new(&grammar(INDENTED)).parse("if x:\n    x\n  x").is_err());
}

#[test]
fn a_message_names_only_what_can_stand_in_that_sort_of_statement() {
    let text = "start = 'top'
        operators.x = { arity = 0, result = 'value' }
        [statements]
        outer = { args = ['statement'], result = 'top', infix = 'loop forever { {0} }' }
        inner = { arity = 1, infix = 'loop twice { {0} }' }
        use = { args = ['value'], infix = '{0};' }";
    let error = Parser::new(&grammar(text)).parse("loop forever { loop forever { x; } }");
    assert_eq!(error.unwrap_err().message(), "expected `twice`, and found `forever`");
}

#[test]
fn blank_lines_separate_programs() {
    let mut parser = Parser::new(&grammar(INDENTED));
    let mut programs = parser.lines(&b"\r\nif x:\r\n  x\r\n \r\n\r\nx\r\nx x\r\n\r\n-x"[..]);
    assert_eq!(programs.next().unwrap().unwrap().to_string(), "if x:\n    x");
    assert_eq!(programs.line_number(), 2);
    assert_eq!(programs.next().unwrap().unwrap_err().position(), (7, 3));
    assert_eq!(programs.next().unwrap().unwrap().to_string(), "-x");
    assert!(programs.next().is_none());
}
