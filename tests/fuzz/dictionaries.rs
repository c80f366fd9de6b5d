use exprsmith::{Grammar, Notation, fuzz};

fn words(grammar: &str, notation: Notation) -> Vec<String> {
    fuzz::dictionary(&Grammar::parse(grammar).unwrap(), notation)
        .lines()
        .map(String::from)
        .collect()
}

#[test]
fn awkward_symbols_are_escaped() {
    let grammar = r##"[operators]
        leaf = { values = ['"', '\', "a\nb", "×", "{0}", "#", " ", "", '\x41'] }"##;
    let expected = [
        r#"" ""#,
        r#""\"""#,
        r##""#""##,
        r#""\\""#,
        r#""\\x41""#,
        r#""a\x0ab""#,
        r#""{0}""#,
        r#""\xc3\x97""#,
    ];
    assert_eq!(words(grammar, Notation::Polish), expected);
}

#[test]
fn templates_and_ranges_give_their_pieces_and_edges() {
    let grammar = "[operators]
        pick = { arity = 3, infix = '{0} ? {1} else {2}' }
        off = { arity = 2, weight = 0 }
        n = { range = [-1, 200], format = '{value}u' }";
    let expected = [" else ", "(", ")", "-1u", "0u", "127u", "128u", "1u", "200u", "2u", "?"];
    assert_eq!(words(grammar, Notation::Infix), expected.map(|word| format!("\"{word}\"")));
}

#[test]
fn a_word_that_libfuzzer_would_drop_is_split() {
    let grammar = format!("[operators]\n{}z = 0", "a".repeat(64));
    assert_eq!(
        words(&grammar, Notation::Lisp),
        [format!("\"{}\"", "a".repeat(64)), "\"z\"".into()]
    );
}
