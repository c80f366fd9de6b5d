//! One small interpreter for all the mock languages, with faults that can be switched on.

use std::collections::BTreeMap;
use std::fmt;

use exprsmith::{Expr, Node, Subtree};

#[derive(Clone, PartialEq)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Text(String),
}

impl Value {
    pub fn int(&self) -> i64 {
        match self {
            Self::Int(int) => *int,
            Self::Bool(truth) => (*truth).into(),
            Self::Text(text) => text.parse().unwrap_or(0),
        }
    }

    fn spoilt(self) -> Self {
        match self {
            Self::Int(int) => Self::Int(int ^ 1),
            Self::Bool(truth) => Self::Bool(!truth),
            Self::Text(text) => Self::Text(text + "?"),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(int) => write!(f, "{int}"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Text(text) => write!(f, "'{text}'"),
        }
    }
}

/// One operator or statement, as it is about to be applied.
pub struct Step<'a> {
    pub entry: &'a str,
    pub sort: &'a str,
    /// The roots of its operands.
    pub operands: Vec<Node<'a>>,
    /// The values of those that are expressions.
    pub values: Vec<Value>,
    /// The statements round it, outermost first.
    pub within: &'a [&'a str],
}

impl Step<'_> {
    pub fn int(&self, place: usize) -> i64 {
        self.values.get(place).map_or(0, Value::int)
    }

    pub fn operand(&self, place: usize) -> &str {
        self.operands.get(place).map_or("", |node| node.operator().entry())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    /// An operator gives another value, and a statement is left out.
    Wrong,
    /// The process dies with no message.
    Abort,
    /// The process exits with this on stderr.
    Reject(&'static str),
    /// This is printed in place of the result.
    Error(&'static str),
}

pub struct Fault {
    pub name: &'static str,
    pub effect: Effect,
    pub applies: fn(&Step<'_>) -> bool,
}

/// The line that `expr` prints, or the effect that cuts it short.
pub fn run(expr: &Expr, faults: &[Fault]) -> Result<String, Effect> {
    let variables = [("x", 5), ("y", -3)].map(|(name, int)| (name.to_owned(), Value::Int(int)));
    let mut machine = Machine { faults, variables: variables.into(), log: Vec::new() };
    if !expr.grammar().has_statements() {
        return Ok(machine.evaluate(&expr.root(), &[])?.to_string());
    }
    machine.execute(expr.root())?;
    let printed = machine.log.iter().chain(machine.variables.values());
    Ok(printed.map(Value::to_string).collect::<Vec<_>>().join(" "))
}

struct Machine<'a> {
    faults: &'a [Fault],
    variables: BTreeMap<String, Value>,
    log: Vec<Value>,
}

impl Machine<'_> {
    fn goes_wrong(&self, step: &Step<'_>) -> Result<bool, Effect> {
        match self.faults.iter().find(|fault| (fault.applies)(step)).map(|fault| fault.effect) {
            None => Ok(false),
            Some(Effect::Wrong) => Ok(true),
            Some(effect) => Err(effect),
        }
    }

    fn evaluate(&self, root: &Subtree<'_>, within: &[&str]) -> Result<Value, Effect> {
        let (expr, mut stack) = (root.to_expr(), Vec::<(Node<'_>, Value)>::new());
        for node in expr.nodes().rev() {
            let (entry, sort) = (node.operator().entry(), node.sort());
            let (operands, values) =
                stack.drain(stack.len() - node.operator().arity()..).rev().unzip();
            let step = Step { entry, sort, operands, values, within };
            let value = if step.values.is_empty() { self.leaf(node) } else { apply(&step) };
            let value = if self.goes_wrong(&step)? { value.spoilt() } else { value };
            stack.push((node, narrowed(value, sort)));
        }
        Ok(stack.remove(0).1)
    }

    fn leaf(&self, node: Node<'_>) -> Value {
        let text = node.literal().unwrap_or_else(|| node.operator().entry().to_owned());
        match (self.variables.get(&text), text.parse(), node.integer()) {
            (Some(value), ..) => value.clone(),
            (_, Ok(truth), _) => Value::Bool(truth),
            (_, _, Some(int)) => Value::Int(int as i64),
            _ => Value::Text(text.trim_matches('\'').to_owned()),
        }
    }

    fn execute(&mut self, program: Subtree<'_>) -> Result<(), Effect> {
        // Each with the statements round it. A loop is unrolled, and each trip marked.
        let mut pending = vec![(program, Vec::new(), false)];
        while let Some((statement, within, _)) = pending.pop() {
            let (node, operands) = (statement.node(), Vec::from_iter(statement.children()));
            let (blocks, exprs): (Vec<_>, Vec<_>) =
                operands.iter().partition(|it| it.node().operator().is_statement());
            let values = exprs.iter().map(|expr| self.evaluate(expr, &within));
            let step = Step {
                entry: node.operator().entry(),
                sort: node.sort(),
                operands: operands.iter().map(Subtree::node).collect(),
                values: values.collect::<Result<_, _>>()?,
                within: &within,
            };
            if self.goes_wrong(&step)? {
                continue;
            }
            let mut inner = within.clone();
            inner.extend(Some(node.operator().entry()).filter(|&entry| entry != "then"));
            let block = |place: usize, is_trip| (blocks[place].clone(), inner.clone(), is_trip);
            let mut store = |value| {
                self.variables.extend(step.operands[0].literal().map(|name| (name, value)));
            };
            match step.entry {
                "then" => pending.extend([block(1, false), block(0, false)]),
                "if" => pending.extend((step.int(0) != 0).then(|| block(0, false))),
                "unless" => pending.extend((step.int(0) == 0).then(|| block(0, false))),
                "if_else" => pending.push(block(usize::from(step.int(0) == 0), false)),
                "for" | "repeat" => pending.extend((0..step.int(0)).map(|_| block(0, true))),
                "twice" => pending.extend([block(0, true), block(0, true)]),
                "continue" | "break" => {
                    let is_loop = |entry: &&str| ["for", "repeat", "twice"].contains(entry);
                    let depth = within.iter().rposition(is_loop).unwrap_or(0);
                    let stays = |it: &(_, Vec<_>, bool)| {
                        it.1.len() <= depth
                            || step.entry == "continue" && it.2 && it.1.len() == depth + 1
                    };
                    pending.truncate(pending.iter().rposition(stays).map_or(0, |last| last + 1));
                }
                "assign" => store(step.values[1].clone()),
                "add_to" => store(Value::Int(step.int(0).wrapping_add(step.int(1)))),
                "scale" => store(Value::Int(step.int(0).wrapping_mul(step.int(1)))),
                "increment" => store(Value::Int(step.int(0).wrapping_add(1))),
                "print" => self.log.push(step.values[0].clone()),
                other => unreachable!("no mock has the statement {other}"),
            }
        }
        Ok(())
    }
}

fn narrowed(value: Value, sort: &str) -> Value {
    match sort {
        "i8" => Value::Int((value.int() as i8).into()),
        "u8" => Value::Int((value.int() as u8).into()),
        "i32" => Value::Int((value.int() as i32).into()),
        _ => value,
    }
}

fn apply(step: &Step<'_>) -> Value {
    let [a, b, c] = [0, 1, 2].map(|place| step.int(place));
    let text = |place: usize| step.values[place].to_string().trim_matches('\'').to_owned();
    Value::Int(match step.entry {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" => a.checked_div(b).unwrap_or(0),
        "%" => a.checked_rem(b).unwrap_or(0),
        "**" => u32::try_from(b).map_or(0, |power| a.wrapping_pow(power)),
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<<" => a.wrapping_shl(b as u32),
        ">>" => a.wrapping_shr(b as u32),
        "neg" => a.wrapping_neg(),
        "~" => !a,
        "abs" => a.wrapping_abs(),
        "min" => a.min(b),
        "max" => a.max(b),
        "cast" => a,
        "len" => text(0).len() as i64,
        "concat" => return Value::Text(text(0).chars().chain(text(1).chars()).take(20).collect()),
        "upper" => return Value::Text(text(0).to_uppercase()),
        "choose" => return step.values[if a != 0 { 1 } else { 2 }].clone(),
        test => {
            return Value::Bool(match test {
                "<" => a < b,
                "<=" => a <= b,
                "==" => step.values[0] == step.values[1],
                "!=" => step.values[0] != step.values[1],
                "between" => b <= a && a <= c,
                "contains" => text(0).contains(&text(1)),
                "!" => a == 0,
                "&&" => a != 0 && b != 0,
                "||" => a != 0 || b != 0,
                other => unreachable!("no mock has the operator {other}"),
            });
        }
    })
}
