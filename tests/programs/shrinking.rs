//! The shrinker on programs.

use exprsmith::{Defined, Expr, Options, Shrinker};

use crate::{BRACES, assert_legal, grammar, sample};

/// What the programs of 60 statements that are interesting shrink to. Every candidate is legal.
fn shrunk(is_interesting: impl Fn(&str) -> bool) -> Vec<Expr> {
    let (braces, options) = (grammar(BRACES), Options::new().statements(60));
    let shrinker = Shrinker::new(&braces, &options).unwrap();
    let test = |program: &Expr| {
        let text = program.to_string();
        assert_legal(&text);
        is_interesting(&text)
    };
    let programs = sample(&braces, &options, 1000).into_iter().filter(test).take(10);
    let small: Vec<Expr> = programs.map(|it| shrinker.shrink(&it, test).unwrap()).collect();
    assert_eq!(small.len(), 10);
    small
}

#[test]
fn statements_go_and_blocks_are_unwrapped() {
    for program in shrunk(|text| text.contains("  print(7)")) {
        assert_eq!(program.statements(), 2, "{program}");
    }
    for program in shrunk(|text| text.contains("print(7)")) {
        assert_eq!(program.to_string(), "print(7);");
    }
}

#[test]
fn a_break_keeps_its_loop_which_is_cut_to_one_trip() {
    for program in shrunk(|text| text.contains("break;")) {
        assert_eq!(program.to_string(), "for i1 < 1 {\n  break;\n}");
    }
}

#[test]
fn a_use_keeps_its_declaration_and_other_variables_go() {
    for program in shrunk(|text| {
        text.contains("print(v") && !text.contains("print(v)") && !text.contains("print(v ")
    }) {
        assert_eq!(program.to_string(), "let v1 = 0;\nprint(v1);");
        assert_eq!(program.inputs().count(), 0);
    }
}

#[cfg(feature = "proptest")]
#[test]
fn proptest_shrinks_a_failing_program() {
    use proptest::test_runner::{TestCaseError, TestError, TestRunner};

    let programs = exprsmith::ExprStrategy::new(&grammar(BRACES), &Options::new()).unwrap();
    let outcome = TestRunner::deterministic().run(&programs, |program| {
        match program.to_string().contains("break L") {
            true => Err(TestCaseError::fail("it leaves a block")),
            false => Ok(()),
        }
    });
    let Err(TestError::Fail(_, program)) = outcome else { panic!("{outcome:?}") };
    assert_eq!(program.to_string(), "L1: {\n\tbreak L1;\n}");
}

/// The fault needs one value, which all the statements before it have a part in.
#[test]
fn a_fault_that_depends_on_computed_values_takes_few_candidates() {
    let grammar = grammar(
        "defined = true\nsize = [1, 5]\nsorts.int = 'u8'
        [operators]
        '+' = { arity = 2, eval = 'wrapping_add' }
        n.range = [0, 255]
        x = { values = ['x'], input = true, weight = 9 }
        [statements]
        then = { arity = 2, does = 'sequence', infix = '{0} {1}' }
        mix = { args = ['int'], infix = 'x ~ {0};', does = 'set(x, wrapping_add(wrapping_mul(x, 3), a))' }
        probe = { args = ['int'], infix = 'probe {0};', does = 'assign(address(x), assume(ne(a, 77), x))', weight = 0.2 }",
    );
    let options = Options::new().statements(200).defined(Defined::Unchecked);
    let fails = |program: &Expr| program.value().is_none();
    let large = sample(&grammar, &options, 100).into_iter().find(fails).unwrap();
    let mut nodes = 0;
    let small = Shrinker::new(&grammar, &options).unwrap().shrink(&large, |candidate| {
        nodes += candidate.size();
        fails(candidate)
    });
    assert_eq!(small.unwrap().statements(), 1);
    assert!(nodes < 10 * large.size(), "{nodes} nodes were tried for {}", large.size());
}
