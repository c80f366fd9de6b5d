//! Defined expressions. Real compilers check the values in `languages`.

use exprsmith::{AllTrees, Defined, Error, Expr, Generator, Grammar, Options};

const BYTES: &str = r#"
[sorts]
int = "i8"

[operators]
add = { arity = 2, eval = "add" }
mul = { arity = 2, eval = "mul" }
div = { arity = 2, eval = "div" }
shl = { arity = 2, eval = "shl" }
and = { arity = 2, eval = "logical_and" }
neg = { arity = 1, eval = "neg" }
not = { arity = 1, eval = "not" }
if = { arity = 3, eval = "select" }
x = { arity = 0, value = -128 }
0 = 0
n = { range = [-128, 127] }
"#;

/// An evaluator of its own for [`BYTES`].
fn evaluate<'a>(nodes: &mut impl Iterator<Item = exprsmith::Node<'a>>, lazy: bool) -> Option<i8> {
    let node = nodes.next().unwrap();
    let args: Vec<Option<i8>> =
        (0..node.operator().arity()).map(|_| evaluate(nodes, lazy)).collect();
    if !lazy && args.contains(&None) {
        return None;
    }
    match node.operator().name() {
        "add" => args[0]?.checked_add(args[1]?),
        "mul" => args[0]?.checked_mul(args[1]?),
        "div" => args[0]?.checked_div(args[1]?),
        "shl" => args[0]?.checked_shl(args[1]?.try_into().ok()?),
        "and" => Some((args[0]? != 0 && args[1]? != 0).into()),
        "neg" => args[0]?.checked_neg(),
        "not" => Some(!args[0]?),
        "if" => args[if args[0]? != 0 { 1 } else { 2 }],
        "x" => Some(-128),
        "0" => Some(0),
        _ => Some(node.literal().unwrap().parse().unwrap()),
    }
}

fn sample(defined: Defined) -> Vec<Expr> {
    let options = Options::new().sizes(1..=60).defined(defined);
    let mut generator = Generator::new(&Grammar::parse(BYTES).unwrap(), &options).unwrap();
    (0..3000).map(|index| generator.get(index).unwrap().clone()).collect()
}

#[test]
fn values_equal_those_of_another_evaluator() {
    let exprs = sample(Defined::Unchecked);
    for expr in &exprs {
        let value = expr.value().map(|value| value.to_i128());
        assert_eq!(value, evaluate(&mut expr.nodes(), true).map(i128::from), "{expr}");
        assert_eq!(
            expr.is_defined(Defined::Everywhere),
            evaluate(&mut expr.nodes(), false).is_some()
        );
    }
    assert!((300..2700).contains(&exprs.iter().filter(|expr| expr.value().is_some()).count()));
}

#[test]
fn defined_expressions_are_defined_and_use_every_operator() {
    let exprs = sample(Defined::Everywhere);
    assert!(exprs.iter().all(|expr| evaluate(&mut expr.nodes(), false).is_some()));
    let nodes: Vec<&str> =
        exprs.iter().flat_map(Expr::nodes).map(|node| node.operator().name()).collect();
    for op in exprs[0].grammar().operators() {
        let uses = nodes.iter().filter(|&&name| name == op.name()).count();
        assert!(uses * 50 > nodes.len(), "{} is {uses} of {}", op.name(), nodes.len());
    }
}

#[test]
fn relabelling_keeps_the_sampled_shape() {
    let shape = |expr: &Expr| expr.nodes().map(|node| node.operator().arity()).collect::<Vec<_>>();
    assert!(
        sample(Defined::Unchecked)
            .iter()
            .map(shape)
            .eq(sample(Defined::Everywhere).iter().map(shape))
    );
}

#[test]
fn relabelling_lets_more_faults_through() {
    let revealed = |defined| {
        let exprs = sample(defined);
        let large = exprs.iter().filter(|expr| expr.size() > 30);
        large.map(|expr| (0..30).filter(|&node| expr.reveals_fault_at(node)).count()).sum::<usize>()
    };
    assert!(revealed(Defined::Everywhere) * 2 > revealed(Defined::Unchecked) * 3);
}

#[test]
fn operands_that_are_never_evaluated_may_be_undefined() {
    let exprs = sample(Defined::WhereEvaluated);
    assert!(exprs.iter().all(|expr| evaluate(&mut expr.nodes(), true).is_some()));
    assert!(exprs.iter().filter(|expr| evaluate(&mut expr.nodes(), false).is_none()).count() > 500);
}

#[test]
fn what_cannot_be_defined_is_an_error() {
    let defined = Options::new().size(3).defined(Defined::Everywhere);
    let hopeless =
        Grammar::parse("sorts.int = 'i8'\n[operators]\n'/' = { arity = 2, eval = 'div' }\n0 = 0")
            .unwrap();
    let error = Generator::new(&hopeless, &defined).unwrap().get(7).unwrap_err();
    assert!(matches!(error, Error::NothingDefined { index: 7, .. }));
    assert_eq!(AllTrees::new(&hopeless, &defined).unwrap().count(), 0);

    let partial =
        Grammar::parse("sorts.int = 'i8'\n[operators]\n'+' = 2\nx = 0\n1 = 0\n010 = 0").unwrap();
    let lacking = ["+", "010", "x"].map(String::from).to_vec();
    assert_eq!(Generator::new(&partial, &defined).unwrap_err(), Error::MissingValues(lacking));
}

#[test]
fn a_value_may_be_spelled_by_a_row() {
    let text = "sorts.int = 'i8'
        operators.width = { values = ['{U}', '-{U}'], over = [['int', '8'], ['int', '16']] }";
    let options = Options::new().size(1).defined(Defined::Everywhere);
    let mut generator = Generator::new(&Grammar::parse(text).unwrap(), &options).unwrap();
    for index in 0..20 {
        let leaf = generator.get(index).unwrap();
        assert_eq!(leaf.value().unwrap().to_string(), leaf.to_string());
    }
}
