//! Draws an expression's [`Setting`](crate::expr::Setting).
//!
//! The first list of input values comes before relabelling, which makes the tree defined for it.
//! Further lists are drawn afterwards, and kept only if they are defined too.

use super::numbers::input_value;
use crate::choice::Choice;
use crate::eval::{Outcome, Scalar, leaf_value};
use crate::expr::{Expr, InputValue, Label};
use crate::frozen::{CHAIN_ODDS, EXCEPTION_ODDS, TRIES_A_LIST};
use crate::grammar::{Form, OpId, Operator};
use crate::options::{Defined, Request};
use crate::random::Stream;
use crate::sample::draw_label;
use crate::wide::Wide;

pub(super) struct SettingSampler {
    defined: Defined,
    temporaries: f64,
    form: Option<usize>,
    /// The most names that one input entry has.
    names: usize,
    /// The leaves of each sort.
    inputs: Vec<Choice<OpId>>,
    constants: Vec<Choice<OpId>>,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    /// The expression's constants, and then the values so far of the list that is being drawn.
    nearby: Vec<Scalar>,
    constants: usize,
    inputs: Vec<Label>,
    entries: Vec<OpId>,
    forms: Vec<usize>,
    stack: Vec<Outcome>,
}

impl SettingSampler {
    /// `None` if there is nothing to draw.
    pub fn new(request: &Request) -> Option<Self> {
        let (space, grammar) = (&request.space, request.space.grammar());
        let names =
            space.operators().filter_map(|(_, op)| Some(op.input.as_ref()?.names.len())).max();
        if names.is_none() && request.temporaries == 0.0 && grammar.program().forms.len() == 1 {
            return None;
        }
        let by_sort = |is_wanted: fn(&Operator) -> bool| {
            let mut leaves = vec![Vec::new(); grammar.sorts().len()];
            for (id, op) in space.operators().filter(|(_, op)| is_wanted(op)) {
                leaves[usize::from(op.result)].push((id, Wide::new(space.weight(id))));
            }
            leaves.into_iter().map(Choice::new).collect()
        };
        Some(Self {
            defined: request.defined,
            temporaries: request.temporaries,
            form: request.form,
            names: names.unwrap_or(0),
            inputs: by_sort(Operator::is_input),
            constants: by_sort(Operator::is_constant),
        })
    }

    /// Decides which leaves are which inputs. Each step aims at what rewrite rules look for.
    pub fn place_inputs(&self, expr: &mut Expr, stream: &mut Stream) {
        let few = 1 + stream.index(self.names).max(stream.index(self.names)) as u64;
        let is_chain = stream.below(CHAIN_ODDS) == 0;
        let breaks_rule = |stream: &mut Stream| stream.below(EXCEPTION_ODDS) == 0;
        // Chains of constants, as in `(a * 3 + 1) / 2`: the next step puts the `a` back.
        for at in (0..expr.size()).filter(|_| is_chain) {
            if expr.operator_at(at).is_input() && !breaks_rule(stream) {
                redraw_leaf(expr, at, &self.constants, stream);
            }
        }
        for at in 0..expr.size() {
            // `2 * 3` would fold at once.
            let operands = at + 1..at + 1 + expr.operator_at(at).arity();
            let is_constant = |operand: usize| expr.operator_at(operand).is_constant();
            if !operands.is_empty() && operands.clone().all(is_constant) && !breaks_rule(stream) {
                redraw_leaf(
                    expr,
                    operands.start + stream.index(operands.len()),
                    &self.inputs,
                    stream,
                );
            }
            let Some(names) = expr.operator_at(at).input.as_ref().map(|it| it.names.len() as u64)
            else {
                continue;
            };
            // With few names, the same variable often recurs. But `a - a` too would fold at once.
            expr.payloads[at] %= few;
            let is_second = at >= 2 && expr.operator_at(at - 2).arity() == 2;
            if is_second && expr.label(at) == expr.label(at - 1) && !breaks_rule(stream) {
                expr.payloads[at] = (expr.payloads[at] + 1) % names.min(few.max(2));
            }
        }
    }

    pub fn draw_first_list(&self, expr: &mut Expr, stream: &mut Stream, scratch: &mut Scratch) {
        expr.collect_inputs(&mut scratch.inputs);
        let setting = expr.setting_mut();
        setting.inputs.clone_from(&scratch.inputs);
        setting.values.clear();
        setting.named.clear();
        setting.form = 0;
        scratch.collect_constants(expr);
        self.push_list(expr, None, stream, scratch);
    }

    /// The form, the temporaries and the further lists.
    pub fn draw_rest(&self, expr: &mut Expr, stream: &mut Stream, scratch: &mut Scratch) {
        expr.collect_inputs(&mut scratch.inputs);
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
        if !scratch.inputs.is_empty() {
            self.add_lists(expr, lists, stream, scratch);
        }
    }

