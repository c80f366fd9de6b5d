use std::collections::HashSet;

use exprsmith::{Defined, Options};

use crate::{BYTES, assert_runs_as_expected, draw, grammar, parse, program};

#[test]
fn every_list_is_defined_and_no_two_are_alike() {
    let exprs = draw(&grammar(BYTES), &Options::new().repeats(0.5), 1000);
    for expr in &exprs {
        assert_runs_as_expected(expr);
        let text = program(expr);
        assert_eq!(text.lines().collect::<HashSet<_>>().len(), expr.values().unwrap().len());
    }
    let full = exprs.iter().filter(|expr| expr.values().unwrap().len() >= 5).count();
    assert!(full > 600, "{full} have all their lists");
}

#[test]
fn values_favour_the_edges_and_the_constants_of_the_expression() {
    let text = "sorts.int = 'i32'
        [operators]
        '^' = { arity = 2, eval = 'xor' }
        x = { values = ['a'], input = true }
        n = { range = [1000000, 2000000], boundaries = 0 }";
    let (mut values, mut gaps) = (HashSet::new(), HashSet::new());
    for expr in draw(&grammar(text), &Options::new().size(3), 2000) {
        for (_, list) in expr.inputs() {
            let value: i32 = list[0].parse().unwrap();
            values.insert(value);
            gaps.extend(expr.nodes().filter_map(|node| Some(node.integer()? - i128::from(value))));
        }
    }
    assert!([i32::MIN, i32::MIN + 1, -1, 0, 1, i32::MAX].iter().all(|it| values.contains(it)));
    assert!([-1, 0, 1].iter().all(|it| gaps.contains(it)));
    assert!(values.len() > 400);
}

#[test]
fn a_narrow_input_keeps_to_its_own_type() {
    let text = "sorts.int = 'i32'
        operators.x = { values = ['a'], input = 'u8' }
        forms.only.each = '{for inputs}{type} {name} = {literal};{end} {expr}'";
    for expr in draw(&grammar(text), &Options::new(), 200) {
        let value = u8::try_from(expr.value().unwrap().to_i128()).unwrap();
        assert_eq!(program(&expr), format!("u8 a = {value}; a\n"));
    }
    let renamed = grammar(&text.replace("'u8'", "'u8', declared_as = 'byte'"));
    assert!(program(&draw(&renamed, &Options::new(), 1)[0]).starts_with("byte a = "));
}

#[test]
fn with_no_type_an_input_takes_the_other_leaves_of_its_sort() {
    let text = r#"
        operators.x = { values = ["a"], input = true }
        operators.constant = { values = ["null", "'s'", "[]"], weight = 0.01 }
        forms.only.each = "{for lists}{for inputs}{literal} {end}{end}{expr}""#;
    let grammar = grammar(text);
    let programs: String = draw(&grammar, &Options::new(), 50).iter().map(program).collect();
    assert_eq!(HashSet::from(["a", "null", "'s'", "[]"]), programs.split_whitespace().collect());
    assert_eq!(program(&parse(&grammar, "a")), "null a\n");
}

#[test]
fn without_a_declaration_an_input_is_written_as_its_value() {
    let text = "sorts.int = 'i8'
        literals = { int = '{value}', -128 = 'MIN' }
        [operators]
        '**' = { arity = 2, precedence = 1 }
        x = { values = ['a', 'b'], value = [-2, -128], input = true }";
    assert_eq!(program(&parse(&grammar(text), "a ** b")), "(-2) ** MIN\n");
}

#[test]
fn floats_and_128_bits_have_values_that_the_older_type_leaves_out() {
    let grammar = exprsmith::Grammar::bundled("rust-opt").unwrap();
    let [wide, float, narrow] =
        ["u128::MAX", "0.1f32 * 3.0f32", "i128::MIN"].map(|it| parse(&grammar, it));
    assert_eq!(wide.values().unwrap()[0].to_bits(), u128::MAX);
    assert_eq!(float.values().unwrap()[0].to_f64(), Some((0.1_f32 * 3.0).into()));
    assert!(
        wide.value().is_none() && float.value().is_none() && float.is_defined(Defined::Everywhere)
    );
    assert_eq!(narrow.value().unwrap().to_i128(), i128::MIN);
}

#[test]
fn an_index_gives_one_setting_however_it_is_reached() {
    let grammar = exprsmith::Grammar::bundled("c-opt").unwrap();
    let mut generator = exprsmith::Generator::new(&grammar, &Options::new()).unwrap();
    for (index, expr) in draw(&grammar, &Options::new(), 200).iter().enumerate().rev() {
        assert_eq!(generator.get(index as u64).unwrap(), expr);
    }
}
