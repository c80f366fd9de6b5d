//! Which cells each name means at each node of a running program.

use std::ops::Range;

use super::memory::{Memory, Pointer};
use super::mixed;
use crate::expr::{Expr, InputValue, Label, Scopes};
use crate::grammar::{Conversion, NameId, Overflow, Primitive, ValueType};
use crate::value::Scalar;

/// What a slot holds until its name is declared.
const UNDECLARED: Scalar = Scalar { raw: 0, value_type: ValueType::BOOL };

/// The first cells of the memory are *slots*: one for each input, and one for each binding in the
/// program's text. A slot points to the variable that was last declared there. No function calls
/// itself, so only that one is alive.
#[derive(Clone, Default)]
pub(super) struct Variables {
    pub memory: Memory,
    pub scopes: Scopes,
    /// For each name that statements bind, the slot of its first binding.
    first_slots: Vec<usize>,
    /// For each name, the cells of the input that it is.
    inputs: Vec<Range<usize>>,
}

impl Variables {
    /// With all inputs of the grammar, as a repair may bring in any. They have the values of
    /// `list`.
    pub fn restart(&mut self, expr: &Expr, list: usize) {
        let grammar = expr.grammar();
        let names = grammar.statements().map_or(&[][..], |it| it.names.all());
        self.scopes.rebuild(expr);
        self.first_slots.clear();
        self.inputs.clear();
        self.memory.clear();
        let mut slots = names.len();
        for &bindings in self.scopes.bindings() {
            self.first_slots.push(slots);
            slots += bindings as usize;
        }
        self.memory.allocate(std::iter::repeat_n(UNDECLARED, slots));
        for (slot, name) in names.iter().enumerate() {
            let label = name.input.map(|(op, payload)| Label { op, payload });
            let cells = self.memory.allocate((0..).map_while(|cell| expr.cell(label?, list, cell)));
            let input = label.and_then(|it| grammar.op(it.op).input.as_deref());
            match input.is_some_and(|it| it.is_array) {
                true => self.declare_in(slot, Pointer::to(cells.clone()).value()),
                false if cells.is_empty() => {}
                false => self.memory.replace(slot, Pointer::to(cells.clone()).value()),
            }
            self.inputs.push(cells);
        }
    }

    #[inline]
    pub fn slot(&self, at: usize, name: NameId) -> usize {
        self.scopes.binding(at, name).map_or(name, |it| self.first_slots[name] + it as usize - 1)
    }

    /// A pointer to the variable that `name` means at the node `at`.
    #[inline]
    pub fn address(&self, at: usize, name: NameId) -> Option<Scalar> {
        let slot = self.slot(at, name);
        Some(self.memory.read(slot..slot + 1)?[0]).filter(|it| it.value_type.is_pointer())
    }

    #[inline]
    pub fn value(&self, at: usize, name: NameId) -> Option<Scalar> {
        self.load(self.address(at, name)?)
    }

    #[inline]
    pub fn load(&self, pointer: Scalar) -> Option<Scalar> {
        Some(self.memory.read(Pointer::of(pointer)?.cells(1)?)?[0])
    }

    /// Makes a variable of the type of `value`.
    pub fn declare(&mut self, at: usize, name: NameId, value: Scalar) {
        self.declare_in(self.slot(at, name), value);
    }

    fn declare_in(&mut self, slot: usize, value: Scalar) {
        let cell = self.memory.allocate([value]);
        self.memory.replace(slot, Pointer::to(cell).value());
    }

    /// What the cells of an input hold now.
    pub fn of_input(&self, name: NameId) -> &[Scalar] {
        self.memory.read(self.inputs[name].clone()).unwrap_or_default()
    }
}

impl Expr {
    /// The value with which a cell of an input starts. There is none if its sort has no type.
    ///
    /// An array has one drawn value, as any input has. Its `k`th cell holds `k` times that, negated
    /// if `k` has an even number of ones in binary. So they differ, and do not just rise.
    pub(crate) fn cell(&self, input: Label, list: usize, cell: usize) -> Option<Scalar> {
        let value_type = *self.grammar().op(input.op).input.as_ref()?.cells.get(cell)?;
        let InputValue::Known(raw) = self.input_value(input, list) else { return None };
        let (drawn, number) = (self.input_scalar(input, raw)?, cell as i128 + 1);
        let factor = if number.count_ones() % 2 == 0 { -number } else { number };
        let operands = [drawn, Scalar { raw: factor, value_type: ValueType::I32 }];
        let product = mixed::apply_in(Primitive::Mul(Overflow::Wraps), drawn.value_type, &operands);
        let raw = mixed::convert(product.value, drawn.value_type, value_type, Conversion::Wrapping);
        Some(Scalar { raw: raw.value, value_type })
    }
}
