//! Seeded samples of the bundled grammars.

use std::collections::BTreeSet;

use exprsmith::{Expr, Generator, Grammar, Operator, Options, limits};

/// Draws in which a search must succeed.
const SEARCH: usize = 200_000;

/// The endless sequence of expressions that `options` give.
fn stream(grammar: &Grammar, options: &Options) -> impl Iterator<Item = Expr> + use<> {
    let mut generator = Generator::new(grammar, options).unwrap();
    (0..).map(move |index| generator.get(index).unwrap().clone())
}

pub fn draw(language: &str, options: &Options, count: usize) -> Vec<Expr> {
    stream(&Grammar::bundled(language).unwrap(), options).take(count).collect()
}

/// 2,000 expressions of 1 to 200 nodes, which have every entry among them, and then one more for
/// each rare row of `over` that they lack.
pub fn with_every_operator(language: &str) -> Vec<Expr> {
    let grammar = Grammar::bundled(language).unwrap();
    // A program has some twenty expressions.
    let largest = if grammar.has_statements() { 10 } else { 200 };
    let mut stream = stream(&grammar, &Options::new().sizes(1..=largest).seed(1));
    let mut exprs: Vec<Expr> = stream.by_ref().take(2000).collect();
    let unused = |key: fn(&Operator) -> &str| {
        let nodes = exprs.iter().flat_map(Expr::nodes);
        let used: BTreeSet<&str> = nodes.map(|node| key(node.operator())).collect();
        // An input that only other entries name is never drawn, nor is what has the least weight.
        let is_retired = |op: &Operator| op.weight() == *limits::WEIGHTS.start();
        let drawn = |op: &&Operator| (op.weight() > 0.0 || !op.is_input()) && !is_retired(op);
        let all = grammar.operators().iter().filter(drawn).map(key);
        all.filter(|name| !used.contains(name)).collect::<BTreeSet<&str>>()
    };
    assert_eq!(unused(Operator::entry), BTreeSet::new(), "entries of {language} that never occur");

    let mut missing = unused(Operator::name);
    for expr in stream.take(SEARCH) {
        if missing.is_empty() {
            break;
        }
        if expr.nodes().filter(|node| missing.remove(node.operator().name())).count() > 0 {
            exprs.push(expr);
        }
    }
    assert!(missing.is_empty(), "operators of {language} that never occur: {missing:?}");
    exprs
}

/// Twenty expressions whose text has this [`shape`], made of leaves and the named entries.
pub fn shaped(language: &str, entries: &[&str], wanted: &str) -> Vec<Expr> {
    let grammar = Grammar::bundled(language).unwrap();
    let others = grammar.operators().iter();
    let others = others.filter(|op| op.arity() > 0 && !entries.contains(&op.entry()));
    let options = Options::new().sizes(2..=7).seed(2);
    let options = others.fold(options, |options, op| options.weight(op.entry(), 0.0));
    let candidates = stream(&grammar, &options).take(SEARCH);
    let found: Vec<Expr> =
        candidates.filter(|expr| shape(&expr.to_string()) == wanted).take(20).collect();
    assert_eq!(found.len(), 20, "{language} expressions like `{wanted}`");
    found
}

/// The text with `a` for each number, name and type: `-2 ** x` has the shape `-a ** a`.
fn shape(text: &str) -> String {
    const KEYWORDS: [&str; 8] = ["as", "if", "else", "not", "NOT", "AND", "BETWEEN", ".."];
    let in_word = |c: char| c.is_alphanumeric() || "_.".contains(c);
    let characters: Vec<char> = text.chars().collect();
    let runs = characters.chunk_by(|&left, &right| in_word(left) == in_word(right));
    let is_atom = |run: &str| run.starts_with(in_word) && !KEYWORDS.contains(&run);
    runs.map(String::from_iter).map(|run| if is_atom(&run) { "a".into() } else { run }).collect()
}

#[test]
fn every_bundled_grammar_uses_every_operator_and_has_no_warning() {
    for language in Grammar::bundled_names() {
        let exprs = with_every_operator(language);
        assert!(exprs[0].grammar().warnings().is_empty(), "{language} has warnings");
    }
}
