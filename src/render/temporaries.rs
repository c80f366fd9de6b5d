//! Which subtrees a program writes ahead of their place: those that it binds to names, where equal
//! ones share a name, or else the statements that it hoists.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::expr::{Expr, Structure};
use crate::grammar::Form;
use crate::options::Defined;

#[derive(Default)]
pub(super) struct Temporaries {
    /// The root of each, after those of its operands.
    pub roots: Vec<usize>,
    /// For each node, the number of its temporary from 1, or 0. Empty if there is none.
    numbers: Vec<u32>,
}

impl Temporaries {
    pub fn new(expr: &Expr, structure: &Structure, form: &Form) -> Self {
        if form.hoists {
            let roots = (0..expr.size()).filter(|&at| expr.operator_at(at).is_hoisted());
            let mut roots = Vec::from_iter(roots);
            roots.sort_unstable_by_key(|&at| (structure.subtree(at).end, Reverse(at)));
            return Self { roots, numbers: Vec::new() };
        }
        let wanted =
            if form.declares_temporaries { wanted(expr, structure, form) } else { Vec::new() };
        if !wanted.contains(&true) {
            return Self::default();
        }
        let twins = structure.first_twins(expr);
        let mut roots: Vec<usize> =
            (0..expr.size()).filter(|&at| wanted[at]).map(|at| twins[at] as usize).collect();
        // As the operands of a tree are evaluated: from the left, and each before its operator.
        roots.sort_unstable_by_key(|&at| (structure.subtree(at).end, Reverse(at)));
        roots.dedup();
        let numbers: FxHashMap<usize, u32> = roots.iter().copied().zip(1..).collect();
        let number = |&twin: &u32| numbers.get(&(twin as usize)).copied().unwrap_or(0);
        Self { numbers: twins.iter().map(number).collect(), roots }
    }

    pub fn number_of(&self, at: usize) -> Option<u32> {
        self.numbers.get(at).copied().filter(|&number| number > 0)
    }
}

/// For each node, whether to bind it. An operand that is written twice must be, if it has such an
/// operand in turn. Binding evaluates, so the setting's choice stops at an operand
/// that may be skipped, unless that is known to do no harm.
fn wanted(expr: &Expr, structure: &Structure, form: &Form) -> Vec<bool> {
    let named = &expr.setting().named;
    let is_harmless = named.is_empty() || expr.is_defined(Defined::Everywhere);
    let (mut wanted, mut is_lazy) = (vec![false; expr.size()], vec![false; expr.size()]);
    let mut has_doubling = vec![false; expr.size()];
    for at in (0..expr.size()).rev() {
        has_doubling[at] = !expr.operator_at(at).doubled.is_empty()
            || structure.operands(at).any(|operand| has_doubling[operand]);
    }
    for at in 0..expr.size() {
        let op = expr.operator_at(at);
        let is_named = named.binary_search(&op.entry_id).is_ok() && (is_harmless || !is_lazy[at]);
        wanted[at] = op.arity() > 0 && (wanted[at] || form.is_ssa || is_named);
        for (place, operand) in structure.operands(at).enumerate() {
            wanted[operand] = op.doubles(place) && has_doubling[operand];
            is_lazy[operand] = is_lazy[at] || op.may_skip(place);
        }
    }
    wanted
}
