//! MiniJinja must not panic on an expression.

use std::sync::LazyLock;

use minijinja::{Environment, Value, context};

use crate::Verdict;

pub const GRAMMAR: &str = include_str!("../grammars/minijinja.toml");

/// With the variables of the grammar.
static ENVIRONMENT: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_fuel(Some(500));
    let variables = [
        ("i", Value::from(7)),
        ("j", Value::from(-3)),
        ("f", Value::from(1.5)),
        ("b", Value::from(true)),
        ("s", Value::from("Some text")),
        ("a", Value::from(vec![3, 1, 2])),
        ("rows", Value::from(vec![context! { p => 2 }, context! { p => "one" }])),
        ("m", context! { p => 1 }),
    ];
    variables.into_iter().for_each(|(name, value)| environment.add_global(name, value));
    environment
});

pub fn check(text: &str) -> Verdict {
    let Ok(expression) = ENVIRONMENT.compile_expression(text) else {
        return Verdict::Rejected;
    };
    // An error is as good an answer as a value.
    let _ = expression.eval(());
    Verdict::Evaluated
}
