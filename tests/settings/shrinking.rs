use exprsmith::{Expr, Grammar, Options, Shrinker};

use crate::{BYTES, assert_runs_as_expected, draw, grammar, parse, program};

fn shrink(expr: &Expr, is_interesting: impl FnMut(&Expr) -> bool) -> Expr {
    Shrinker::new(expr.grammar(), &Options::new()).unwrap().shrink(expr, is_interesting).unwrap()
}

#[test]
fn all_copies_of_a_subtree_change_at_once() {
    let grammar = grammar("operators = { f = 2, g = 2, h = 1, x = 0, y = 0 }");
    let has_twins = |expr: &Expr| {
        let operands: Vec<String> = expr.children().map(|it| it.to_string()).collect();
        operands.len() == 2 && operands[0] == operands[1] && operands[0].contains('h')
    };
    let expr = parse(&grammar, "f(g(y, h(g(y, y))), g(y, h(g(y, y))))");
    assert_eq!(shrink(&expr, has_twins).to_string(), "f(h(x), h(x))");
}

#[test]
fn a_subtree_gives_way_to_an_input_with_its_value() {
    // No literal is negative, so only an input can stand for the dividend.
    let divides_a_negative = |expr: &Expr| {
        assert_runs_as_expected(expr);
        expr.subtrees().filter(|it| it.node().operator().name() == "/").any(|quotient| {
            let dividends = quotient.children().next().unwrap().to_expr().values().unwrap();
            dividends.iter().any(|it| it.to_i128() < Some(-1))
        })
    };
    let exprs = draw(&grammar(BYTES), &Options::new().size(21).temporaries(0.5), 100);
    let found: Vec<&Expr> = exprs.iter().filter(|expr| divides_a_negative(expr)).take(20).collect();
    assert_eq!(found.len(), 20);
    for expr in found {
        let small = program(&shrink(expr, divides_a_negative));
        assert!(
            small.starts_with("a = -") && small.ends_with("; a / 1\n") && small.len() <= 15,
            "{small}"
        );
    }
}

#[test]
fn a_form_and_a_temporary_stay_only_if_they_are_needed() {
    let grammar = Grammar::bundled("c-opt").unwrap();
    // Not the idioms, whose temporaries do not come from the setting.
    let others =
        grammar.operators().iter().filter(|op| op.arity() > 0 && !"^+-*~".contains(op.entry()));
    let options = others.fold(Options::new(), |options, op| options.weight(op.entry(), 0.0));
    let mut exprs = draw(&grammar, &options.form("loop").temporaries(1.0).sort("u32"), 30);
    exprs.retain(|expr| expr.to_string().contains('^'));
    assert!(exprs.len() > 5);
    for expr in &exprs {
        let small = shrink(expr, |it| it.to_string().contains('^'));
        let text = program(&small);
        assert!(small.form() == Some("return") && !text.contains("t1"), "{text}");
        assert!(text.lines().filter(|line| !line.is_empty()).count() <= 22, "{text}");
        let small =
            shrink(expr, |it| ["out[i]", "t1"].iter().all(|part| program(it).contains(part)));
        assert!(small.form() == Some("loop") && small.size() <= 3, "{}", program(&small));
    }
}

#[test]
fn an_input_with_no_type_holds_the_simplest_leaf_that_will_do() {
    let grammar = grammar(
        r#"
        operators.f = 2
        operators.x = { values = ["a", "b"], input = true }
        operators.word = { values = ["", "no", "yes", "eyes", "yesterday"], format = "'{value}'" }
        forms.plain.each = "{for lists}{for inputs}{name} = {literal}; {end}{end}{expr}"
        "#,
    );
    let exprs = draw(&grammar, &Options::new().size(7), 40);
    for (needed, smallest) in [("= 'yes", "a = 'yes'; a\n"), ("terday", "'yesterday'\n")] {
        let is_interesting = |expr: &Expr| program(expr).contains(needed);
        let found: Vec<&Expr> = exprs.iter().filter(|it| is_interesting(it)).collect();
        assert!(found.len() >= 10);
        found.into_iter().for_each(|it| assert_eq!(program(&shrink(it, is_interesting)), smallest));
    }
}
