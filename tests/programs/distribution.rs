//! Sampling, counting and enumeration of programs against brute force.

use std::collections::BTreeMap;

use exprsmith::{AllTrees, Error, Generator, Grammar, Options, count, limits};

use crate::brute::assert_follows;
use crate::{BRACES, assert_legal, grammar, sample};

/// Texts with their weights.
type Law = Vec<(String, f64)>;

/// `a` and `b` stand alone, `i` has one block, and `e` two.
const PLAIN: &str = "
    operators.x = 0
    [statements]
    then = { arity = 2, does = 'sequence', infix = '{0} {1}' }
    a = 0
    b = 0
    i = { arity = 1, infix = 'i({0})' }
    e = { arity = 2, infix = 'e({0})({1})' }";

/// `l` is a loop, `b` leaves one, and `f` is a function. `d` stands once, counting the blocks round
/// it, and `p` prints.
const SCOPED: &str = "
    program.nesting = 2
    operators = { x = 0, y = { arity = 0, weight = 3 }, '-' = 1 }
    [statements]
    then = { arity = 2, does = 'sequence', infix = '{0} {1}', weight = 0.5 }
    p = { args = ['expr'], weight = 2 }
    b = { arity = 0, inside = 'loop', weight = 3 }
    d = { arity = 0, declares = 'once', outside = 'once' }
    l = { arity = 1, binds = 'loop' }
    f = { arity = 1, hides = 'loop' }";

#[derive(Clone, Copy, Default)]
struct Context {
    in_loop: bool,
    after_d: bool,
    nesting: usize,
}

fn pairs(left: &Law, right: &Law, join: impl Fn(&str, &str) -> String, factor: f64) -> Law {
    let with_all = |(a, weight): &(String, f64)| -> Law {
        right.iter().map(|(b, other)| (join(a, b), weight * other * factor)).collect()
    };
    left.iter().flat_map(with_all).collect()
}

fn wrapped(name: &str, blocks: Law) -> Law {
    blocks.into_iter().map(|(text, weight)| (format!("{name}({text})"), weight)).collect()
}

/// Every block of `n` statements in all.
fn plain_blocks(n: usize) -> Law {
    let statements = |n: usize| -> Law {
        if n == 1 {
            return vec![("a".into(), 1.0), ("b".into(), 1.0)];
        }
        let two = |own| {
            pairs(
                &plain_blocks(own),
                &plain_blocks(n - 1 - own),
                |a, b| format!("e({a})({b})"),
                1.0,
            )
        };
        wrapped("i", plain_blocks(n - 1)).into_iter().chain((1..n - 1).flat_map(two)).collect()
    };
    let longer =
        |first| pairs(&statements(first), &plain_blocks(n - first), |a, b| format!("{a} {b}"), 1.0);
    statements(n).into_iter().chain((1..n).flat_map(longer)).collect()
}

/// `expressions` are those of `p`, with their probabilities.
fn scoped_blocks(n: usize, context: Context, expressions: &Law) -> Law {
    let mut all = Law::new();
    for first in 1..=n {
        let mut statements = Law::new();
        if first == 1 {
            statements
                .extend(expressions.iter().map(|(it, chance)| (format!("p({it})"), 2.0 * chance)));
            statements.extend(context.in_loop.then(|| ("b".into(), 3.0)));
            statements.extend((!context.after_d).then(|| ("d".into(), 1.0)));
        } else if context.nesting < 2 {
            for (name, in_loop) in [("l", true), ("f", false)] {
                let inner = Context { in_loop, nesting: context.nesting + 1, ..context };
                statements.extend(wrapped(name, scoped_blocks(first - 1, inner, expressions)));
            }
        }
        for statement in statements {
            let after = Context { after_d: context.after_d || statement.0 == "d", ..context };
            all.extend(match n - first {
                0 => vec![statement],
                rest => pairs(
                    &vec![statement],
                    &scoped_blocks(rest, after, expressions),
                    |a, b| format!("{a} {b}"),
                    0.5,
                ),
            });
        }
    }
    all
}

/// The size is uniform, and then the tree is drawn by its weight.
fn expressions_of_one_or_two_nodes() -> Law {
    [("x", 0.125), ("y", 0.375), ("-x", 0.125), ("-y", 0.375)]
        .map(|(text, chance)| (text.into(), chance))
        .into()
}

#[track_caller]
fn assert_sampled_by(law: Law, grammar: &Grammar, options: &Options) {
    let mut generator = Generator::new(grammar, options).unwrap();
    assert_follows(&BTreeMap::from_iter(law), |index| generator.get(index).unwrap().to_string());
}

