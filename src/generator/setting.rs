//! Draws an expression's [`Setting`](crate::expr::Setting).
//!
//! The first list of input values comes before relabelling, which makes the tree defined for it.
//! Further lists are drawn afterwards, and kept only if they are defined too.

use super::leaves::Leaves;
use super::numbers::input_value;
use crate::eval::{Outcome, leaf_value};
use crate::expr::{Expr, InputValue, Label, Scopes};
use crate::frozen::LIST_ROUNDS;
use crate::grammar::{Form, OpId};
use crate::options::{Defined, Request};
use crate::random::Stream;
use crate::value::Scalar;

pub(super) struct SettingSampler {
    defined: Defined,
    temporaries: f64,
    form: Option<usize>,
    pub leaves: Leaves,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    /// So many `constants` of the expression, and then the values of the list that is being drawn.
    nearby: Vec<Scalar>,
    constants: usize,
    values: Vec<InputValue>,
    inputs: Vec<Label>,
    scopes: Scopes,
    entries: Vec<OpId>,
    forms: Vec<usize>,
    stack: Vec<Outcome>,
}

impl SettingSampler {
    /// `None` if there is nothing to draw.
    pub fn new(request: &Request) -> Option<Self> {
        let &Request { defined, temporaries, form, .. } = request;
        let (leaves, forms) =
            (Leaves::new(&request.space), &request.space.grammar().program().forms);
        (leaves.has_inputs() || temporaries > 0.0 || forms.len() > 1).then_some(Self {
            defined,
            temporaries,
            form,
            leaves,
        })
    }

    pub fn draw_first_list(&self, expr: &mut Expr, stream: &mut Stream, scratch: &mut Scratch) {
        expr.collect_inputs(&mut scratch.inputs, &mut scratch.scopes);
        scratch.collect_constants(expr);
        scratch.values.clear();
        self.push_list(expr, None, stream, scratch);
        let setting = expr.setting_mut();
        setting.inputs.clone_from(&scratch.inputs);
        setting.values.clone_from(&scratch.values);
        setting.named.clear();
        setting.form = 0;
    }

    /// The form, the temporaries and the further lists.
    pub fn draw_rest(&self, expr: &mut Expr, stream: &mut Stream, scratch: &mut Scratch) {
        // Relabelling may have taken some away, and in a program it may have brought others in.
        if self.defined != Defined::Unchecked {
            expr.collect_inputs(&mut scratch.inputs, &mut scratch.scopes);
            for &input in &scratch.inputs {
                if expr.setting().place_of(input).is_none() {
                    let default = expr.default_value(input);
                    expr.setting_mut().set(input, &[default]);
                }
            }
        }
        let place = self.form.unwrap_or_else(|| draw_form(expr, stream, &mut scratch.forms));
        let Form { lists, declares_temporaries, is_ssa, .. } =
            expr.grammar().program().forms[place];
        scratch.entries.clear();
        if declares_temporaries && !is_ssa && self.temporaries > 0.0 {
            let operators = (0..expr.size()).map(|at| expr.operator_at(at));
            scratch.entries.extend(operators.filter(|op| op.arity() > 0).map(|op| op.entry_id));
            scratch.entries.sort_unstable();
            scratch.entries.dedup();
            // Half the time all or none, so that a front end and an SSA pass each get whole trees.
            let shared = (stream.below(2) == 0).then(|| stream.unit());
            scratch.entries.retain(|_| shared.unwrap_or_else(|| stream.unit()) < self.temporaries);
        }
        let setting = expr.setting_mut();
        setting.retain_inputs(|input| scratch.inputs.binary_search(&input).is_ok());
        setting.named.clone_from(&scratch.entries);
        setting.form = place;
        if !scratch.inputs.is_empty() && lists > 1 {
            self.add_lists(expr, lists, stream, scratch);
        }
    }

