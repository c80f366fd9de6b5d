//! The interpreter of programs. It is the oracle, the test of a shrinker's candidate, and what
//! [repairs](repair) a sampled program.
//!
//! A *step* is one action of a statement's [meaning](crate::grammar::Term). It first evaluates what
//! it needs, and only then changes anything. So a run can stop before any step, have the tree
//! changed, and go on. This is `for (i = 0; i < 2; i++) x += i;` with `x` at 5:
//!
//! | step | frames after it | variables |
//! | --- | --- | --- |
//! | `for`: `sequence(...)` | root, `for` | `x` 5 |
//! | `declare(i, 0)` | the same | `x` 5, `i` 0 |
//! | `while(lt(i, a), ...)` | root, `for`, its loop | |
//! | `b`, the block | root, `for`, its loop, the block | |
//! | `+=`: `sequence(...)`, and then `assign(...)` | those and `+=` | `x` 5, `i` 0 |
//! | `set(i, add(i, 1))`, and then the `while` again | root, `for`, its loop | `x` 5, `i` 1 |

mod control;
mod effects;
mod expressions;
mod repair;

use super::terms::Stack;
use super::variables::Variables;
use super::{Outcome, mixed};
use crate::expr::{Expr, Structure};
use crate::frozen::CHECKSUM_FACTOR;
use crate::grammar::ValueType;
use crate::limits;
use crate::options::Defined;
use crate::value::Scalar;
use control::{Control, Step};
pub(crate) use repair::RepairScratch;

/// Why a run has stopped before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stop {
    /// This statement, or this operand of one, is about to run for the first time.
    First(usize),
    /// The node is undefined, or is a loop that goes on too long. `statement` is or holds it.
    Undefined { node: usize, statement: usize },
    /// It has gone on too long, and no loop is to blame.
    Stalled,
}

/// Sees each node's outcome, and may change it. For a statement, it is called with none as that
/// starts, and then with each value that it stores unless it has a block.
pub(super) trait Visitor: FnMut(usize, &mut [Outcome]) {}

impl<F: FnMut(usize, &mut [Outcome])> Visitor for F {}

#[derive(Clone)]
pub(super) struct Interpreter {
    defined: Defined,
    structure: Structure,
    variables: Variables,
    control: Control,
    /// For each statement and each operand of one, whether it has run.
    has_run: Vec<bool>,
    /// For each node of an expression, what it last came to.
    outcomes: Vec<Outcome>,
    /// Since a statement last ran for the first time.
    steps: usize,
    /// After the run, the nodes below this have still to be checked for undefined constants.
    unchecked: usize,
    /// What the last step has computed, the first on top.
    stack: Stack,
    /// Of a call, until the function takes them or a statement starts.
    arguments: Stack,
}

impl Default for Interpreter {
    fn default() -> Self {
        Self {
            defined: Defined::Everywhere,
            structure: Structure::default(),
            variables: Variables::default(),
            control: Control::default(),
            has_run: Vec::new(),
            outcomes: Vec::new(),
            steps: 0,
            unchecked: 0,
            stack: Stack::new(),
            arguments: Stack::new(),
        }
    }
}

impl Interpreter {
    /// Every node of `expr` must have a meaning. The inputs have the values of `list`.
    fn restart(&mut self, expr: &Expr, list: usize, defined: Defined) {
        self.structure.rebuild(expr);
        self.variables.restart(expr, list);
        self.control.restart(expr, self.variables.memory.top);
        self.has_run.clear();
        self.has_run.resize(expr.size(), false);
        self.outcomes.resize(expr.size(), Outcome::defined(0));
        self.unchecked = if defined == Defined::Everywhere { expr.size() } else { 0 };
        self.defined = defined;
    }

    /// The checksum of a program, or the value of an expression in a grammar of programs.
    pub fn run(expr: &Expr, list: usize, defined: Defined, visit: &mut impl Visitor) -> Outcome {
        let mut own = Self::default();
        own.restart(expr, list, defined);
        loop {
            match own.resume(expr, visit) {
                Err(Stop::First(_)) => {}
                Err(_) => return Outcome { value: 0, defined: false },
                Ok(()) if expr.operator_at(0).is_statement() => return own.checksum(expr),
                Ok(()) => return own.outcomes[0],
            }
        }
    }

    fn resume(&mut self, expr: &Expr, visit: &mut impl Visitor) -> Result<(), Stop> {
        if !expr.operator_at(0).is_statement() {
            return self.evaluate(expr, 0, 0, visit).map(|_| ());
        }
        while let Some(step) = self.control.registers.pending.or_else(|| self.next_step(expr)) {
            self.control.registers.pending = Some(step);
            self.count(step)?;
            self.control.registers.pending = self.take(expr, step, visit)?;
        }
        self.check_constants(expr)
    }

    /// Stops at a statement that is new, and at a run that reaches none for too long.
    fn count(&mut self, Step { node, .. }: Step) -> Result<(), Stop> {
        self.steps += 1;
        if !std::mem::replace(&mut self.has_run[node], true) {
            self.steps = 0;
            return Err(Stop::First(node));
        } else if self.steps > limits::STALLED_STEPS {
            let blamed = self.control.longest_loop();
            return Err(
                blamed.map_or(Stop::Stalled, |node| Stop::Undefined { node, statement: node })
            );
        }
        Ok(())
    }

    /// What was shown, and then every cell of every input that the program uses.
    fn checksum(&self, expr: &Expr) -> Outcome {
        let names = expr.input_labels().into_iter().filter_map(|label| {
            expr.grammar().op(label.op).input.as_ref()?.ids.get(label.payload as usize).copied()
        });
        let cells = names.flat_map(|name| self.variables.of_input(name));
        Outcome::defined(
            cells.fold(self.control.registers.checksum, |sum, &cell| with_shown(sum, cell)),
        )
    }
}

/// An integer counts as it converts to `u64`, and a float by its bits.
fn with_shown(checksum: u64, value: Scalar) -> u64 {
    let bits = match value.value_type.is_float() {
        true => value.raw,
        false => mixed::cast(value.raw, value.value_type, ValueType::U64).value,
    };
    checksum.wrapping_mul(CHECKSUM_FACTOR).wrapping_add(bits as u64)
}