#[track_caller]
fn assert_lists_and_counts(law: Law, grammar: &Grammar, options: &Options) {
    let mut right: Vec<String> = law.into_iter().map(|(text, _)| text).collect();
    let mut listed: Vec<String> =
        AllTrees::new(grammar, options).unwrap().map(|it| it.to_string()).collect();
    right.sort();
    listed.sort();
    assert_eq!(listed, right);
    assert_eq!(count(grammar, options).unwrap().to_u128(), Some(right.len() as u128));
}

#[test]
fn every_program_of_a_plain_grammar_is_equally_likely() {
    let plain = Grammar::parse(PLAIN).unwrap();
    assert_sampled_by(plain_blocks(5), &plain, &Options::new().statements(5));
}

#[test]
fn weights_and_contexts_are_exact_and_each_expression_is_drawn_by_itself() {
    let law = scoped_blocks(4, Context::default(), &expressions_of_one_or_two_nodes());
    assert_sampled_by(law, &grammar(SCOPED), &Options::new().statements(4).sizes(1..=2));
}

#[test]
fn a_range_is_uniform_over_the_numbers_of_statements() {
    let of_count = |n| {
        let blocks = plain_blocks(n);
        let chance = 1.0 / blocks.len() as f64;
        blocks.into_iter().map(move |(text, _)| (text, chance))
    };
    let plain = Grammar::parse(PLAIN).unwrap();
    assert_sampled_by(
        (2..=4).flat_map(of_count).collect(),
        &plain,
        &Options::new().statements_in(2..=4),
    );
}

#[test]
fn enumeration_and_counts_are_those_of_brute_force() {
    let (plain, scoped) = (Grammar::parse(PLAIN).unwrap(), grammar(SCOPED));
    for n in 1..=5 {
        let options = Options::new().statements(n).sizes(1..=2);
        assert_lists_and_counts(plain_blocks(n), &plain, &options);
        let law = scoped_blocks(n, Context::default(), &expressions_of_one_or_two_nodes());
        assert_lists_and_counts(law, &scoped, &options);
    }
}

#[test]
fn programs_have_the_asked_statements_and_are_legal_under_every_option() {
    let braces = grammar(BRACES);
    let options = Options::new().statements(30).size(5);
    for options in [options.clone(), options.clone().repeats(1.0), options.swarm(true)] {
        for program in sample(&braces, &options, 1000) {
            let text = program.to_string();
            assert_legal(&text);
            assert_eq!(text.lines().filter(|line| line.trim() != "}").count(), 30);
            assert_eq!(program.statements(), 30);
        }
    }
}

#[test]
fn each_expression_has_the_asked_size_unless_its_sort_has_none() {
    let braces = grammar(BRACES);
    let options = Options::new().statements(8).size(7).max_depth(3);
    for program in sample(&braces, &options, 200) {
        let nodes = |sort: &str| program.nodes().filter(|node| node.sort() == sort).count();
        let takes = |node: &exprsmith::Node<'_>| {
            ["print", "assign", "let", "if"].contains(&node.operator().name())
        };
        assert_eq!(nodes("int"), 7 * program.nodes().filter(takes).count());
        assert!(program.depth() <= 3);
        assert!(program.size() <= Generator::new(&braces, &options).unwrap().most_nodes());
    }
    let even = Generator::new(&braces, &Options::new().size(4)).unwrap_err();
    assert_eq!(even.to_string(), "no expression has 4 nodes; the nearest sizes are 3 and 5");
}

#[test]
fn impossible_numbers_of_statements_are_refused() {
    let refusal =
        |grammar: &Grammar, options: Options| Generator::new(grammar, &options).unwrap_err();
    let (braces, with) = (grammar(BRACES), |count| Options::new().statements(count));
    assert_eq!(refusal(&braces, with(limits::STATEMENTS + 1)), Error::StatementsOverLimit);
    assert!(matches!(refusal(&braces, with(limits::STATEMENTS)), Error::StatementsTooCostly(_)));
    assert_eq!(
        refusal(&grammar(crate::INDENTED), with(100_000).size(10_000)),
        Error::SizeOverLimit
    );
    assert_eq!(refusal(&braces, with(5).sort("int")), Error::NoStatements);
    assert_eq!(refusal(&Grammar::bundled("arithmetic").unwrap(), with(5)), Error::NoStatements);
    assert_eq!(
        refusal(&braces, with(0)).to_string(),
        "no program has 0 statements; the nearest size is 1"
    );
    assert_eq!(
        refusal(&braces, with(9).weight("then", 0.0)).to_string(),
        "no program has 9 statements; the nearest size is 4"
    );
}
