//! Text as people type and save it, and the choice between trees.

use exprsmith::{Grammar, Notation, Parens, Parser};

use crate::{bundled, of_entries, tree};

#[test]
fn spacing_and_needless_parentheses_make_no_difference() {
    for (grammar, typed, printed) in [
        ("arithmetic", " x--y*((z))\t", "x - -y * z"),
        ("arithmetic", "x +\n\u{a0}1", "x + 1"),
        ("c", "( u16 ) sc<<1u", "(u16)sc << 1u"),
        ("c", "++ * new_i32 ( 6 )+list [1]", "++*new_i32(6) + list[1]"),
        ("python", "-2**3//-x", "-2 ** 3 // -x"),
        ("shell", "0xFF+(0x1)", "0x00ff + 0x0001"),
        ("sql", "CAST( i  AS INTEGER )IS  NOT ' 3'", "CAST(i AS INTEGER) IS NOT ' 3'"),
        ("scheme", "( +  1(abs   x) )", "(+ 1 (abs x))"),
        ("forth", "  1   2 1+ +", "1 2 1+ +"),
        ("regex", " a|b ", "a|b"),
    ] {
        assert_eq!(bundled(grammar).parse(typed).unwrap().to_string(), printed);
    }
}

#[test]
fn files_read_the_same_however_they_are_saved() {
    let text = "x + 1\n\n  \n-y\nx +\nz";
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(unit))
    };
    let windows = text.replace('\n', "\r\n");
    for bytes in [
        text.into(),
        format!("\u{feff}{windows}\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&windows, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
    ] {
        // A buffer of one byte splits every mark, unit and CRLF.
        let reader = std::io::BufReader::with_capacity(1, &bytes[..]);
        let read = |it: Result<_, exprsmith::ParseError>| {
            it.map_or_else(
                |it| format!("{:?}", it.position()),
                |it: exprsmith::Expr| it.to_string(),
            )
        };
        assert_eq!(
            Vec::from_iter(bundled("arithmetic").lines(reader).map(read)),
            ["x + 1", "-y", "(5, 4)", "z"]
        );
    }
}

#[test]
fn sorts_pick_the_rows_and_so_the_value() {
    let mut parser = bundled("c");
    // As gcc computes them.
    for (text, sort, value) in [
        ("-1 < 0u", "i32", 0),
        ("-2147483648 / 2", "i64", -1073741824),
        ("0x80000000 >> 31", "u32", 1),
        ("1 ? -1 : 0ull", "u64", 18446744073709551615),
        ("017 + 'a'", "i32", 112),
    ] {
        let expr = parser.parse(text).unwrap();
        assert_eq!((expr.sort(), expr.value().unwrap().to_i128()), (sort, value), "{text}");
    }
    let mut parser = bundled("smtlib");
    assert_eq!(
        ["#x01", "#x00000001"].map(|it| parser.parse(it).unwrap().sort().to_owned()),
        ["bv8", "bv32"]
    );
}

#[test]
fn two_trees_are_decided_by_the_stated_rules() {
    let grammar = "start = 'b'\n[operators]\nx = { result = 'a' }\nb = { args = ['a'], result = 'b', infix = '{0}' }";
    assert_eq!(tree(&mut Parser::new(&Grammar::parse(grammar).unwrap()), "x"), "b x");

    let regex = Grammar::bundled("regex").unwrap();
    let size = |parens| {
        Parser::with_style(&regex, Notation::Infix, parens).unwrap().parse("(ab)").unwrap().size()
    };
    assert_eq!([size(Parens::Minimal), size(Parens::Full)], [4, 3]);

    let mut signs =
        of_entries("neg = { arity = 1, symbol = '-', precedence = 1 }\nn = { range = [-1, 2] }");
    assert_eq!([tree(&mut signs, "-1"), tree(&mut signs, "-2")], ["-1", "neg 2"]);

    let mut ratios =
        of_entries("'/' = { arity = 2, precedence = 1 }\nn = { values = ['1', '2', '1/2'] }");
    assert_eq!(
        [tree(&mut ratios, "2 / 1/2"), tree(&mut ratios, "2 / 1 / 2")],
        ["/ 2 1/2", "/ / 2 1 2"]
    );

    let mut branches = of_entries(
        "when = { arity = 2, infix = 'if {0} then {1}', precedence = 1 }
        either = { arity = 3, infix = 'if {0} then {1} else {2}', precedence = 1 }
        x = 0",
    );
    assert_eq!(tree(&mut branches, "if x then if x then x else x"), "when x either x x x");

    let mut twins = of_entries(
        "a = { arity = 0, symbol = 'x', weight = 0 }\nc = { arity = 0, symbol = 'x' }\nb = { arity = 0, symbol = 'x' }",
    );
    assert_eq!(tree(&mut twins, "x"), "b");
}
