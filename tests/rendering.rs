//! Text against a real parser, and against the documented forms.

use exprsmith::{AllTrees, Expr, Generator, Grammar, Notation, Options, Parens, Renderer};

/// A part of Rust, with each kind of place: both associativities, none, prefix, postfix and calls.
const RUST: &str = r#"
[operators]
assign = { arity = 2, symbol = "=", precedence = 1, assoc = "right" }
eq = { arity = 2, symbol = "==", precedence = 2, assoc = "none" }
sub = { arity = 2, symbol = "-", precedence = 3 }
mul = { arity = 2, symbol = "*", precedence = 4 }
neg = { arity = 1, symbol = "-", precedence = 5 }
try = { arity = 1, infix = "{0}?", precedence = 6 }
index = { arity = 2, infix = "{0}[{1}]", precedence = 6 }
f = 1
x = 0
"#;

fn polish(expr: &syn::Expr) -> String {
    use syn::{BinOp, Expr::*};
    match expr {
        Paren(inner) => polish(&inner.expr),
        Path(_) => "x".to_owned(),
        Call(call) => format!("f {}", polish(&call.args[0])),
        Unary(unary) => format!("neg {}", polish(&unary.expr)),
        Try(inner) => format!("try {}", polish(&inner.expr)),
        Index(index) => format!("index {} {}", polish(&index.expr), polish(&index.index)),
        Assign(assign) => format!("assign {} {}", polish(&assign.left), polish(&assign.right)),
        Binary(binary) => {
            let name = match binary.op {
                BinOp::Eq(_) => "eq",
                BinOp::Sub(_) => "sub",
                BinOp::Mul(_) => "mul",
                _ => "other",
            };
            format!("{name} {} {}", polish(&binary.left), polish(&binary.right))
        }
        _ => "other".to_owned(),
    }
}

fn parsed(text: &str) -> Option<String> {
    syn::parse_str(text).ok().as_ref().map(polish)
}

/// The text with each pair of parentheses taken out in turn.
fn with_one_pair_fewer(text: &str) -> Vec<String> {
    let (mut open, mut texts) = (Vec::new(), Vec::new());
    for (at, bracket) in text.match_indices(['(', ')']) {
        if bracket == "(" {
            open.push(at);
        } else {
            let start = open.pop().unwrap();
            texts.push([&text[..start], &text[start + 1..at], &text[at + 1..]].join(" "));
        }
    }
    texts
}

#[test]
fn infix_parses_back_and_no_minimal_pair_can_go() {
    let grammar = Grammar::parse(RUST).unwrap();
    let renderer = |notation, parens| Renderer::with_style(&grammar, notation, parens);
    let mut names = renderer(Notation::Polish, Parens::Minimal);
    let mut infix =
        [Parens::Minimal, Parens::Full, Parens::Random].map(|it| renderer(Notation::Infix, it));
    let (mut pairs, mut needless) = (0, 0);
    for tree in AllTrees::new(&grammar, &Options::new().sizes(1..=7)).unwrap() {
        let expected = Some(names.render(&tree));
        let texts = infix.each_mut().map(|renderer| renderer.render(&tree));
        for text in &texts {
            assert_eq!(parsed(text), expected, "{text}");
        }
        for shorter in with_one_pair_fewer(&texts[0]) {
            assert_ne!(parsed(&shorter), expected, "{} has a needless pair", texts[0]);
            pairs += 1;
        }
        needless += usize::from(texts[2] != texts[0]);
    }
    assert!(pairs > 10_000 && needless > 10_000, "{pairs} {needless}");
}

/// The tree of `entries` that has this Polish text.
fn tree(entries: &str, polish: &str) -> Expr {
    let grammar = Grammar::parse(&format!("[operators]\n{entries}")).unwrap();
    let mut names = Renderer::with_style(&grammar, Notation::Polish, Parens::Minimal);
    let mut all = AllTrees::new(&grammar, &Options::new().size(polish.split(' ').count())).unwrap();
    all.find(|tree| names.render(tree) == polish).unwrap()
}

fn text(tree: &Expr, notation: Notation, parens: Parens) -> String {
    Renderer::with_style(tree.grammar(), notation, parens).render(tree)
}

