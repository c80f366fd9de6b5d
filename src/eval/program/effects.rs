//! The steps that change the memory or the checksum.

use super::control::{Step, terms_of};
use super::{Interpreter, Stop, Visitor, with_shown};
use crate::eval::Outcome;
use crate::eval::memory::Pointer;
use crate::expr::Expr;
use crate::grammar::{Action, Term, ValueType};
use crate::limits;
use crate::value::Scalar;

impl Interpreter {
    pub(super) fn change_memory(
        &mut self,
        expr: &Expr,
        Step { node, term }: Step,
        action: Action,
        visit: &mut impl Visitor,
    ) -> Result<(), Stop> {
        let terms = terms_of(expr, node);
        let own = &terms[term + 1..terms[term].end];
        // A name that is being declared has no value yet.
        let names = match action {
            Action::Parameters => own.len(),
            Action::Declare | Action::DeclareCopy => 1,
            _ => 0,
        };
        let mut values = self.values(expr, node, term + 1 + names..terms[term].end, visit)?;
        let stored = match action {
            Action::Declare => values.first_mut(),
            Action::Assign | Action::Fill | Action::StoreBytes => values.get_mut(1),
            _ => None,
        };
        if let Some(stored) = stored.filter(|it| !it.value_type.is_pointer())
            && !expr.grammar().has_block(expr.operator_at(node))
        {
            let mut outcome = [Outcome::defined(stored.raw)];
            visit(node, &mut outcome);
            stored.raw = outcome[0].value;
        }
        self.apply(node, action, &own[..names], values)
            .filter(|()| self.variables.memory.top <= limits::LIVE_CELLS)
            .ok_or(Stop::Undefined { node, statement: node })
    }

    /// `None` if it is undefined.
    fn apply(
        &mut self,
        node: usize,
        action: Action,
        names: &[Term],
        [first, second, third]: [Scalar; 3],
    ) -> Option<()> {
        let cells = |pointer: Scalar, count: Scalar| Pointer::of(pointer)?.cells(count.to_i128()?);
        let variables = &mut self.variables;
        match action {
            Action::Parameters if names.len() == self.arguments.len() => {
                for (name, argument) in names.iter().zip(self.arguments.drain(..).rev()) {
                    variables.declare(node, name.name()?, argument.scalar);
                }
            }
            Action::Declare => variables.declare(node, names[0].name()?, first),
            Action::DeclareCopy => {
                let (original, start) = (cells(first, second)?, variables.memory.top);
                self.steps += original.len();
                for cell in original {
                    variables.memory.allocate([variables.memory.read(cell..cell + 1)?[0]]);
                }
                let copy = Pointer::to(start..variables.memory.top);
                variables.declare(node, names[0].name()?, copy.value());
            }
            Action::Assign => {
                variables.memory.write(Pointer::of(first)?.cells(1)?.start, second)?
            }
            Action::Copy => {
                let (to, from) = (cells(first, third)?, cells(second, third)?);
                self.steps += to.len();
                // In the order that reads each cell before it is written.
                for turn in 0..to.len() {
                    let place = if to.start < from.start { turn } else { to.len() - 1 - turn };
                    let value = variables.memory.read(from.clone())?[place];
                    variables.memory.write(to.start + place, value)?;
                }
            }
            Action::Fill | Action::StoreBytes => {
                let bytes = second.to_bits().to_le_bytes().into_iter().cycle();
                for (cell, byte) in cells(first, third)?.zip(bytes) {
                    let byte = Scalar { raw: byte.into(), value_type: ValueType::I32 };
                    variables
                        .memory
                        .write(cell, if action == Action::Fill { second } else { byte })?;
                    self.steps += 1;
                }
            }
            Action::Show if !first.value_type.is_pointer() => {
                self.control.registers.checksum =
                    with_shown(self.control.registers.checksum, first);
            }
            _ => return None,
        }
        Some(())
    }
}
