//! The value of a tree of `calculators.toml`, with a bound on what rounding can do to it.
//!
//! Calculators may regroup sums and products, so comparing them with a fixed tolerance would
//! report every cancellation.

use exprsmith::Expr;

use crate::variables::variable;

/// The relative error allowed for one operation: thousands of roundings.
const SLACK: f64 = 1e-12;

/// A step whose error is above this share of its value, or of 1, makes the result meaningless.
const WORST_ERROR: f64 = 1e-6;

/// Far from overflow and underflow, however a product is regrouped.
const MAGNITUDES: std::ops::Range<f64> = 1e-12..1e12;

#[derive(Clone, Copy, Default)]
pub struct Estimate {
    pub value: f64,
    error: f64,
}

impl Estimate {
    pub fn allows(self, value: f64) -> bool {
        (value - self.value).abs() <= self.error + SLACK
    }
}

/// `None` if some step is undefined, extreme or too sensitive to rounding.
pub fn estimate(expr: &Expr) -> Option<Estimate> {
    let estimate = expr.try_fold(|node, mut operands| {
        let estimate = match node.literal() {
            Some(text) => text.parse().ok().map(|value| Estimate { value, error: 0.0 }),
            None => {
                let operands = [operands.next(), operands.next()].map(Option::unwrap_or_default);
                step(node.operator().entry(), operands)
            }
        };
        estimate.ok_or(())
    });
    estimate.ok()
}

fn step(entry: &str, [a, b]: [Estimate; 2]) -> Option<Estimate> {
    let value = apply(entry, a.value, b.value)?;
    let mut spread: f64 = 0.0;
    for (to_a, to_b) in [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)] {
        let corner = apply(entry, a.value + to_a * a.error, b.value + to_b * b.error)?;
        spread = spread.max((corner - value).abs());
    }
    let scale =
        if matches!(entry, "+" | "-") { a.value.abs() + b.value.abs() } else { value.abs() };
    let error = spread + SLACK * scale;
    let is_moderate = value == 0.0 || MAGNITUDES.contains(&value.abs());
    (is_moderate && error <= WORST_ERROR * value.abs().max(1.0))
        .then_some(Estimate { value, error })
}

fn apply(entry: &str, a: f64, b: f64) -> Option<f64> {
    let value = match entry {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "^" => a.powf(b),
        "neg" => -a,
        "abs" => a.abs(),
        "floor" => a.floor(),
        "ceil" => a.ceil(),
        "sin" => a.sin(),
        "cos" => a.cos(),
        "min" => a.min(b),
        "max" => a.max(b),
        name => variable(name)?,
    };
    value.is_finite().then_some(value)
}