    /// The later rounds change one input of a list that is defined, which is likelier to stay so.
    fn add_lists(
        &self,
        expr: &mut Expr,
        wanted: usize,
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) {
        let width = scratch.inputs.len();
        scratch.collect_constants(expr);
        for round in 0..LIST_ROUNDS {
            let (first, setting) = (expr.setting().lists(), expr.setting());
            scratch.values.clear();
            scratch.values.extend_from_slice(&setting.values);
            for list in first..wanted {
                let model = (round > 0 || list % 3 == 2).then(|| setting.list(stream.index(first)));
                self.push_list(expr, model, stream, scratch);
            }
            expr.setting_mut().values.clone_from(&scratch.values);

            let outcomes = (self.defined != Defined::Unchecked)
                .then(|| expr.evaluate(first..wanted, self.defined, &mut scratch.stack, |_, _| {}));
            let kept = &mut expr.setting_mut().values;
            kept.truncate(first * width);
            for (place, list) in scratch.values.chunks(width).skip(first).enumerate() {
                if outcomes.flatten().is_none_or(|it| it[place].defined)
                    && kept.chunks(width).all(|it| it != list)
                {
                    kept.extend_from_slice(list);
                }
            }
            // Another round for the last few would cost nearly as much as the first.
            if kept.len() * 4 >= wanted * width * 3 {
                break;
            }
        }
    }

    /// Adds to `scratch.values` a list that is all new, or that differs from `model` in one input.
    fn push_list(
        &self,
        expr: &Expr,
        model: Option<&[InputValue]>,
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) {
        let changed = model.map(|_| stream.index(scratch.inputs.len()));
        scratch.nearby.truncate(scratch.constants);
        for (place, &input) in scratch.inputs.iter().enumerate() {
            let own_type = expr.grammar().op(input.op).input.as_ref().and_then(|it| it.value_type);
            let value = match (model.filter(|_| changed != Some(place)), own_type) {
                (Some(model), _) => model[place],
                (None, Some(value_type)) => {
                    let raw = input_value(value_type, &scratch.nearby, stream);
                    scratch.nearby.push(Scalar { raw, value_type });
                    InputValue::Known(raw)
                }
                (None, None) => self.draw_leaf(expr, input, stream),
            };
            scratch.values.push(value);
        }
    }

    /// For a sort with no type: one of the expression's own constants, or any by weight.
    fn draw_leaf(&self, expr: &Expr, input: Label, stream: &mut Stream) -> InputValue {
        let sort = expr.grammar().op(input.op).result;
        let at = stream.index(expr.size());
        let leaf = match expr.operator_at(at) {
            op if op.is_constant() && op.result == sort => Some(expr.label(at)),
            _ => self.leaves.constants.draw(expr.grammar(), sort, stream),
        };
        leaf.map_or_else(|| expr.default_value(input), InputValue::Leaf)
    }
}

impl Scratch {
    fn collect_constants(&mut self, expr: &Expr) {
        let grammar = expr.grammar();
        self.nearby.clear();
        for label in expr.labels(0..expr.size()) {
            let op = grammar.op(label.op);
            if op.is_constant()
                && let Some(value_type) = grammar.sort(op.result).value_type
            {
                self.nearby
                    .extend(leaf_value(op, label.payload).map(|raw| Scalar { raw, value_type }));
            }
        }
        self.constants = self.nearby.len();
    }
}

/// By weight, among those that fit. With none, it is the plainest.
fn draw_form(expr: &Expr, stream: &mut Stream, untried: &mut Vec<usize>) -> usize {
    let forms = &expr.grammar().program().forms;
    untried.clear();
    untried.extend(0..forms.len());
    loop {
        let drawn = stream.weighted(untried.iter().map(|&it| forms[it].weight));
        match drawn.map(|place| untried.swap_remove(place)) {
            Some(form) if !expr.fits(&forms[form]) => {}
            form => return form.unwrap_or(0),
        }
    }
}
