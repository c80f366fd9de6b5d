use std::collections::BTreeMap;

use exprsmith::{Generator, Grammar, GrammarErrorKind::*, Options, Renderer};

use crate::{draw, grammar, parse, program};

const FORMS: &str = r#"
sorts = { int = "u8", real = "f32" }

[operators]
"+" = { arity = 2, over = ["int", "real"], precedence = 1, eval = "wrapping_add" }
neg = { arity = 1, result = "int", eval = "wrapping_neg" }
x = { values = ["a_{T}"], over = ["int", "real"], input = true }

[forms]
plain = { each = "{expr}", weight = 3 }
positive = { each = "+({expr})", without = ["neg"] }

[forms.sum]
sorts = ["int"]
lists = 2
length = 5
reduce = "wrapping_add"
each = "sum {expr} over {count}:{for inputs} {number} {name} ={for lists} {literal}{between},{end}{end}"
"#;

#[test]
fn forms_come_by_weight_among_those_that_fit() {
    let (grammar, mut counts) = (grammar(FORMS), BTreeMap::new());
    assert!(grammar.forms().eq(["plain", "positive", "sum"]));
    for expr in draw(&grammar, &Options::new().sizes(1..=4), 4000) {
        let key = (
            expr.sort().to_owned(),
            expr.to_string().contains("neg"),
            expr.form().unwrap().to_owned(),
        );
        *counts.entry(key).or_insert(0.0) += 1.0;
    }
    let count =
        |sort: &str, has_neg, form: &str| counts.get(&(sort.into(), has_neg, form.into())).copied();
    assert_eq!((count("real", false, "sum"), count("int", true, "positive")), (None, None));
    let ratio: f64 = count("int", true, "plain").unwrap() / count("int", true, "sum").unwrap();
    assert!((2.5..3.6).contains(&ratio), "{ratio}");
}

#[test]
fn a_loop_repeats_its_lists_and_a_reduction_folds_them() {
    let grammar = grammar(FORMS);
    for expr in draw(&grammar, &Options::new().size(2).form("sum"), 50) {
        let values = expr.inputs().next().unwrap().1;
        let cycled: Vec<&str> = values.iter().map(String::as_str).cycle().take(5).collect();
        assert_eq!(
            program(&expr),
            format!("sum neg(a_int) over 5: 1 a_int = {}\n", cycled.join(", "))
        );
        let sum = cycled.iter().fold(0_u8, |sum, it| sum.wrapping_sub(it.parse().unwrap()));
        assert_eq!(Renderer::new(&grammar).expected_line(&expr, 0), Some(sum.to_string()));
    }
    let error = Generator::new(&grammar, &Options::new().form("sun")).unwrap_err();
    assert!(error.to_string().contains("did you mean `sum`?"));
    let error = Generator::new(&grammar, &Options::new().form("sum").sort("real")).unwrap_err();
    assert_eq!(error, exprsmith::Error::FormExcludesSort("sum".to_owned()));
}

#[test]
fn a_fault_shows_only_if_the_form_prints_it() {
    let text =
        "sorts.int = 'u8'\noperators.6 = 0\nforms.branch = { each = '{expr}', eval_as = 'bool' }";
    assert!(!parse(&grammar(text), "6").reveals_fault_at(0));
    assert!(parse(&grammar(&text.replace("bool", "u32")), "6").reveals_fault_at(0));
}

#[test]
fn a_whole_program_has_only_the_definitions_that_it_names() {
    let grammar = grammar(
        r#"
        operators = { f = 1, g_8 = 1, x = 0 }
        program = { header = "first\n{definitions}\nlast", each = "{expr}" }
        [definitions]
        f = "f needs helper"
        helper = "helper"
        "g_{T}" = { over = ["8", "16"], text = "g of {T}" }"#,
    );
    assert_eq!(program(&parse(&grammar, "f(x)")), "first\nf needs helper\nhelper\nlast\nf(x)\n");
    assert_eq!(program(&parse(&grammar, "g_8(x)")), "first\ng of 8\nlast\ng_8(x)\n");
    let mut header = Vec::new();
    Renderer::new(&grammar).begin_program(&mut header);
    assert_eq!(header, b"first\nf needs helper\ng of 16\ng of 8\nhelper\nlast\n");
}

#[test]
fn without_the_new_tables_the_new_names_are_plain_text() {
    let plain = "{name} {for inputs} {end} {type} {definitions}";
    let text = format!(
        "operators = {{ x = 0, size = 0, repeats = [1, 2] }}\nprogram = {{ header = '{plain}', each = '{plain} {{expr}}' }}"
    );
    assert_eq!(program(&parse(&grammar(&text), "size")), format!("{plain}\n{plain} size\n"));
}

