//! The ways to make an expression's setting simpler.

use crate::expr::{Expr, InputValue, Label, Setting, Structure};
use crate::grammar::{OpId, Space, ValueType};

fn changed(expr: &Expr, change: impl FnOnce(&mut Setting)) -> Expr {
    let mut changed = expr.clone();
    change(changed.setting_mut());
    changed
}

/// With one list of input values or one fewer, with the plainest form, or with fewer temporaries.
pub(super) fn plainer(expr: &Expr) -> Vec<Expr> {
    let (own, mut plainer) = (expr.setting(), Vec::new());
    let with_lists = |keeps: &dyn Fn(usize) -> bool| {
        let kept = (0..own.lists()).filter(|&list| keeps(list));
        changed(expr, |it| it.values = kept.flat_map(|list| own.list(list)).copied().collect())
    };
    if own.lists() > 1 {
        plainer.extend((0..own.lists()).map(|only| with_lists(&|list| list == only)));
        plainer.extend((0..own.lists()).map(|dropped| with_lists(&|list| list != dropped)));
    }
    if own.form > 0 {
        plainer.push(changed(expr, |it| it.form = 0));
    }
    if !own.named.is_empty() {
        plainer.push(changed(expr, |it| it.named.clear()));
        plainer.extend(
            (0..own.named.len()).map(|place| changed(expr, |it| _ = it.named.remove(place))),
        );
    }
    plainer
}

/// With a new input in place of the subtree at `at` and of its copies. It has the subtree's values,
/// and unlike a literal, the compiler cannot see them. An input itself gets an earlier name.
pub(super) fn with_input_for(
    expr: &Expr,
    structure: &Structure,
    at: usize,
    space: &Space,
) -> Option<Expr> {
    let (own, lists) = (expr.label(at), 0..expr.setting().lists());
    let (op, names, values): (_, _, Vec<InputValue>) = if expr.operator_at(at).is_input() {
        (own.op, own.payload, lists.map(|list| expr.input_value(own, list)).collect())
    } else {
        let (op, names) = input_entry(expr, at, space)?;
        let values = lists.map(|list| Some(InputValue::Known(expr.value_at(at, list)?.raw)));
        (op, names, values.collect::<Option<_>>()?)
    };
    with_new_input(expr, structure, at, op, names, &values)
}

/// With a new input that holds `leaf` in place of the subtree at `at` and of its copies. This is
/// for a sort with no type, where the subtree's value is not known and has to be guessed.
pub(super) fn with_input_holding(
    expr: &Expr,
    structure: &Structure,
    at: usize,
    leaf: Label,
    space: &Space,
) -> Option<Expr> {
    let is_typed = expr.grammar().sort(expr.sort_at(at)).value_type.is_some();
    if is_typed || !expr.grammar().op(leaf.op).is_constant() {
        return None;
    }
    let (op, names) = input_entry(expr, at, space)?;
    let values = vec![InputValue::Leaf(leaf); expr.setting().lists()];
    with_new_input(expr, structure, at, op, names, &values)
}

/// An entry of inputs that can hold any value of the node at `at`, and how many names it has.
fn input_entry(expr: &Expr, at: usize, space: &Space) -> Option<(OpId, u64)> {
    let sort = expr.sort_at(at);
    let own_type = expr.grammar().sort(sort).value_type;
    space.operators().filter(|(_, op)| op.result == sort).find_map(|(id, op)| {
        let input = op.input.as_ref().filter(|input| input.value_type == own_type)?;
        Some((id, input.names.len() as u64))
    })
}

/// Takes the first of the entry's `names` that is not in use.
fn with_new_input(
    expr: &Expr,
    structure: &Structure,
    at: usize,
    op: OpId,
    names: u64,
    values: &[InputValue],
) -> Option<Expr> {
    let copies = structure.copies(expr, at);
    (0..names).map(|payload| Label { op, payload }).find_map(|name| {
        let mut edited = expr.with_copies_replaced(&copies, structure.subtree(at).len(), &[name]);
        let uses = edited.labels(0..edited.size()).filter(|&label| label == name).count();
        edited.setting_mut().set(name, values);
        (uses == copies.len()).then_some(edited)
    })
}

/// With a value nearer to zero for `input`, in one list.
pub(super) fn with_simpler_value(expr: &Expr, input: Label) -> Vec<Expr> {
    let Some(own) = expr.grammar().op(input.op).input.as_ref().and_then(|it| it.value_type) else {
        return Vec::new();
    };
    let mut simpler = Vec::new();
    for list in 0..expr.setting().lists() {
        let InputValue::Known(value) = expr.input_value(input, list) else { continue };
        let others = simpler_values(value, own).into_iter().map(InputValue::Known);
        simpler.extend(others.map(|other| expr.with_input_value(input, list, other)));
    }
    simpler
}

/// A few with a shorter text or an earlier one, simplest first.
fn simpler_values(value: i128, own: ValueType) -> Vec<i128> {
    let complexity = |&value: &i128| (own.spell(value).len(), own.spell(value));
    let mut others: Vec<i128> =
        [0, 1, 2, -1].into_iter().filter_map(|it| own.of_integer(it)).collect();
    if own.is_float() {
        others.extend([own.of_float(0.5), own.of_float(own.to_float(value).trunc())]);
    } else {
        let high_parts = (0..7).map(|log| value >> (1 << log));
        others.extend(high_parts.chain([value & 0xff, value & 0xffff]).map(|it| own.wrap(it)));
    }
    others.retain(|other| complexity(other) < complexity(&value));
    others.sort_by_cached_key(complexity);
    others.dedup();
    others
}