#[test]
fn each_notation_has_its_documented_form() {
    let arithmetic = Grammar::bundled("arithmetic").unwrap();
    let tree = tree(arithmetic.text().split_once("[operators]").unwrap().1, "* + x 1 neg x");
    let minimal = |notation| text(&tree, notation, Parens::Minimal);
    assert_eq!(minimal(Notation::Infix), "(x + 1) * -x");
    assert_eq!(text(&tree, Notation::Infix, Parens::Full), "((x + 1) * (-x))");
    assert_eq!(minimal(Notation::Lisp), "(* (+ x 1) (- x))");
    assert_eq!(minimal(Notation::Rpn), "x 1 + x neg *");
    assert_eq!(minimal(Notation::Degrees), "[2,2,0,0,1,0]");
    assert!(
        minimal(Notation::Dot).ends_with(r#"4 [label="neg"]; 0 -> 4; 5 [label="x"]; 4 -> 5; }"#)
    );
    // A renderer of another grammar still writes it by its own.
    assert_eq!(Renderer::new(&Grammar::bundled("boolean").unwrap()).render(&tree), "(x + 1) * -x");
}

#[test]
fn odd_cases_of_infix() {
    let minus = "neg = { arity = 1, symbol = '-', precedence = 2 }\n'-' = { arity = 2, precedence = 1 }\n\
                 '**' = { arity = 2, precedence = 3, operand_precedence = [4, 2] }\nn = { values = ['-2'] }";
    let level =
        "neg = { arity = 1, symbol = '-', precedence = 1 }\n'+' = { arity = 2, precedence = 1 }";
    let cases = [
        (minus, "neg neg x", "- -x"),
        (minus, "neg -2", "- -2"),
        (minus, "- x -2", "x - -2"),
        (minus, "- -2 x", "-2 - x"),
        (minus, "** -2 -2", "(-2) ** -2"),
        (minus, "neg ** x neg x", "-x ** -x"),
        (level, "+ neg x x", "(-x) + x"),
        (level, "neg + x x", "-(x + x)"),
        ("'^' = 2\n'-2' = 0", "^ -2 -2", "(-2) ^ -2"),
        ("'+' = 2\nmax = 2", "+ + x x max + x x x", "(x + x) + max(x + x, x)"),
        ("max = [1, 3]", "max/3 x max/1 x x", "max(x, max(x), x)"),
        ("not = { arity = 1, precedence = 1 }", "not not x", "not not x"),
        ("'¬' = { arity = 1, precedence = 1 }", "¬ ¬ x", "¬¬x"),
        ("r = { arity = 2, infix = '{0}..{1}' }\n2 = 0", "r 2 2", "2 .. 2"),
        ("m = { arity = 1, infix = '{0}.len()' }\n2 = 0", "m 2", "2 .len()"),
        ("m = { arity = 1, infix = '{0}.len()' }", "m x", "x.len()"),
        ("t = { arity = 1, infix = '2 * {0} + 1' }", "t t x", "2 * (2 * x + 1) + 1"),
        (
            "if = { arity = 3, infix = '{1} if {0} else {2}' }\ny = 0\nz = 0",
            "if x y z",
            "y if x else z",
        ),
        ("in = { arity = 3, infix = '{0} IN ({...})' }\ny = 0", "in y x x", "y IN (x, x)"),
        ("b = { arity = 1, infix = '{ {0} }{x}{{', precedence = 1 }", "b x", "{ x }{x}{{"),
        ("s = { arity = 2, symbol = '{0}' }", "s x x", "x {0} x"),
    ];
    for (entries, polish, expected) in cases {
        assert_eq!(tree(&format!("{entries}\nx = 0"), polish).to_string(), expected);
    }
}

#[test]
fn a_program_replaces_known_placeholders_in_one_pass() {
    let grammar = Grammar::parse(
        r#"
        sorts.byte = "i8"
        operators.n = { arity = 0, symbol = '"{index}"', value = -2 }
        [program]
        header = "{expr} {"
        each = "{index}: {expr} {quoted} {sort} {value} {unsigned} {hex} {other}"
        expect = "={hex}"
        footer = "}"
        "#,
    )
    .unwrap();
    let expr = Generator::new(&grammar, &Options::new()).unwrap().get(0).unwrap().clone();
    let mut renderer = Renderer::new(&grammar);
    let line = r#""{index}" "\"{index}\"" byte -2 254 fe {other}"#;
    assert_eq!(
        renderer.program([&expr, &expr]).unwrap(),
        format!("{{expr}} {{\n0: {line}\n1: {line}\n}}\n")
    );
    assert_eq!(renderer.expected_line(&expr, 0).unwrap(), "=fe");
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_reads_awkward_names_as_text() {
    let names = [r#"a"];b"#, r"\N\", "&lt;", "{0}"];
    let entries = names.map(|name| format!("'{name}' = 0\n")).concat();
    let tree = tree(&format!("f = 4\n{entries}"), &format!("f {}", names.join(" ")));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text(&tree, Notation::Dot, Parens::Minimal)).unwrap();
    let output = std::process::Command::new("dot").arg("-Tjson").arg(file.path()).output().unwrap();
    let picture: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let drawn = picture["objects"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|node| node["_ldraw_"].as_array().unwrap());
    let drawn: Vec<&str> = drawn.filter_map(|step| step["text"].as_str()).collect();
    assert_eq!(drawn[1..], names);
}

#[test]
fn brackets_in_a_string_enclose_nothing() {
    for (template, expected) in [
        (r#""(" .. {0} .. ")""#, r#""(" .. (x or x) .. ")""#),
        (r"'[' .. {0} .. ']'", r"'[' .. (x or x) .. ']'"),
        (r#""\"(" .. {0} .. ")""#, r#""\"(" .. (x or x) .. ")""#),
        (r#"f(")", {0})"#, r#"f(")", x or x)"#),
        (r#"g("${{0}}", "(")"#, r#"g("${x or x}", "(")"#),
        (r"f'({0})", r"f'(x or x)"),
    ] {
        let grammar = Grammar::parse(&format!(
            "start = 'top'
            [operators]
            wrap = {{ args = ['low'], result = 'top', infix = {template:?} }}
            or = {{ arity = 2, result = 'low', precedence = 1 }}
            x = {{ result = 'low' }}"
        ));
        let mut trees = AllTrees::new(&grammar.unwrap(), &Options::new().size(4)).unwrap();
        assert_eq!(trees.next().unwrap().to_string(), expected);
    }
}