#[test]
fn a_source_is_quoted_whole_and_a_result_is_a_literal() {
    let grammar = grammar(
        r#"
        sorts.int = "i8"
        operators.x = { values = ["a"], input = true, value = [-2] }
        literals.int = "0x{hex}"
        forms.f.each = '{source}{for inputs}"{name}\{end}{expr}{end} {quoted source} {result}'
        "#,
    );
    assert_eq!(program(&parse(&grammar, "a")).trim_end(), r#""a\a "\"a\\a" 0xfe"#);
}

#[test]
fn a_form_of_a_base_changes_key_by_key() {
    let changed = grammar("extends = 'c-opt'\n[forms]\nloop.weight = 1e9\nsum = false");
    assert!(changed.forms().eq(["return", "loop", "table", "branch", "constant"]));
    let unmarked = grammar("extends = 'c-opt'\n[forms]\nreturn.plainest = false");
    assert_eq!(unmarked.forms().next(), Some("loop"));
    assert_eq!(
        draw(&grammar(changed.text()), &Options::new(), 20),
        draw(&changed, &Options::new(), 20)
    );
}

#[test]
fn sections_that_multiply_the_text_past_the_limit_are_refused() {
    let each = format!("{{for lists}}{}{{end}}{{expr}}", "x".repeat(600_000));
    let grammar =
        grammar(&format!("operators.x = 0\nforms.f = {{ length = 1024, each = '{each}' }}"));
    let outcome = Renderer::new(&grammar).program([&parse(&grammar, "x")]);
    assert!(matches!(outcome, Err(exprsmith::Error::TextOverLimit(_))));
}

#[test]
fn a_bad_form_gets_its_line_and_its_cause() {
    for (line, kind, words) in [
        ("f = { each = '{for lists}{expr}' }", Template, "{for lists} has no {end}"),
        ("f = { each = '{expr}{end}' }", Template, "no {for ...} before it"),
        ("f = { each = '{name} {expr}' }", Template, "only inside {for inputs}"),
        ("f = { each = '{for input}{end} {expr}' }", Template, "{for input} is no section"),
        ("f = { each = '{for inputs}{expr}{end}' }", Template, "cannot stand inside"),
        ("f = { each = '{expr} {quoted source}' }", Template, "only after {source}"),
        ("f = { each = '{source}{expr}{quoted source}{end}' }", Template, "only after {source}"),
        ("f = { each = '{for lists}{source}{expr}{end}{end}' }", Template, "stands once"),
        ("f = { each = '{source}{expr}{between}{end}' }", Template, "no {for ...} before it"),
        ("f = { each = '{source}{expr}' }", Template, "{source} has no {end}"),
        ("f = { each = 'none' }", InvalidValue, "{expr} or {quoted}"),
        ("f = { weight = 1 }", MissingKey, "no `each`"),
        ("f = { each = '{expr}', wieght = 1 }", UnknownKey, "did you mean `weight`?"),
        ("f = { each = '{expr}', lists = 2 }", Conflict, "without {for lists}"),
        ("f = { each = '{for lists}{expr}{end}', length = 2000 }", InvalidValue, "1 to 1024"),
        ("f = { each = '{expr}', without = ['nge'] }", InvalidValue, "did you mean `neg`?"),
        ("f = { each = '{expr}', sorts = ['itn'] }", InvalidValue, "did you mean `int`?"),
        ("f = { each = '{expr}', eval_as = 'u8' }", Conflict, "every value of `real`"),
        (
            "f = { each = '{for lists}{expr}{end}', reduce = 'xor' }",
            Conflict,
            "every value of `real`",
        ),
        (
            "f = { each = '{for lists}{expr}{end}', reduce = 'div' }",
            InvalidValue,
            "cannot be `div`",
        ),
    ] {
        let error =
            Grammar::parse(&FORMS.replace("[forms]", &format!("[forms]\n{line}"))).unwrap_err();
        let shown = format!("{error} {}", error.help().unwrap_or_default());
        assert!(error.kind() == kind && shown.contains(words), "{line}: {shown}");
        assert!(shown.starts_with("grammar:10:"), "{shown}");
    }
    for (text, words) in [
        (FORMS.replace("weight = 3", "sorts = ['int']"), "no form takes every expression"),
        (format!("program.each = '{{expr}}'{FORMS}"), "cannot stand with `[forms]`"),
        (format!("temporaries = 0.5{FORMS}"), "no form has {for temporaries}"),
        (format!("size = [9, 1]{FORMS}"), "[least, most]"),
        (format!("literals.itn = ''{FORMS}"), "did you mean `int`?"),
        (format!("definitions.'a b' = ''{FORMS}"), "letters, digits"),
        (FORMS.replace("\"wrapping_add\" }", "\"xor\" }"), "does not work in a float"),
        ("operators.x = { values = ['a'], input = true }".to_owned(), "has no values"),
    ] {
        let error = Grammar::parse(&text).unwrap_err();
        assert!(format!("{error} {}", error.help().unwrap_or_default()).contains(words), "{error}");
    }
}
