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
            Action::Parameters if names.len() == self.control.arguments.len() => {
                for (name, &value) in names.iter().zip(&self.control.arguments) {
                    variables.declare(node, name.name()?, value);
                }
            }
            Action::Declare => variables.declare(node, names[0].name()?, first),
            Action::DeclareCopy => {
                let original = variables.memory.read(cells(first, second)?)?.to_vec();
                self.steps += original.len();
                let copy = Pointer::to(variables.memory.allocate(original));
                variables.declare(node, names[0].name()?, copy.value());
            }
            Action::Assign => {
                variables.memory.write(Pointer::of(first)?.cells(1)?.start, second)?
            }
            Action::StoreBytes | Action::Fill | Action::Copy => {
                let targets = cells(first, third)?;
                let values: Vec<Scalar> = match action {
                    Action::Copy => variables.memory.read(cells(second, third)?)?.to_vec(),
                    Action::Fill => vec![second; targets.len()],
                    _ => {
                        let bytes = second.to_bits().to_le_bytes().into_iter().cycle();
                        let byte = |it: u8| Scalar { raw: it.into(), value_type: ValueType::I32 };
                        bytes.take(targets.len()).map(byte).collect()
                    }
                };
                self.steps += values.len();
                targets.zip(values).try_for_each(|(cell, it)| variables.memory.write(cell, it))?;
            }
            Action::Show if !first.value_type.is_pointer() => {
                self.control.checksum = with_shown(self.control.checksum, first);
            }
            _ => return None,
        }
        Some(())
    }
}
