//! Grammar files as people save them, and as they get them wrong.

use exprsmith::GrammarErrorKind::{self, *};
use exprsmith::{Generator, Grammar, Options, Renderer, limits};

const CLEAN: &str = r#"[operators]
"×" = { arity = 2, precedence = 1, assoc = "left", weight = 2.0 }
"¬" = 1
max = [2, 3]
x = 0

[program]
header = """
one
two"""
"#;

fn output(bytes: &[u8]) -> String {
    let grammar = Grammar::read("test.toml", bytes).unwrap();
    let mut generator = Generator::new(&grammar, &Options::new()).unwrap();
    let exprs: Vec<_> = (0..50).map(|index| generator.get(index).unwrap().clone()).collect();
    Renderer::new(&grammar).program(&exprs).unwrap()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_output() {
    let marked = format!("\u{feff}{CLEAN}");
    let reordered = "program.header = \"one\\ntwo\"\n[operators]\nx = 0\nmax = [3, 2]\n'¬'.arity = 1\n\
                     [operators.'×']\nweight = 2\nprecedence = 1\narity = 2";
    let variants: [Vec<u8>; 10] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().into(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.replace("2.0", "2").into(),
        CLEAN.replace("left", "Left").into(),
        reordered.into(),
    ];
    let expected = output(CLEAN.as_bytes());
    assert!(
        expected.starts_with("one\ntwo\n") && expected.contains(" × ") && expected.contains('¬')
    );
    for variant in variants {
        assert_eq!(output(&variant), expected);
    }
}

#[track_caller]
fn assert_fault(bytes: impl AsRef<[u8]>, kind: GrammarErrorKind, line: usize, words: &str) {
    let error = Grammar::read("test.toml", bytes.as_ref()).unwrap_err();
    let shown = error.to_string();
    assert_eq!(error.kind(), kind, "{shown}");
    assert!(shown.starts_with(&format!("test.toml:{line}:")) && shown.contains(words), "{shown}");
}

#[test]
fn a_bad_entry_gets_its_line_its_cause_and_its_cure() {
    let cases = [
        ("a = { arity = 2, wieght = 1 }", UnknownKey, "did you mean `weight`?"),
        ("a = { arity = 2, prec = 1 }", UnknownKey, "did you mean `precedence`?"),
        ("a = { arity = 2, weight = -1 }", InvalidValue, "positive number"),
        ("a = { arity = 2, weight = nan }", InvalidValue, "positive number"),
        ("a = { arity = 2, weight = inf }", InvalidValue, "positive number"),
        ("a = { arity = 2, weight = 1e-999 }", InvalidValue, "positive number"),
        ("a = { arity = 2, assoc = 'rihgt' }", InvalidValue, "did you mean `right`?"),
        ("a = { precedence = 1 }", MissingKey, "no `arity`"),
        ("a = -1", InvalidValue, "from 0 up"),
        ("a = 1.5", InvalidValue, "whole number"),
        ("a = []", InvalidValue, "one item or more"),
        ("a = [2, 2]", Conflict, "listed twice"),
        ("a = \"2\"", InvalidValue, "write 2 without the quotes"),
        ("“+” = 2", Syntax, "curly quotes"),
        ("a = { arity = 1, symbol = ‘-’ }", Syntax, "curly quotes"),
        ("+ = 2", Syntax, "\"+\" = ..."),
        ("<= = 2", Syntax, "\"<=\" = ..."),
        ("× = 2", Syntax, "\"×\" = ..."),
        ("a\u{a0}= 2", Syntax, "U+00A0"),
        ("\"\\d\" = 0", Syntax, "single quotes"),
        ("0.5 = 0", UnknownKey, "\"0.5\" = ..."),
        ("x.y = 0", Syntax, "\"x.y\" = ..."),
        ("x = 1", Syntax, "set `symbol`"),
        ("max_depth = 5", UnknownKey, "top-level key"),
        ("start = 'int'", UnknownKey, "top-level key"),
        (
            "a = { arity = 2, infix = '{0} + {2}' }",
            Template,
            "names operand {2}, but the arity is 2",
        ),
        ("a = { arity = 2, lisp = '(+ {0})' }", Template, "leaves out operand {1}"),
        ("a = { arity = 1, infix = '{0}{0}{0}{0}{0}{0}{0}{0}{0}' }", Template, "more than 8 times"),
        ("a = { arity = 2, lazy = [2] }", InvalidValue, "below 2"),
        ("a = { arity = 0, input = true }", MissingKey, "needs names"),
        ("a = { values = ['a'], declared_as = 'int' }", Conflict, "without `input`"),
        ("a = { values = ['a'], input = 'u8' }", InvalidValue, "all of whose values"),
        ("repeats = 0.5", UnknownKey, "top-level key"),
        ("a = { arity = 2, operand_precedence = [1] }", InvalidValue, "a list of 2"),
        ("a = { arity = 1, args = ['e'] }", Conflict, "cannot stand with"),
        ("a = { arity = 1, values = ['1'] }", Conflict, "makes a leaf"),
        ("a = { values = [1] }", InvalidValue, "in quotes"),
        ("a = { range = [5, 1] }", InvalidValue, "lower end first"),
        ("a = { range = [-1, '0xffffffffffffffff'] }", InvalidValue, "64-bit"),
        ("a = { range = [0, 9], format = '{}u' }", InvalidValue, "{value}"),
        ("a = { range = [0, 9], boundaries = 2 }", InvalidValue, "from 0 to 1"),
        ("a = { arity = 0, format = '{value}' }", Conflict, "no meaning without"),
        ("a = { over = 'int' }", InvalidValue, "`[families]`"),
        ("a = { over = ['i', 'i'] }", Conflict, "two operators"),
        ("a = { arity = 2, eval = 'ad' }", InvalidValue, "did you mean `add`?"),
        ("a = { arity = 1, eval = 'add' }", Conflict, "arity 2"),
        ("a = { arity = 2, eval = 'add' }", MissingKey, "`[sorts]`"),
        ("a = 4097", Limit, "4096"),
    ];
    for (entry, kind, words) in cases {
        assert_fault(format!("[operators]\nx = 0\n{entry}\n"), kind, 3, words);
    }
}

#[test]
fn a_bad_file_gets_its_line_its_cause_and_its_cure() {
    assert_fault(b"[operators]\n'\xd7' = 2", Encoding, 2, "legacy code page");
    assert_fault(b"[\0o\0", Encoding, 1, "save the file as UTF-8");
    assert_fault(b"\xff\xfe[\0o", Encoding, 1, "broken UTF-16");
    assert_fault("```toml\noperators.x = 0\n```", Syntax, 1, "Markdown fence");
    assert_fault("", MissingKey, 1, "[operators]");
    assert_fault("'+' = 2\nx = 0", UnknownKey, 1, "below a line that says `[operators]`");
    assert_fault("[operator]\nx = 0", UnknownKey, 1, "did you mean `operators`?");
    assert_fault("\n[operators]\n'+' = 2", NoExpression, 2, "no leaf");
    assert_fault("[operators]\nx = { arity = 0, weight = 0 }", NoExpression, 1, "weight above 0");
    assert_fault("max_depth = 0\noperators.x = 0", InvalidValue, 1, "a leaf has depth 1");
    assert_fault("operators.x = 0\nprogram.each = 'print(x)'", InvalidValue, 2, "{expr}");
    assert_fault("operators.x = 0\nprogram.extension = 'a/b'", InvalidValue, 2, "extension");

    let sorted = "[operators]\nx = { result = 'int' }\n";
    assert_fault(
        format!("{sorted}f = {{ args = ['itn'], result = 'int' }}"),
        NoExpression,
        3,
        "`itn`",
    );
    assert_fault(
        format!("{sorted}f = {{ arity = 1, result = 'list' }}"),
        NoExpression,
        3,
        "`list`",
    );
    assert_fault(format!("{sorted}p = {{ result = 'bool' }}\nf = 2"), MissingKey, 4, "no `result`");
    assert_fault(format!("start = 'Int'\n{sorted}"), InvalidValue, 1, "did you mean `int`?");
    assert_fault(
        format!("sorts.int = 'u8'\n{sorted}n.range = [0, 256]"),
        InvalidValue,
        4,
        "0 to 255",
    );
}

#[test]
fn a_duplicate_key_points_at_both() {
    let error = Grammar::parse("[operators]\n'-' = 2\nx = 0\n'-' = 1").unwrap_err();
    assert_eq!((error.span(), error.related_span()), (Some(26..29), Some(12..15)));
}

#[test]
fn an_unreachable_operator_is_a_warning() {
    let text = "start = 'int'\n[operators]\nx.result = 'int'\nless = { args = ['int', 'int'], result = 'bool' }";
    let grammar = Grammar::parse(text).unwrap();
    let [warning] = grammar.warnings() else { panic!("{:?}", grammar.warnings()) };
    assert_eq!((warning.kind(), warning.position()), (Unreachable, Some((4, 1))));
    assert_eq!(
        Generator::new(&grammar, &Options::new().sort("bool")).unwrap().get(0).unwrap().to_string(),
        "less(x, x)"
    );
    assert!(
        Grammar::bundled_names().all(|name| Grammar::bundled(name).unwrap().warnings().is_empty())
    );
}

#[test]
fn limits_admit_what_they_state_and_no_more() {
    let entries = |count: usize, entry: &dyn Fn(usize) -> String| {
        let lines: String = (0..count).map(|at| format!("e{at} = {}\n", entry(at))).collect();
        Grammar::parse(&format!("[operators]\n{lines}")).err().map(|error| error.kind())
    };
    let cases: [(usize, &dyn Fn(usize) -> String); 4] = [
        (limits::OPERATORS, &|_| "0".to_owned()),
        (limits::ARITIES, &|at| at.to_string()),
        (limits::SORTS, &|at| format!("{{ result = 's{at}' }}")),
        (limits::OPERANDS / 1000 + 1, &|at| (1000 * at.min(1)).to_string()),
    ];
    for (most, entry) in cases {
        assert_eq!((entries(most, entry), entries(most + 1, entry)), (None, Some(Limit)));
    }
    let sorts: Vec<String> = (0..200).map(|sort| format!("s{sort}")).collect();
    let expanding = format!("{{ over = {sorts:?}, symbol = '{}' }}", "x".repeat(100_000));
    assert_eq!(entries(1, &|_| expanding.clone()), Some(Limit));
    assert_eq!(Grammar::read("endless", std::io::repeat(b' ')).unwrap_err().kind(), Limit);
}

#[test]
fn a_product_and_the_ends_of_a_type_are_what_they_save_writing_out() {
    let start = "sorts = { a = 'i8', b = 'u64', c = 'i128' }\nfamilies.all = ['a', 'b', 'c']\n";
    let cast = "[operators]\ncast = { args = ['U'], result = 'T', infix = '{T}({0})', over =";
    let pairs = "[['a', 'b'], ['a', 'c'], ['b', 'a'], ['b', 'c'], ['c', 'a'], ['c', 'b']]";
    let leaves = "n = { range = ['min', 'max'], over = 'all' }";
    let long = output(format!("{start}{cast} {pairs} }}\n{leaves}").as_bytes());
    let product = "{ T = 'all', U = ['c', 'b', 'a'], distinct = true }";
    for short in [
        format!("{start}{cast} {product} }}\n{leaves}"),
        format!("{start}families.pairs = {product}\n{cast} 'pairs' }}\n{leaves}"),
    ] {
        assert_eq!(output(short.as_bytes()), long);
    }

    let grammar = Grammar::parse(&format!("{start}[operators]\n{leaves}")).unwrap();
    for (name, low, high) in [
        ("n:a", -128, 127),
        ("n:b", 0, u64::MAX.into()),
        ("n:c", i64::MIN.into(), i128::from(i64::MAX)),
    ] {
        let fits = |value: i128| exprsmith::ExprBuilder::new(&grammar).literal(name, value).is_ok();
        assert_eq!([low - 1, low, high, high + 1].map(fits), [false, true, true, false], "{name}");
    }

    let many = Vec::from_iter((0..101).map(|it| format!("s{it}")));
    for (entry, kind, words) in [
        ("x = { over = { U = ['a'] } }", InvalidValue, "a product of T and U"),
        ("x = { over = { T = ['a'], W = ['a'] } }", UnknownKey, "unknown key `W`"),
        ("x = { over = { T = [['a', 'b']] } }", InvalidValue, "single sorts"),
        (
            "x = { over = { T = ['a'], U = ['a'], distinct = true } }",
            InvalidValue,
            "distinct sorts",
        ),
        (&format!("x = {{ over = {{ T = {many:?}, U = {many:?} }} }}"), Limit, "over 10000 rows"),
        ("x = { range = [0, 'max'] }", InvalidValue, "no integer type"),
    ] {
        assert_fault(format!("[operators]\n{entry}"), kind, 2, words);
    }
}

#[test]
fn a_product_survives_flattening() {
    let grammar = Grammar::parse(
        "extends = 'c'\n[families.wide]\nT = 'types'\nU = ['i64', 'u64']\n[operators]\n\
         f = { args = ['U'], over = 'wide' }\ng.args = ['U']\ng.over.T = ['i32']\ng.over.U = 'types'",
    );
    let flat = Grammar::parse(grammar.unwrap().text()).unwrap();
    assert!(flat.operator("f:u32,i64").is_some() && flat.operator("g:i32,u64").is_some());
}

#[test]
fn slips_that_still_load_get_a_warning() {
    for (entry, words) in [
        ("size = 5", Some("not the setting")),
        ("size = [3, 40]", Some("not the setting")),
        ("n = { range = [0.0, 1.0] }", Some("only integers")),
        ("size = { arity = 5 }", None),
        ("n = { range = [0, 2.5e3] }", None),
    ] {
        let grammar = Grammar::parse(&format!("[operators]\n{entry}\nx = 0")).unwrap();
        let warnings = Vec::from_iter(
            grammar.warnings().iter().map(|it| (it.kind(), it.position().unwrap().0)),
        );
        assert_eq!(warnings, Vec::from_iter(words.map(|_| (Slip, 2))), "{entry}");
        assert!(words.is_none_or(|words| grammar.warnings()[0].message().contains(words)));
    }
}

#[test]
fn a_changed_header_or_each_drops_the_test_of_the_base() {
    for (change, has_test) in [("size = 3", true), ("program.header = ''", false)] {
        let grammar = Grammar::parse(&format!("extends = 'c'\n{change}")).unwrap();
        let expr = exprsmith::Parser::new(&grammar).parse("g").unwrap();
        assert_eq!(Renderer::new(&grammar).test_program(&expr).is_some(), has_test);
    }
}
