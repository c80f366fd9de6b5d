//! A calculator with eight planted faults, which takes a second to start.

use std::io::{self, BufRead, Write};
use std::process::ExitCode;
use std::time::Duration;

pub const GRAMMAR: &str = r#"
notation = "polish"
[operators]
"+" = { arity = 2, weight = 4 }
"-" = { arity = 2, weight = 3 }
"*" = { arity = 2, weight = 2 }
"&" = 2
"^" = 2
"%" = { arity = 2, weight = 0.66 }
max = { arity = 2, weight = 0.5 }
neg = 1
abs = { arity = 1, weight = 0.12 }
n = { range = [0, 9], boundaries = 0, weight = 4 }
x = 0
big = { arity = 0, weight = 0.03 }
"#;

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    WrongValue,
    Crash,
    Rejection,
}

/// An operator, and the roots of its operands; `_` is any.
pub const FAULTS: [([&str; 3], Effect); 8] = [
    (["%", "_", "_"], Effect::WrongValue),
    (["*", "_", "7"], Effect::WrongValue),
    (["^", "neg", "_"], Effect::Crash),
    (["*", "max", "-"], Effect::WrongValue),
    (["max", "x", "3"], Effect::WrongValue),
    (["&", "abs", "+"], Effect::Rejection),
    (["max", "big", "_"], Effect::WrongValue),
    (["^", "big", "x"], Effect::WrongValue),
];

/// The value of a line, and which faults it has. If `is_faulty`, those change the value.
pub fn evaluate(line: &str, is_faulty: bool) -> (i64, [bool; 8]) {
    let (mut stack, mut faults): (Vec<(i64, &str)>, _) = (Vec::new(), [false; 8]);
    for token in line.split(' ').rev() {
        let arity = match token {
            "neg" | "abs" => 1,
            "+" | "-" | "*" | "&" | "^" | "%" | "max" => 2,
            _ => 0,
        };
        let [(a, left), (b, right)] = [0, 1]
            .map(|place| if place < arity { stack.pop().unwrap_or_default() } else { (0, "") });
        let mut value = match token {
            "+" => a.wrapping_add(b),
            "-" => a.wrapping_sub(b),
            "*" => a.wrapping_mul(b),
            "&" => a & b,
            "^" => a ^ b,
            "%" => a.checked_rem(b).unwrap_or(a),
            "max" => a.max(b),
            "neg" => a.wrapping_neg(),
            "abs" => a.wrapping_abs(),
            "x" => -5,
            "big" => 1 << 40,
            digit => digit.parse().unwrap_or_default(),
        };
        for (has, (shape, _)) in faults.iter_mut().zip(FAULTS) {
            if shape
                .iter()
                .zip([token, left, right])
                .all(|(&part, root)| part == "_" || part == root)
            {
                *has = true;
                value = value.wrapping_add(is_faulty.into());
            }
        }
        stack.push((value, token));
    }
    (stack.pop().unwrap_or_default().0, faults)
}

/// Prints the value of each line of stdin.
pub fn serve(is_faulty: bool) -> io::Result<ExitCode> {
    if is_faulty {
        std::thread::sleep(Duration::from_secs(1));
    }
    let mut out = io::BufWriter::new(io::stdout().lock());
    for line in io::stdin().lock().lines() {
        let (value, faults) = evaluate(&line?, is_faulty);
        let has =
            |effect| is_faulty && faults.iter().zip(FAULTS).any(|(&has, it)| has && it.1 == effect);
        if has(Effect::Crash) || has(Effect::Rejection) {
            out.flush()?;
            eprintln!(
                "{}",
                if has(Effect::Crash) { "internal compiler error: in fold" } else { "type error" }
            );
            return Ok(ExitCode::FAILURE);
        }
        writeln!(out, "{value}")?;
    }
    out.flush().map(|()| ExitCode::SUCCESS)
}
