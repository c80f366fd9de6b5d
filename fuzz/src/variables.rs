//! The values that every calculator, and the reference, gives to `x` and `y`.

pub fn variable(name: &str) -> Option<f64> {
    match name {
        "x" => Some(1.75),
        "y" => Some(-3.0),
        _ => None,
    }
}
