//! Minimal and full parentheses mean the same to a real parser.

use exprsmith::{Expr, Parens, Renderer};
use syn::visit_mut::{self, VisitMut};

use crate::sample::{shaped, with_every_operator};
use crate::tool::{self, Tool};

/// The entries that a hard case is made of, and the shape of its text.
type HardCase = (&'static [&'static str], &'static str);

const NESTED_CONDITIONALS: [HardCase; 3] = [
    (&["?:"], "(a ? a : a) ? a : a"),
    (&["?:"], "a ? a ? a : a : a"),
    (&["?:"], "a ? a : a ? a : a"),
];

const SIGNS: [HardCase; 3] = [(&["-"], "a - -a"), (&["neg"], "- -a"), (&["+", "pos"], "a + +a")];

fn sample(language: &str, cases: &[&[HardCase]]) -> Vec<Expr> {
    let hard = cases.concat().into_iter().flat_map(|(uses, text)| shaped(language, uses, text));
    hard.chain(with_every_operator(language)).collect()
}

fn texts(exprs: &[Expr], parens: Parens) -> Vec<String> {
    let grammar = exprs[0].grammar();
    let mut renderer = Renderer::with_style(grammar, grammar.notation(), parens);
    exprs.iter().map(|expr| renderer.render(expr)).collect()
}

fn assert_same<T: PartialEq>(exprs: &[Expr], meanings: impl Fn(Parens) -> Vec<T>) {
    let (minimal, full) = (meanings(Parens::Minimal), meanings(Parens::Full));
    assert_eq!((minimal.len(), full.len()), (exprs.len(), exprs.len()));
    for (at, text) in texts(exprs, Parens::Full).iter().enumerate() {
        assert!(minimal[at] == full[at], "{}\ndiffers from\n{text}", exprs[at]);
    }
}

fn assert_same_results(tool: Tool, exprs: &[Expr]) {
    assert_same(exprs, |parens| {
        let lines = tool.run(exprs, parens).lines;
        // Two syntax errors would be equal.
        let rejected = lines.iter().position(|line| line.to_lowercase().starts_with("syntax"));
        assert_eq!(rejected.map(|at| exprs[at].to_string()), None, "{parens:?} is rejected");
        lines
    });
}

struct RemoveParentheses;

impl VisitMut for RemoveParentheses {
    fn visit_expr_mut(&mut self, expr: &mut syn::Expr) {
        while let syn::Expr::Paren(outer) = expr {
            *expr = std::mem::replace(&mut *outer.expr, syn::Expr::PLACEHOLDER);
        }
        visit_mut::visit_expr_mut(self, expr);
    }
}

#[test]
fn syn_reads_the_same_tree() {
    let cases: &[HardCase] = &[
        (&["as", "<"], "(a as a) < a"),
        (&["as", "<<"], "(a as a) << a"),
        (&["as", "+", "<"], "(a + a as a) < a"),
        (&["as", "<="], "a as a <= a"),
        (&["as", "neg"], "-(a as a)"),
        (&["=="], "(a == a) == a"),
        (&["abs"], "(-a)a()"),
        (&["if", "-"], "(if a { a } else { a }) - a"),
    ];
    let exprs = sample("rust", &[cases, &SIGNS[..2]]);
    let tree = |text: &String| {
        let mut tree = syn::parse_str(text).unwrap_or_else(|error| panic!("{error}: {text}"));
        RemoveParentheses.visit_expr_mut(&mut tree);
        tree
    };
    assert_same(&exprs, |parens| texts(&exprs, parens).iter().map(tree).collect());
}

/// Python makes one node of `a or b or c`, which this nests to the left.
const PRINT_PYTHON_TREES: &str = "
import ast, functools

class Nest(ast.NodeTransformer):
    def visit_BoolOp(self, node):
        join = lambda left, right: ast.BoolOp(node.op, [left, right])
        return functools.reduce(join, map(self.visit, node.values))

for text in texts:
    print(ast.dump(Nest().visit(ast.parse(text, mode='eval'))))
";

