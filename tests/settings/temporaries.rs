use exprsmith::{Defined, Error, Generator, Options};

use crate::{BYTES, assert_runs_as_expected, draw, grammar, parse, program};

const SQUARES: &str = r#"
[operators]
"+" = { arity = 2, precedence = 1 }
square = { arity = 1, infix = "{0} * {0}", precedence = 2, operand_precedence = [3] }
x = 0
"#;

const DECLARED: &str = "forms.plain.each = '{for temporaries}t{number} = {code}; {end}{expr}'";

#[test]
fn with_all_each_statement_has_one_operator_and_none_comes_twice() {
    for expr in draw(&grammar(BYTES), &Options::new().temporaries(1.0).repeats(0.8), 500) {
        assert_runs_as_expected(&expr);
        let text = program(&expr);
        let statements = text.lines().next().unwrap().split("; ").filter(|it| it.starts_with('t'));
        let mut codes: Vec<&str> =
            statements.filter_map(|it| Some(it.split_once(" = ")?.1)).collect();
        assert!(codes.iter().all(|code| code.split(' ').count() == 3), "{text}");
        let count = codes.len();
        codes.sort_unstable();
        codes.dedup();
        assert!(codes.len() == count && (count > 0 || expr.size() == 1), "{text}");
    }
}

#[test]
fn an_operand_that_is_undefined_where_it_is_skipped_stays_in_place() {
    let options =
        Options::new().defined(Defined::WhereEvaluated).weight("&&", 3.0).temporaries(1.0);
    let exprs = draw(&grammar(BYTES), &options, 2000);
    exprs.iter().for_each(assert_runs_as_expected);
    assert!(exprs.iter().filter(|expr| !expr.is_defined(Defined::Everywhere)).count() > 20);
}

#[test]
fn without_values_the_key_lazy_says_what_stays_in_place() {
    let text =
        format!("{DECLARED}\noperators = {{ or = {{ arity = 2, lazy = [1] }}, f = 1, x = 0 }}");
    let exprs = draw(&grammar(&text), &Options::new().size(6).temporaries(1.0), 200);
    let expr = exprs.iter().find(|expr| expr.to_string() == "or(f(f(x)), f(x))").unwrap();
    // The second operand has been evaluated by then.
    assert_eq!(program(expr), "t1 = f(x); t2 = f(t1); t3 = or(t2, t1); t3\n");
    let expr = exprs.iter().find(|expr| expr.to_string() == "or(f(x), f(f(x)))").unwrap();
    assert_eq!(program(expr), "t1 = f(x); t2 = or(t1, f(t1)); t2\n");
}

#[test]
fn an_operand_that_is_named_twice_is_bound_if_it_has_another() {
    let grammar = grammar(&format!("{DECLARED}\n{SQUARES}"));
    let expr = parse(&grammar, "square(square(x) + x)");
    assert!(grammar.warnings().is_empty() && expr.to_string() == "square(square(x) + x)");
    assert_eq!(program(&expr), "t1 = x * x + x; t1 * t1\n");
    assert_eq!(program(&parse(&grammar, "square(x + x)")), "(x + x) * (x + x)\n");
    let chain = &draw(&grammar, &Options::new().size(100_000).weight("+", 0.0), 1)[0];
    assert!(program(chain).len() < 30 * chain.size());
}

#[test]
fn with_no_temporaries_only_the_outermost_is_written_out() {
    let grammar = grammar(SQUARES);
    assert!(grammar.warnings()[0].to_string().contains("as a call"));
    assert_eq!(
        parse(&grammar, "square(x + x) + square(x)").to_string(),
        "(x + x) * (x + x) + x * x"
    );
    assert_eq!(parse(&grammar, "square(square(x))").to_string(), "square(x) * square(x)");
    let chain = &draw(&grammar, &Options::new().size(100_000).weight("+", 0.0), 1)[0];
    assert!(chain.to_string().len() < 20 * chain.size());
    let error = Generator::new(&grammar, &Options::new().temporaries(0.5)).unwrap_err();
    assert_eq!(error, Error::NoTemporaries);
}

#[test]
fn what_is_named_twice_is_evaluated_even_in_a_skipped_operand() {
    let twice = "twice = { arity = 1, infix = '{0} + {0}', precedence = 2, eval = 'cast' }";
    let grammar = grammar(&BYTES.replace("[operators]", &format!("[operators]\n{twice}")));
    assert!(parse(&grammar, "0 && 1 / 0").is_defined(Defined::WhereEvaluated));
    assert!(!parse(&grammar, "0 && twice(1 / 0)").is_defined(Defined::WhereEvaluated));
    let options = Options::new().defined(Defined::WhereEvaluated).weight("&&", 3.0);
    assert!(draw(&grammar, &options, 2000).iter().all(|it| it.is_defined(Defined::WhereEvaluated)));
}
