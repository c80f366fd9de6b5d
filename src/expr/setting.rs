//! What a program needs beyond the tree: the inputs' values, the temporaries and the form.
//!
//! A setting names no node by its place, so it stays valid under any edit of the tree. An input
//! that it lacks has its default value, and a form that no longer fits gives way to the plainest.

use std::sync::Arc;

use super::{Expr, Label, Scopes};
use crate::grammar::{Form, Literal, OpId, Semantics};
use crate::value::Scalar;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Setting {
    /// Its place among the grammar's.
    pub form: usize,
    /// Leaves, in rising order.
    pub inputs: Vec<Label>,
    /// List after list, each with a value for every input. If there are inputs, there is a list.
    pub values: Vec<InputValue>,
    /// The entries whose nodes are bound to temporaries, in rising order.
    pub named: Vec<OpId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum InputValue {
    Known(i128),
    /// For a sort with no type.
    Leaf(Label),
}

static PLAIN: Setting =
    Setting { form: 0, inputs: Vec::new(), values: Vec::new(), named: Vec::new() };

impl Setting {
    pub fn lists(&self) -> usize {
        self.values.len().checked_div(self.inputs.len()).unwrap_or(1)
    }

    pub fn list(&self, list: usize) -> &[InputValue] {
        &self.values[list * self.inputs.len()..][..self.inputs.len()]
    }

    #[inline]
    pub fn place_of(&self, input: Label) -> Option<usize> {
        self.inputs.binary_search(&input).ok()
    }

    /// Gives `input` these values, one for each list.
    pub fn set(&mut self, input: Label, values: &[InputValue]) {
        self.retain_inputs(|other| other != input);
        let place = self.inputs.partition_point(|&other| other < input);
        self.inputs.insert(place, input);
        for (list, &value) in values.iter().enumerate() {
            self.values.insert(list * self.inputs.len() + place, value);
        }
    }

    pub fn retain_inputs(&mut self, keeps: impl Fn(Label) -> bool) {
        if self.inputs.iter().all(|&input| keeps(input)) {
            return;
        }
        let mut owners = self.inputs.iter().cycle();
        self.values.retain(|_| owners.next().is_some_and(|&input| keeps(input)));
        self.inputs.retain(|&input| keeps(input));
    }
}

impl Expr {
    /// The name of the form that a program has it in, if the grammar has `[forms]`.
    pub fn form(&self) -> Option<&str> {
        self.form_in_use().name.as_deref()
    }

    /// The bare tree, as its text or its fuzz bytes give it back.
    #[must_use]
    pub fn without_setting(&self) -> Self {
        Self { setting: None, ..self.clone() }
    }

    #[inline]
    pub(crate) fn setting(&self) -> &Setting {
        self.setting.as_deref().unwrap_or(&PLAIN)
    }

    pub(crate) fn setting_mut(&mut self) -> &mut Setting {
        Arc::make_mut(self.setting.get_or_insert_default())
    }

    /// Its inputs, once each, in rising order.
    pub(crate) fn input_labels(&self) -> Vec<Label> {
        let mut inputs = Vec::new();
        self.collect_inputs(&mut inputs, &mut Scopes::default());
        inputs
    }

    pub(crate) fn collect_inputs(&self, inputs: &mut Vec<Label>, scopes: &mut Scopes) {
        inputs.clear();
        if self.grammar.has_statements() {
            self.collect_free_names(inputs, scopes);
        } else {
            let is_input = |label: &Label| self.grammar.op(label.op).is_input();
            inputs.extend(self.labels(0..self.size()).filter(is_input));
        }
        inputs.sort_unstable();
        inputs.dedup();
    }

    pub(crate) fn input_value(&self, input: Label, list: usize) -> InputValue {
        let drawn = self.setting().place_of(input).map(|place| self.setting().list(list)[place]);
        drawn.unwrap_or_else(|| self.default_value(input))
    }

    /// The leaves that `label` holds, each with its list, if it is an input whose sort has no type.
    pub(crate) fn held_leaves(&self, label: Label) -> impl Iterator<Item = (usize, Label)> {
        let lists = if self.grammar.op(label.op).is_input() { self.setting().lists() } else { 0 };
        (0..lists).filter_map(move |list| match self.input_value(label, list) {
            InputValue::Leaf(leaf) => Some((list, leaf)),
            InputValue::Known(_) => None,
        })
    }

    /// With another value for `input` in one list.
    pub(crate) fn with_input_value(&self, input: Label, list: usize, value: InputValue) -> Self {
        let own = |other| if other == list { value } else { self.input_value(input, other) };
        let (values, mut changed) =
            (Vec::from_iter((0..self.setting().lists()).map(own)), self.clone());
        changed.setting_mut().set(input, &values);
        changed
    }

    /// The input's own, or else the first constant leaf of its sort.
    pub(crate) fn default_value(&self, input: Label) -> InputValue {
        let own = self.grammar.op(input.op);
        if let Some(Semantics::Constants(values)) = &own.semantics {
            return InputValue::Known(values[input.payload as usize]);
        }
        let mut operators = (0..).zip(self.grammar.operators());
        let first = operators.find(|(_, op)| op.is_constant() && op.result == own.result);
        InputValue::Leaf(first.map_or(input, |(id, op)| Label {
            op: id,
            payload: op.literal.as_ref().map_or(0, Literal::simplest),
        }))
    }

    /// A known value of `input`, in that input's type.
    pub(crate) fn input_scalar(&self, input: Label, raw: i128) -> Option<Scalar> {
        let value_type = self.grammar.op(input.op).input.as_ref()?.value_type?;
        Some(Scalar { raw, value_type })
    }

    /// The lists of input values that its form runs.
    pub(crate) fn lists(&self) -> usize {
        match self.setting().lists() {
            1 => 1,
            lists => lists.min(self.form_in_use().lists),
        }
    }

    pub(crate) fn form_in_use(&self) -> &Form {
        &self.grammar.program().forms[self.form_number()]
    }

    /// The place of that form among the grammar's.
    pub(crate) fn form_number(&self) -> usize {
        let chosen = self.setting().form;
        if chosen > 0 && self.fits(&self.grammar.program().forms[chosen]) { chosen } else { 0 }
    }

    pub(crate) fn fits(&self, form: &Form) -> bool {
        form.takes_sort(self.sort_at(0))
            && (form.without.is_empty() || self.ops.iter().all(|&op| form.takes_operator(op)))
            && (form.declares_temporaries || !self.nests_doubling())
    }

    /// Whether one operator that writes an operand twice is below another.
    fn nests_doubling(&self) -> bool {
        // The operands that are still to come, below the last such operator.
        let mut pending: usize = 0;
        (0..self.size()).map(|at| self.operator_at(at)).any(|op| {
            let (is_below, doubles) = (pending > 0, !op.doubled.is_empty());
            pending = if is_below || doubles { pending.saturating_sub(1) + op.arity() } else { 0 };
            is_below && doubles
        })
    }
}
