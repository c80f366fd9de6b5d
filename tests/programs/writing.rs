//! Indentation, numbered names, and the inputs that a program has.

use exprsmith::{BuildError, ExprBuilder, Notation, Options, Parens, Renderer, limits};

use crate::{BRACES, INDENTED, grammar, parse, sample};

const NESTED: &str = "\
let v1 = v + 1;
L1: {
\tfor i1 < 3 {
\t  let v2 = v1 + r[i1];
\t  if (v2) {
\t    break L1;
\t  }
\t}
\tv1 = r[i];
}";

#[test]
fn blocks_are_indented_and_each_binding_has_its_number() {
    let typed =
        "let v7 = v + 1; L: { for i < 3 { let v9 = v7 + r[i]; if (v9) { break L; } } v7 = r[i]; }";
    let program = parse(BRACES, typed);
    assert_eq!(program.to_string(), NESTED);
}

#[test]
fn a_form_indents_the_program_and_declares_the_names_that_are_free() {
    let program = parse(BRACES, NESTED);
    let indented = NESTED.lines().map(|line| format!("    {line}\n")).collect::<String>();
    let mut renderer = Renderer::new(program.grammar());
    assert_eq!(renderer.program([&program]).unwrap(), format!("main(v, i) {{\n{indented}}}\n"));

    let inputs =
        |text| Vec::from_iter(parse(BRACES, text).inputs().map(|(name, _)| name.to_owned()));
    assert_eq!(inputs("x = 1;"), ["x"]);
    assert_eq!(inputs("print(r[i]);"), ["i"]);
    assert!(inputs("let v1 = 0; for i1 < 2 { v1 = r[i1] + v1; }").is_empty());
    assert_eq!(inputs("if (1) { let v1 = 0; } print(v);"), ["v"]);
}

#[test]
fn a_leaf_that_uses_a_name_is_never_the_value_of_an_input() {
    for program in sample(&grammar(BRACES), &Options::new(), 500) {
        assert!(program.inputs().flat_map(|(_, values)| values).all(|it| it.parse::<u8>().is_ok()));
    }
}

#[test]
fn scope_says_which_operands_see_a_binding() {
    let text = "
        operators.k = 0
        [statements]
        each = { args = ['expr', 'expr', 'statement'], binds = ['k', 'x1'], scope = 0, infix = '[{0} for k, x1 in {1}] {2}' }
        use = { arity = 0, infix = 'k.k(x1)' }";
    let program = sample(&grammar(text), &Options::new().statements(2), 1).remove(0);
    assert_eq!(program.to_string(), "[k1 for k1, x1_1 in k] k.k(x1)");
    assert_eq!(parse(text, &program.to_string()), program);
}

#[test]
fn neither_a_statement_nor_its_operand_gets_needless_parentheses() {
    let program = parse(BRACES, "x = 1 + 2 + 3; if (v) { print(4); v = 5; }");
    let render = |parens, seed| {
        Renderer::with_style(program.grammar(), Notation::Infix, parens).seed(seed).render(&program)
    };
    assert_eq!(render(Parens::Full, 0), "x = (1 + 2) + 3;\nif (v) {\n  print(4);\n  v = 5;\n}");
    let random: Vec<String> = (0..50).map(|seed| render(Parens::Random, seed)).collect();
    assert!(random.iter().any(|text| text.contains("(3)")));
    assert!(
        random
            .iter()
            .all(|it| it.starts_with("x = ")
                && it.ends_with(";\nif (v) {\n  print(4);\n  v = 5;\n}"))
    );
}

#[test]
fn other_notations_keep_a_program_on_one_line() {
    let program = parse(BRACES, "let v1 = 2; print(v1);");
    let render = |notation| {
        Renderer::with_style(program.grammar(), notation, Parens::Minimal).render(&program)
    };
    assert_eq!(render(Notation::Polish), "then let 2 print v");
    assert_eq!(render(Notation::Lisp), "(then (let 2) (print v))");
    assert_eq!(render(Notation::Degrees), "[2,1,0,1,0]");
}

#[test]
fn a_chain_of_the_most_statements_is_written_with_bounded_indentation() {
    let options = Options::new()
        .statements(limits::STATEMENTS)
        .size(1)
        .weight("then", 0.0)
        .weight("else", 0.0);
    let program = sample(&grammar(INDENTED), &options, 1).remove(0);
    let text = program.to_string();
    assert_eq!((text.lines().count(), program.depth()), (limits::STATEMENTS, 1));
    assert_eq!(text.lines().last().unwrap(), " ".repeat(limits::INDENT_BYTES) + "x");
}

#[test]
fn the_builder_refuses_a_break_outside_its_loop() {
    let build = |outer: &str| -> Result<String, BuildError> {
        let mut builder = ExprBuilder::new(&grammar(BRACES));
        builder.operator("for")?.literal("trips", 2)?.operator(outer)?.operator("break")?;
        builder.finish().map(|program| program.to_string())
    };
    assert_eq!(build("label").unwrap(), "for i1 < 2 {\n  L1: {\n  \tbreak;\n  }\n}");
    assert_eq!(
        build("function").unwrap_err().to_string(),
        "node 3: `break` stands only inside `loop`"
    );
}
