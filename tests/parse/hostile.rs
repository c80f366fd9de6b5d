//! Long, deep and ambiguous text. The parser refuses what takes more than linear work, so reading
//! these at all shows that they do not.

use exprsmith::{Generator, Grammar, Options, ParseErrorKind, Parser};

use crate::{bundled, of_entries};

#[test]
fn a_million_nodes_and_a_million_parentheses_are_read() {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    let expr =
        Generator::new(&grammar, &Options::new().size(1_000_000)).unwrap().get(0).unwrap().clone();
    let mut parser = Parser::new(&grammar);
    assert!(parser.parse(&expr.to_string()).unwrap() == expr);

    let (open, close) = ("(".repeat(1_000_000), ")".repeat(1_000_000));
    assert_eq!(parser.parse(&format!("{open}x{close}")).unwrap().size(), 1);
    assert_eq!(parser.parse(&format!("{open}x")).unwrap_err().position(), (1, 1_000_002));
}

#[test]
fn long_chains_of_each_shape_are_read() {
    for (grammar, before, leaf, after) in [
        ("arithmetic", "x * y + ", "x", ""),
        ("arithmetic", "-", "x", ""),
        ("c", "g ? 1 : ", "2", ""),
        ("c", "g ? ", "1", " : 2"),
        ("c", "(i32)(g + ", "1", ")"),
        ("javascript", "x = ", "1", ""),
        ("javascript", "[1, ", "2", "]"),
        ("lua", "true and true or ", "false", ""),
        ("lua", "0.5 ^ ", "0.5", ""),
        ("python", "1 if x else ", "2", ""),
        ("sql", "1 BETWEEN 2 AND 3 AND ", "4", ""),
        ("sql", "NOT ", "4", ""),
        ("regex", "ab|", "c", ""),
        ("regex", "(", "a", ")"),
        ("forth", "0 ", "1", " +"),
        ("scheme", "(+ 1 ", "x", ")"),
    ] {
        let text = [before.repeat(30_000), leaf.into(), after.repeat(30_000)].concat();
        let size =
            bundled(grammar).parse(&text).unwrap_or_else(|it| panic!("{before}: {it}")).size();
        assert!(size > 30_000, "{before}");
    }
}

#[test]
fn text_with_too_many_readings_is_refused() {
    // Any operand may stand anywhere, so a chain has as many readings as there are binary trees.
    let mut parser =
        of_entries("'+' = { arity = 2, precedence = 1, operand_precedence = [0, 0] }\nx = 0");
    let chain = |operators| "x + ".repeat(operators) + "x";
    assert_eq!(parser.parse(&chain(40)).unwrap().to_string(), chain(40));
    assert_eq!(parser.parse(&chain(100_000)).unwrap_err().kind(), ParseErrorKind::Limit);
    assert_eq!(parser.parse("x").unwrap().size(), 1);
}

#[test]
fn templates_with_no_text_of_their_own_end() {
    let mut parser = of_entries(
        "same = { arity = 1, infix = '{0}', precedence = 1, operand_precedence = [0] }
        both = { arity = 2, infix = '{0}{1}', precedence = 1, operand_precedence = [0, 0] }
        nothing = { arity = 0, symbol = '' }
        x = 0",
    );
    assert_eq!(["", "x", "x x x"].map(|text| parser.parse(text).unwrap().size()), [1, 1, 5]);
}

#[test]
fn a_huge_tree_with_no_text_is_refused() {
    let pair = |level: usize| {
        let (own, below) = (format!("s{level}"), format!("'s{}'", level - 1));
        format!(
            "{own} = {{ args = [{below}, {below}], result = '{own}', infix = '{{0}}{{1}}', precedence = 1, operand_precedence = [0, 0] }}\n"
        )
    };
    let entries: String = (1..100).map(pair).collect();
    let text =
        format!("start = 's99'\n[operators]\ns0 = {{ symbol = '', result = 's0' }}\n{entries}");
    let error = Parser::new(&Grammar::parse(&text).unwrap()).parse("").unwrap_err();
    assert_eq!(error.kind(), ParseErrorKind::Limit);
}

#[test]
fn thousands_of_values_are_read_in_any_order() {
    let values = Vec::from_iter((0..9900).map(|it| format!("v{it}")));
    let text = format!("[operators]\n'+' = 2\nz = 2\nv = {{ values = {values:?} }}");
    let grammar = Grammar::parse(&text).unwrap();
    let mut parser = Parser::new(&grammar);
    for expr in Generator::new(&grammar, &Options::new().size(31)).unwrap().iter().take(2000) {
        let expr = expr.unwrap();
        assert!(parser.parse(&expr.to_string()).unwrap() == expr);
    }
}
