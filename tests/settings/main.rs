//! Inputs, repeats, idioms, the sweep, temporaries and forms: all that is beyond a sampled tree.

mod forms;
mod idioms;
mod inputs;
mod repeats;
mod shrinking;
mod sweep;
mod temporaries;

use exprsmith::{Expr, Generator, Grammar, Options, Parser, Renderer};

/// Its program has a line for each list: the inputs, the temporaries, and the expression.
const BYTES: &str = r#"
defined = true
sorts.int = "i8"

[operators]
"+" = { arity = 2, precedence = 2, eval = "add" }
"*" = { arity = 2, precedence = 3, eval = "mul" }
"/" = { arity = 2, precedence = 3, eval = "div" }
"^" = { arity = 2, precedence = 1, eval = "xor" }
"&&" = { arity = 2, precedence = 0, eval = "logical_and", weight = 0.3 }
x = { values = ["a", "b", "c"], input = true }
n = { range = [0, 100], boundaries = 0 }

[forms.plain]
each = """{for lists}{for inputs}{name} = {literal}; {end}\
{for temporaries}t{number} = {code}; {end}{expr}
{end}"""
expect = "{for lists}{value}{between} {end}"
"#;

fn grammar(text: &str) -> Grammar {
    Grammar::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

fn draw(grammar: &Grammar, options: &Options, count: usize) -> Vec<Expr> {
    Generator::new(grammar, options).unwrap().into_iter().take(count).map(Result::unwrap).collect()
}

fn parse(grammar: &Grammar, text: &str) -> Expr {
    Parser::new(grammar).parse(text).unwrap()
}

fn program(expr: &Expr) -> String {
    Renderer::new(expr.grammar()).program([expr]).unwrap()
}

/// Runs one line of a program of [`BYTES`], with syn as its parser. `None` if it is undefined.
fn interpret(line: &str) -> Option<i8> {
    use std::collections::HashMap;
    use syn::{BinOp, Expr};
    fn value(expr: &Expr, names: &HashMap<&str, i8>) -> Option<i8> {
        let own = |expr| value(expr, names);
        match expr {
            Expr::Paren(it) => own(&it.expr),
            Expr::Path(it) => Some(names[&*it.path.get_ident()?.to_string()]),
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(it), .. }) => it.base10_parse().ok(),
            Expr::Binary(it) => match (it.op, own(&it.left)?) {
                (BinOp::And(_), left) => Some((left != 0 && own(&it.right)? != 0).into()),
                (BinOp::Add(_), left) => left.checked_add(own(&it.right)?),
                (BinOp::Mul(_), left) => left.checked_mul(own(&it.right)?),
                (BinOp::Div(_), left) => left.checked_div(own(&it.right)?),
                (_, left) => Some(left ^ own(&it.right)?),
            },
            other => panic!("{other:?}"),
        }
    }
    let (mut names, mut last) = (HashMap::new(), None);
    for statement in line.split("; ") {
        let (name, code) = statement.split_once(" = ").unwrap_or(("", statement));
        last = code.parse().ok().or_else(|| value(&syn::parse_str(code).unwrap(), &names));
        names.insert(name, last?);
    }
    last
}

/// Each line of the program is defined, and gives the value that is expected.
#[track_caller]
fn assert_runs_as_expected(expr: &Expr) {
    let text = program(expr);
    let values =
        text.lines().map(|line| interpret(line).unwrap_or_else(|| panic!("{line}")).to_string());
    let expected = Renderer::new(expr.grammar()).expected_line(expr, 0);
    assert_eq!(Some(Vec::from_iter(values).join(" ")), expected, "{text}");
}
