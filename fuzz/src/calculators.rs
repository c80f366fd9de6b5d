//! Calculators of floating-point expressions over `x` and `y`.

use exmex::Express;
use exprsmith::Expr;
use fasteval::{Compiler, Evaler};

use crate::Verdict;
use crate::reference::estimate;
use crate::variables::variable;

pub const FASTEVAL_GRAMMAR: &str = include_str!("../grammars/fasteval.toml");

/// meval, exmex and fasteval must agree, as closely as rounding allows.
pub fn compare(expr: &Expr, text: &str) -> Verdict {
    let Some(reference) = estimate(expr) else {
        return Verdict::Rejected;
    };
    let [interpreted, compiled] = fasteval(text).unwrap_or_default();
    let results = [
        ("meval", meval(text)),
        ("exmex", exmex(text)),
        ("fasteval", interpreted),
        ("fasteval, compiled", compiled),
    ];
    if results.iter().all(|(_, result)| result.is_some_and(|value| reference.allows(value))) {
        return Verdict::Evaluated;
    }
    Verdict::Wrong(format!("{text} is {}, but: {results:?}", reference.value))
}

/// fasteval must not panic, and its compiler must take what its interpreter does. The values are
/// not compared, as the compiler reassociates.
pub fn check_fasteval(text: &str) -> Verdict {
    match fasteval(text) {
        None => Verdict::Rejected,
        Some([Some(value), None]) => Verdict::Wrong(format!("{text} is {value} until compiled")),
        Some(_) => Verdict::Evaluated,
    }
}

fn meval(text: &str) -> Option<f64> {
    let mut context = meval::Context::new();
    context.var("x", variable("x")?).var("y", variable("y")?);
    meval::eval_str_with_context(text, context).ok()
}

fn exmex(text: &str) -> Option<f64> {
    let parsed = exmex::parse::<f64>(text).ok()?;
    let values: Option<Vec<f64>> = parsed.var_names().iter().map(|name| variable(name)).collect();
    parsed.eval(&values?).ok()
}

/// The interpreted and the compiled value. `None` if the text does not parse.
fn fasteval(text: &str) -> Option<[Option<f64>; 2]> {
    let mut names = |name: &str, arguments: Vec<f64>| match name {
        "sum" => Some(arguments.iter().sum()),
        _ => variable(name),
    };
    let mut slab = fasteval::Slab::with_capacity(1024);
    let parsed = fasteval::Parser::new().parse(text, &mut slab.ps).ok()?.from(&slab.ps);
    let compiled = parsed.compile(&slab.ps, &mut slab.cs);
    Some([parsed.eval(&slab, &mut names).ok(), compiled.eval(&slab, &mut names).ok()])
}
