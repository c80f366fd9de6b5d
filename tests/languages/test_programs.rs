//! The programs that reports hold: they pass on a correct implementation, with no warning, and say
//! `wrong` and fail if the result is.

use exprsmith::{Expr, Generator, Grammar, Options, Parens, Renderer};

use crate::tool::Tool;

/// So many expressions of each form, as small as findings are.
fn samples(grammar: &Grammar, forms: &[&str], count: usize) -> Vec<Expr> {
    let mut options = Options::new().sizes(3..=7).seed(1);
    if grammar.has_statements() {
        options = options.sizes(1..=3).statements_in(2..=4);
    }
    let of_form = |form: &&str| {
        let options = if form.is_empty() { options.clone() } else { options.clone().form(*form) };
        let generator = Generator::new(grammar, &options).unwrap();
        Vec::from_iter(generator.iter().take(count).map(Result::unwrap))
    };
    forms.iter().flat_map(of_form).collect()
}

fn check(name: &str, forms: &[&str], count: usize, command: &str) {
    let grammar = Grammar::bundled(name).unwrap();
    // As `diff` writes them, which falls back on the fewest where the language has no others.
    let parens = if name == "llvm" { Parens::Minimal } else { Parens::Full };
    let mut renderer = Renderer::with_style(&grammar, grammar.notation(), parens);
    let count =
        if std::env::var_os("EXPRSMITH_FULL_SAMPLE").is_some() { 30 * count } else { count };
    let command: &'static str = format!("{command}; echo status $?").leak();
    let mut run = |expr: &Expr| {
        let program = renderer.test_program(expr).unwrap();
        let output = Tool(command).run_text(expr.grammar().extension(), &program);
        (output.lines, format!("{program}{}", output.stderr), output.stderr)
    };
    for expr in samples(&grammar, forms, count) {
        let (lines, account, stderr) = run(&expr);
        assert!(lines == ["status 0"] && stderr.is_empty(), "{name}: {lines:?}\n{account}");
    }

    // Here the grammar is wrong about `^`, so a correct implementation seems to be.
    let lies = grammar.text().replace(r#"eval = "xor""#, r#"eval = "nor""#).replace("xor(", "nor(");
    let liar = Grammar::parse(&lies).unwrap();
    for form in forms {
        let is_xor = |expr: &Expr| {
            expr.nodes().any(|it| ["^", "^=", "xor", "flag_xor"].contains(&it.operator().entry()))
        };
        let mut suspects = samples(&liar, &[form], 2000).into_iter().filter(is_xor).take(20);
        let fails = |lines: &[String]| lines[0].starts_with("wrong") && lines[1..] == ["status 1"];
        assert!(suspects.any(|expr| fails(&run(&expr).0)), "{name} in {form} never fails");
    }
}

#[test]
#[ignore = "needs gcc and clang"]
fn c() {
    // These are about what the expression itself does, as in `x < x`.
    let own = "-Wno-type-limits -Wno-tautological-compare -Wno-bool-compare -Wno-unused-value";
    for compiler in ["gcc", "clang -Wno-unknown-warning-option"] {
        let command = format!("{compiler} -Wall -Wextra {own} program.c && ./a.out");
        check("c-opt", &["return", "branch", "constant", "loop", "sum"], 4, &command);
        let command = format!("{compiler} program.c && ./a.out");
        check("c-prog", &["globals", "statics", "parameters"], 4, &command);
    }
    check("c", &[""], 10, "gcc -Wno-overflow program.c && ./a.out");
}

#[test]
#[ignore = "it takes some seconds"]
fn rust() {
    let command = "rustc program.rs && ./program";
    check("rust", &[""], 3, command);
    check("rust-opt", &["return", "constant", "loop"], 3, command);
    check("rust-prog", &["locals", "memory"], 2, command);
}

#[test]
#[ignore = "needs Go and LLVM"]
fn go_and_llvm() {
    let command = "go build program.go && ./program";
    check("go-opt", &["return", "constant"], 4, command);
    check("go-prog", &["locals", "globals"], 2, command);
    check("llvm", &["return"], 20, "lli program.ll");
}