    fn add_lists(
        &self,
        expr: &mut Expr,
        wanted: usize,
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) {
        scratch.collect_constants(expr);
        scratch.collect_compared(expr);
        let mut has_failed = false;
        for _ in 0..TRIES_A_LIST * (wanted - 1) {
            let list = expr.setting().lists();
            if list == wanted {
                break;
            }
            // One change to a list that is defined is likelier to be so than a whole new one.
            let model = match has_failed {
                true => Some(stream.index(list)),
                false => (stream.below(3) == 0).then_some(0),
            };
            self.push_list(expr, model, stream, scratch);
            let setting = expr.setting();
            has_failed = (0..list).any(|earlier| setting.list(earlier) == setting.list(list))
                || self.defined != Defined::Unchecked
                    && !expr.is_defined_in(list, self.defined, &mut scratch.stack);
            if has_failed {
                expr.setting_mut().values.truncate(list * scratch.inputs.len());
            }
        }
    }

    /// Adds a list that is all new, or that differs from the list `model` in one input.
    fn push_list(
        &self,
        expr: &mut Expr,
        model: Option<usize>,
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) {
        let changed = model.map(|_| stream.index(scratch.inputs.len()));
        scratch.nearby.truncate(scratch.constants);
        for (place, &input) in scratch.inputs.iter().enumerate() {
            let op = expr.grammar().op(input.op);
            let own_type = op.input.as_ref().and_then(|it| it.value_type);
            let value = match (model.filter(|_| changed != Some(place)), own_type) {
                (Some(model), _) => expr.setting().list(model)[place],
                (None, Some(own)) => InputValue::Known(input_value(own, &scratch.nearby, stream)),
                (None, None) => self.draw_leaf(expr, input, stream),
            };
            if let (InputValue::Known(raw), Some(value_type)) = (value, own_type) {
                scratch.nearby.push(Scalar { raw, value_type });
            }
            expr.setting_mut().values.push(value);
        }
    }

    /// For a sort with no type: one of the expression's own constants, or any by weight.
    fn draw_leaf(&self, expr: &Expr, input: Label, stream: &mut Stream) -> InputValue {
        let sort = expr.grammar().op(input.op).result;
        let (at, constants) = (stream.index(expr.size()), &self.constants[usize::from(sort)]);
        InputValue::Leaf(match expr.operator_at(at) {
            op if op.is_constant() && op.result == sort => expr.label(at),
            _ if constants.items().is_empty() => return expr.default_value(input),
            _ => draw_label(expr.grammar(), constants.draw(stream), stream),
        })
    }
}

impl Scratch {
    fn collect_constants(&mut self, expr: &Expr) {
        let grammar = expr.grammar();
        let constant = |label: Label| {
            let op = Some(grammar.op(label.op)).filter(|op| op.is_constant())?;
            let value_type = grammar.sort(op.result).value_type?;
            Some(Scalar { raw: leaf_value(op, label.payload)?, value_type })
        };
        self.nearby.clear();
        self.nearby.extend(expr.labels(0..expr.size()).filter_map(constant));
        self.constants = self.nearby.len();
    }

    /// Adds the values that comparisons see in the first list, as an input near one may tip it.
    fn collect_compared(&mut self, expr: &Expr) {
        let compares =
            |at: usize| expr.operator_at(at).primitive().is_some_and(|it| it.is_comparison());
        expr.evaluate(0, Defined::Unchecked, &mut self.stack, |at, raw| {
            // The first operand, or the second after a leaf.
            if (at.saturating_sub(2)..at).any(compares) {
                let value_type = expr.grammar().sort(expr.sort_at(at)).value_type;
                self.nearby.extend(value_type.map(|value_type| Scalar { raw, value_type }));
            }
            raw
        });
        self.constants = self.nearby.len();
    }
}

/// Puts one of `leaves` at `at`, if its sort has any.
fn redraw_leaf(expr: &mut Expr, at: usize, leaves: &[Choice<OpId>], stream: &mut Stream) {
    let leaves = &leaves[usize::from(expr.sort_at(at))];
    if !leaves.items().is_empty() {
        expr.set_label(at, draw_label(expr.grammar(), leaves.draw(stream), stream));
    }
}

/// By weight, among those that fit. With none, it is the plainest.
fn draw_form(expr: &Expr, stream: &mut Stream, fitting: &mut Vec<usize>) -> usize {
    let forms = &expr.grammar().program().forms;
    fitting.clear();
    fitting.extend((0..forms.len()).filter(|&place| expr.fits(&forms[place])));
    let mut left = stream.unit() * fitting.iter().map(|&place| forms[place].weight).sum::<f64>();
    let found = fitting.iter().find(|&&place| {
        left -= forms[place].weight;
        left < 0.0
    });
    found.copied().unwrap_or(0)
}
