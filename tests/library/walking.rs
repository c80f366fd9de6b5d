use exprsmith::{Expr, ExprBuilder, Generator, Grammar, Notation, Options, Parens, Renderer};
use syn::Expr as Syn;

use crate::samples;

fn arithmetic() -> impl Iterator<Item = Expr> {
    let generator = Generator::new(&Grammar::bundled("arithmetic").unwrap(), &Options::new());
    generator.unwrap().into_iter().take(300).map(Result::unwrap)
}

#[test]
fn children_are_the_operands_that_another_parser_finds() {
    let bare = |mut tree: Syn| loop {
        match tree {
            Syn::Paren(inner) => tree = *inner.expr,
            other => return other,
        }
    };
    for expr in arithmetic() {
        for subtree in expr.subtrees() {
            let operands = match syn::parse_str(&subtree.to_string()).unwrap() {
                Syn::Binary(pair) => vec![bare(*pair.left), bare(*pair.right)],
                Syn::Unary(one) => vec![bare(*one.expr)],
                _ => Vec::new(),
            };
            let parsed =
                subtree.children().map(|it| syn::parse_str::<Syn>(&it.to_string()).unwrap());
            assert!(parsed.eq(operands), "{subtree}");
        }
    }
}

#[test]
fn a_walk_from_the_root_meets_the_nodes_in_prefix_order() {
    for expr in samples() {
        let (mut pending, mut nodes) = (vec![expr.root()], expr.nodes().enumerate());
        while let Some(subtree) = pending.pop() {
            let (index, node) = nodes.next().unwrap();
            assert_eq!((subtree.index(), subtree.node().literal()), (index, node.literal()));
            assert_eq!(subtree.to_expr().sort(), node.sort());
            pending.extend(subtree.children().collect::<Vec<_>>().into_iter().rev());
        }
        assert!(nodes.next().is_none());
    }
}

#[test]
fn a_fold_goes_in_postfix_order_with_the_operands_first_to_last() {
    for expr in arithmetic() {
        let text = |notation| {
            Renderer::with_style(expr.grammar(), notation, Parens::Minimal).render(&expr)
        };
        let mut visited = Vec::new();
        let polish = expr.fold(|node, operands| {
            visited.push(node.operator().name());
            operands.fold(node.operator().name().to_owned(), |text, operand: String| {
                text + " " + &operand
            })
        });
        assert_eq!((polish, visited.join(" ")), (text(Notation::Polish), text(Notation::Rpn)));
    }
}

#[test]
fn a_failing_fold_stops_at_the_first_error() {
    for expr in arithmetic() {
        let mut calls = 0;
        let outcome: Result<(), &str> = expr.try_fold(|node, _| {
            calls += 1;
            Err(node.operator().name())
        });
        let first_leaf = expr.nodes().find(|node| node.operator().arity() == 0).unwrap();
        assert_eq!((outcome, calls), (Err(first_leaf.operator().name()), 1));
    }
}

#[test]
fn a_chain_a_million_deep_is_built_walked_and_folded() {
    const DEPTH: usize = 1_000_000;
    let mut builder = ExprBuilder::new(&Grammar::parse("[operators]\nf = 2\nx = 0").unwrap());
    for name in std::iter::repeat_n("f", DEPTH - 1).chain(std::iter::repeat_n("x", DEPTH)) {
        builder.operator(name).unwrap();
    }
    let chain = builder.finish().unwrap();
    assert_eq!(chain.fold(|_, operands| 1 + operands.max().unwrap_or(0)), DEPTH);
    let spine =
        std::iter::successors(Some(chain.root()), |it| it.children().max_by_key(|it| it.size()));
    assert_eq!(spine.count(), DEPTH);
}

#[test]
fn an_integer_is_what_the_text_says() {
    let grammar = Grammar::parse(
        "[operators]
        signed = { range = [-9223372036854775808, 9223372036854775807] }
        unsigned = { range = [0, '18446744073709551615'] }
        listed = { values = ['12', '-3', 'x', '1.5'] }",
    );
    for expr in Generator::new(&grammar.unwrap(), &Options::new()).unwrap().iter().take(500) {
        let expr = expr.unwrap();
        assert_eq!(expr.root().node().integer(), expr.to_string().parse().ok());
    }
}
