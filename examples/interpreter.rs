//! Tests a small interpreter with proptest, which finds its bug and shrinks it to three nodes.

use exprsmith::{ExprStrategy, Grammar, Options};
use proptest::prop_assert_eq;
use proptest::test_runner::{Config, TestRunner};

const GRAMMAR: &str = "notation = 'rpn'
    sorts.int = 'i32'
    operators.'+' = { arity = 2, eval = 'add' }
    operators.'-' = { arity = 2, eval = 'sub' }
    operators.n = { range = [0, 99] }";

/// A stack machine that subtracts the wrong way round.
fn interpret(code: &str) -> Option<i128> {
    let mut stack = Vec::new();
    for word in code.split(' ') {
        let value = match word {
            "+" => stack.pop()? + stack.pop()?,
            "-" => stack.pop()? - stack.pop()?,
            number => number.parse().ok()?,
        };
        stack.push(value);
    }
    stack.pop()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let exprs = ExprStrategy::new(&Grammar::parse(GRAMMAR)?, &Options::new())?;
    let config = Config { failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&exprs, |expr| {
        prop_assert_eq!(interpret(&expr.to_string()), expr.value().map(|it| it.to_i128()));
        Ok(())
    });
    println!("{}", outcome.err().ok_or("the bug was not found")?);
    Ok(())
}
