use exprsmith::{BuildError, ExprBuilder, Grammar, Options, count};

use crate::samples;

const SORTED: &str = "[operators]
    if = { args = ['bool', 'int', 'int'], result = 'int' }
    less = { args = ['int', 'int'], result = 'bool' }
    x = { result = 'int' }
    yes = { result = 'bool' }";

#[test]
fn exactly_the_well_sorted_words_are_built() {
    let grammar = Grammar::parse(SORTED).unwrap();
    let names = ["if", "less", "x", "yes"];
    for size in 1..=7 {
        let builds = |word: &usize| {
            let mut builder = ExprBuilder::new(&grammar);
            (0..size).all(|at| builder.operator(names[word >> (2 * at) & 3]).is_ok())
                && builder.finish().is_ok()
        };
        let trees = count(&grammar, &Options::new().size(size)).unwrap().to_u128();
        assert_eq!(Some((0..1 << (2 * size)).filter(builds).count() as u128), trees);
    }
}

#[test]
fn an_expression_is_rebuilt_from_its_root_and_its_children() {
    for expr in samples().filter(|expr| expr.size() > 1) {
        let mut builder = ExprBuilder::new(expr.grammar());
        builder.operator(expr.root().node().operator().name()).unwrap();
        for child in expr.children() {
            builder.subtree(&child.to_expr()).unwrap();
        }
        assert_eq!(builder.finish().unwrap(), expr.without_setting());
    }
}

#[test]
fn a_mistake_is_named_and_changes_nothing() {
    let text = format!(
        "{SORTED}\nn = {{ range = [0, 9], result = 'int' }}\nv = {{ values = ['a'], result = 'int' }}"
    );
    let mut builder = ExprBuilder::new(&Grammar::parse(&text).unwrap());
    assert!(matches!(builder.clone().finish(), Err(BuildError::Incomplete { missing: 1, .. })));
    builder.operator("less").unwrap();
    let says = |outcome: Result<&mut ExprBuilder, BuildError>, words: &str| {
        assert_eq!(outcome.unwrap_err().to_string(), words);
    };
    says(
        builder.operator("lses"),
        "node 1: the grammar has no operator `lses`; did you mean `less`?",
    );
    says(builder.operator("yes"), "node 1: `yes` gives the sort `bool`, and its place takes `int`");
    says(builder.operator("n"), "node 1: `n` takes an integer from 0 to 9");
    says(builder.literal("n", -1), "node 1: `n` takes an integer from 0 to 9");
    says(builder.literal("v", "b"), "node 1: `v` takes one of its `values`, such as `a`");
    says(builder.literal("x", 1), "node 1: `x` takes no value");
    says(builder.subtree(&samples().next().unwrap()), "the subtree belongs to another grammar");
    assert!(matches!(builder.clone().finish(), Err(BuildError::Incomplete { missing: 2, .. })));
    builder.literal("n", 9).unwrap().literal("v", "a").unwrap();
    says(builder.operator("x"), "node 3: the expression is complete already");
    assert_eq!(builder.finish().unwrap().to_string(), "less(9, a)");
}
