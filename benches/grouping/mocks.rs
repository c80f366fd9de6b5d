//! The mock targets. Each has faults that depend on a value, on one operator with many operands,
//! and on two operators.

use crate::interpreter::Effect::{Abort, Error, Reject, Wrong};
use crate::interpreter::{Effect, Fault, Step, Value};

pub struct Mock {
    pub name: &'static str,
    /// The rules for grouping were designed without a look at how they do on it.
    pub is_held_out: bool,
    pub grammar: &'static str,
    pub faults: &'static [Fault],
}

const fn fault(name: &'static str, effect: Effect, applies: fn(&Step<'_>) -> bool) -> Fault {
    Fault { name, effect, applies }
}

pub const MOCKS: [Mock; 6] = [
    Mock {
        name: "calculator",
        is_held_out: false,
        grammar: include_str!("grammars/calculator.toml"),
        faults: &[
            fault("% of a negative", Wrong, |it| {
                it.entry == "%" && it.int(0) < 0 && it.int(1) != 0
            }),
            fault("* past 31 bits", Wrong, |it| {
                it.entry == "*" && it.int(0).saturating_mul(it.int(1)) >= 1 << 31
            }),
            fault("/ by zero", Wrong, |it| it.entry == "/" && it.int(1) == 0),
            fault("min with 42", Wrong, |it| it.entry == "min" && it.int(1) == 42),
            fault("a shift times", Wrong, |it| it.entry == "*" && it.operand(0) == ">>"),
            fault("abs of max", Wrong, |it| it.entry == "abs" && it.operand(0) == "max"),
            fault("| of two &", Abort, |it| {
                it.entry == "|" && it.operand(0) == "&" && it.operand(1) == "&"
            }),
        ],
    },
    Mock {
        name: "integers",
        is_held_out: false,
        grammar: include_str!("grammars/integers.toml"),
        faults: &[
            fault(">> of a negative", Wrong, |it| it.entry == ">>" && it.int(0) < 0),
            fault("- wraps", Wrong, |it| {
                it.entry == "-" && it.sort == "u8" && it.int(0) < it.int(1)
            }),
            fault("a cast loses the sign", Wrong, |it| {
                it.entry == "cast" && it.sort == "i32" && it.int(0) < 0
            }),
            fault("& with 127", Wrong, |it| it.entry == "&" && it.int(1) == 127),
            fault("~ of ^", Wrong, |it| it.entry == "~" && it.operand(0) == "^"),
            fault("a cast of *", Wrong, |it| it.entry == "cast" && it.operand(0) == "*"),
            fault("max of two max", Reject("error: out of registers"), |it| {
                it.entry == "max" && it.operand(0) == "max" && it.operand(1) == "max"
            }),
        ],
    },
    Mock {
        name: "script",
        is_held_out: false,
        grammar: include_str!("grammars/script.toml"),
        faults: &[
            fault("/ of a negative", Wrong, |it| it.entry == "/" && it.int(0) < 0),
            fault("continue", Wrong, |it| it.entry == "continue"),
            fault("+= 7", Wrong, |it| it.entry == "add_to" && it.int(1) == 7),
            fault("if of !", Wrong, |it| it.entry == "if" && it.operand(0) == "!"),
            fault("++ in two loops", Wrong, |it| {
                it.entry == "increment" && it.within.iter().filter(|&&it| it == "for").count() > 1
            }),
            fault("a sum of products", Wrong, |it| it.entry == "+" && it.operand(1) == "*"),
        ],
    },
    Mock {
        name: "dynamic",
        is_held_out: true,
        grammar: include_str!("grammars/dynamic.toml"),
        faults: &[
            fault("text with a sign", Wrong, |it| {
                let is_signed = |it: &Value| matches!(it, Value::Text(_)) && it.int() < 0;
                ["+", "-", "*", "/", "%", "**", "neg", "abs", "<", "<=", "max"].contains(&it.entry)
                    && it.values.iter().any(is_signed)
            }),
            fault("** of a negative", Error("a negative power is not allowed"), |it| {
                it.entry == "**" && it.int(1) < 0
            }),
            fault("== across types", Wrong, |it| {
                it.entry == "==" && it.values[0] != it.values[1] && it.int(0) == it.int(1)
            }),
            fault("% of a truth", Wrong, |it| {
                it.entry == "%" && matches!(it.values[0], Value::Bool(_))
            }),
            fault("len of concat", Wrong, |it| it.entry == "len" && it.operand(0) == "concat"),
            fault("! of <=", Wrong, |it| it.entry == "!" && it.operand(0) == "<="),
            fault("choose in choose", Reject("syntax error"), |it| {
                it.entry == "choose" && it.operand(1) == "choose"
            }),
        ],
    },
    Mock {
        name: "predicates",
        is_held_out: true,
        grammar: include_str!("grammars/predicates.toml"),
        faults: &[
            fault("/ rounds down", Wrong, |it| {
                it.entry == "/"
                    && it.int(0).signum() * it.int(1).signum() < 0
                    && it.int(0).wrapping_rem(it.int(1)) != 0
            }),
            fault("between, at its end", Wrong, |it| {
                it.entry == "between" && it.int(0) == it.int(2) && it.int(1) <= it.int(0)
            }),
            fault("contains nothing", Wrong, |it| {
                it.entry == "contains" && it.values[1] == Value::Text(String::new())
            }),
            fault("! of ||", Wrong, |it| it.entry == "!" && it.operand(0) == "||"),
            fault("len of upper", Wrong, |it| it.entry == "len" && it.operand(0) == "upper"),
            fault("abs of a difference", Abort, |it| {
                it.entry == "abs" && it.operand(0) == "-" && it.int(0) == 0
            }),
        ],
    },
    Mock {
        name: "procedures",
        is_held_out: true,
        grammar: include_str!("grammars/procedures.toml"),
        faults: &[
            fault("<< past 31", Wrong, |it| it.entry == "<<" && it.int(1) > 31),
            fault("*= 0", Wrong, |it| it.entry == "scale" && it.int(1) == 0),
            fault("break in else", Wrong, |it| {
                it.entry == "break" && it.within.last() == Some(&"if_else")
            }),
            fault("unless of &&", Wrong, |it| it.entry == "unless" && it.operand(0) == "&&"),
            fault("neg of min", Wrong, |it| it.entry == "neg" && it.operand(0) == "min"),
            fault("twice in repeat", Reject("error: loop too complex"), |it| {
                it.entry == "twice" && it.within.ends_with(&["repeat", "repeat"])
            }),
        ],
    },
];