#[test]
#[ignore = "needs python3"]
fn python_reads_the_same_tree() {
    let cases: &[HardCase] = &[
        (&["**", "neg"], "-a ** a"),
        (&["**"], "(-a) ** a"),
        (&["**"], "a ** -a"),
        (&["**"], "a ** a ** a"),
        (&["chain"], "a < a < a"),
        (&["<"], "(a < a) < a"),
        (&["not", "=="], "not a == a"),
        (&["not", "=="], "(not a) == a"),
        (&["not", "=="], "a == (not a)"),
        (&["if"], "(a if a else a) if a else a"),
        (&["if"], "a if (a if a else a) else a"),
        (&["if"], "a if a else a if a else a"),
    ];
    let exprs = sample("python", &[cases, &SIGNS]);
    assert_same(&exprs, |parens| {
        let list = serde_json::Value::from(texts(&exprs, parens));
        tool::PYTHON.run_text("py", &format!("texts = {list}{PRINT_PYTHON_TREES}")).lines
    });
}

#[test]
#[ignore = "needs node"]
fn node_gives_the_same_results() {
    let cases: &[HardCase] = &[
        (&["+"], "a++ + a"),
        (&["+"], "a + ++a"),
        (&["neg"], "- --a"),
        (&["length"], "a a"),
        (&[",", "singleton"], "[(a, a)]"),
    ];
    let exprs = sample("javascript", &[cases, &SIGNS, &NESTED_CONDITIONALS]);
    assert_same_results(tool::NODE, &exprs);
}

#[test]
#[ignore = "needs node"]
fn node_finds_the_same_matches() {
    // Full parentheses capture, so only the position and the whole match are compared.
    let exprs: Vec<Expr> = with_every_operator("regex")
        .into_iter()
        .filter(|expr| expr.nodes().all(|node| node.operator().entry() != "backreference"))
        .collect();
    let whole_matches = |line: &String| {
        let matches: Vec<serde_json::Value> = serde_json::from_str(line).unwrap();
        matches.iter().map(|found| [found[0].clone(), found[1].clone()]).collect::<Vec<_>>()
    };
    assert_same(&exprs, |parens| {
        tool::NODE.run(&exprs, parens).lines.iter().map(whole_matches).collect()
    });
}

#[test]
#[ignore = "needs lua5.4"]
fn lua_gives_the_same_results() {
    let cases: &[HardCase] = &[
        (&["^", "neg"], "-a ^ a"),
        (&["^"], "(-a) ^ a"),
        (&["^"], "a ^ -a"),
        (&["^"], "a ^ a ^ a"),
        (&[".."], "a .. a"),
        (&["not", "=="], "not a == a"),
        (&["not", "=="], "not (a == a)"),
    ];
    assert_same_results(tool::LUA, &sample("lua", &[cases, &SIGNS[..2]]));
}

#[test]
#[ignore = "needs bash"]
fn bash_gives_the_same_results() {
    let cases: &[HardCase] = &[(&["?:", "="], "a ? a : (a = a)")];
    assert_same_results(tool::BASH, &sample("shell", &[cases, &SIGNS, &NESTED_CONDITIONALS]));
}

#[test]
#[ignore = "needs sqlite3"]
fn sqlite_gives_the_same_results() {
    let cases: &[HardCase] = &[
        (&["NOT", "="], "NOT a = a"),
        (&["NOT", "="], "(NOT a) = a"),
        (&["BETWEEN", "AND"], "a BETWEEN a AND a AND a"),
        (&["BETWEEN", "AND"], "a BETWEEN (a AND a) AND a"),
        (&["||", "*"], "a * a || a"),
    ];
    assert_same_results(tool::SQLITE, &sample("sql", &[cases, &SIGNS]));
}

#[test]
#[ignore = "needs clang"]
fn clang_gives_the_same_results_for_hard_cases() {
    let cases = [&SIGNS[..], &NESTED_CONDITIONALS].concat();
    let exprs: Vec<Expr> = cases.iter().flat_map(|(uses, text)| shaped("c", uses, text)).collect();
    assert_same_results(tool::CLANG, &exprs);
}
