//! Each mistake has its place, and says what was expected.

use exprsmith::{Grammar, Notation, Parens, ParseErrorKind, Parser};

use crate::bundled;

#[test]
fn a_mistake_is_marked_and_explained() {
    for (grammar, text, marked, message) in [
        ("arithmetic", "", "", "1:1: expected an expression, and the text ends"),
        ("arithmetic", "x + * y", "*", "1:5: expected an expression, and found `*`"),
        ("arithmetic", "(x + y", "", "1:7: expected an operator or `)`, and the text ends"),
        ("arithmetic", "x\n  y", "y", "2:3: expected an operator or the end, and found `y`"),
        (
            "arithmetic",
            "x × é",
            "×",
            "1:3: expected an operator or the end, and found `×`, which the grammar does not have",
        ),
        ("sql", "coalese(1, 2)", "coalese", "did you mean `coalesce`?"),
        ("sql", "1 || 'it' || 2", "'it'", "found `'it'`, which the grammar does not have"),
        ("c", "g ? 1 2", "2", "1:7: expected an operator or `:`, and found `2`"),
        ("c", "1 + 010", "010", "`010`, which the grammar does not have"),
        ("rust", "256u8", "256u8", "`256u8`, which the grammar does not have"),
        ("rust", "1u8 == 1u8 == true", "==", "1:12: `==` needs parentheses here"),
        (
            "python",
            "1 + not x",
            "not",
            "the expression that starts with `not` needs parentheses here",
        ),
        (
            "rust",
            "2u8 * (1u8 + 1i8)",
            "1u8 + 1i8",
            "1:8: `+` does not take operands of the sorts (u8, i8)",
        ),
        (
            "wat",
            "(i32.add (i32.const 1) (i64.const 1))",
            "(i32.add (i32.const 1) (i64.const 1))",
            "sorts (i32, i64)",
        ),
        ("forth", "1 2", "", "and the text ends"),
    ] {
        let error = bundled(grammar).parse(text).unwrap_err();
        assert!(error.to_string().contains(message), "{text}: {error}");
        assert_eq!(&error.line()[error.span()], marked, "{text}");
        assert_eq!(error.kind() == ParseErrorKind::Sort, message.contains("sorts"));
    }
}

#[test]
fn bytes_that_are_not_text_are_named() {
    let unmarked: Vec<u8> = "x + 1".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&b"x \xd7 1"[..], &unmarked, b"\xff\xfex\0\0\xd8", b"\xff\xfex"] {
        let error = bundled("arithmetic").lines(bytes).next().unwrap().unwrap_err();
        assert_eq!(error.kind(), ParseErrorKind::Encoding, "{error}");
    }
}

#[test]
fn a_line_without_end_is_refused() {
    let mut parser = bundled("arithmetic");
    let errors = Vec::from_iter(parser.lines(std::io::BufReader::new(std::io::repeat(b'x'))));
    assert!(matches!(&errors[..], [Err(error)] if error.kind() == ParseErrorKind::Limit));
}

#[test]
fn pictures_and_degrees_cannot_be_read() {
    let grammar = Grammar::bundled("arithmetic").unwrap();
    for notation in [Notation::Dot, Notation::Degrees] {
        assert!(Parser::with_style(&grammar, notation, Parens::Minimal).is_err());
    }
}
