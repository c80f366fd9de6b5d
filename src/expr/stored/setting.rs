//! A setting by the names of its form, its entries and its inputs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::NamedNode;
use crate::expr::{Expr, InputValue, Label};
use crate::grammar::Grammar;
use crate::limits;

/// What an expression uses of its setting.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct NamedSetting {
    form: Option<String>,
    inputs: Vec<NamedInput>,
    /// Entries.
    temporaries: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct NamedInput {
    leaf: NamedNode,
    /// One for each list, if it has a type.
    values: Vec<String>,
    /// The same, if it has none.
    leaves: Vec<NamedNode>,
}

impl From<&Expr> for NamedSetting {
    fn from(expr: &Expr) -> Self {
        let grammar = expr.grammar();
        let input = |label: Label| {
            let (mut values, mut leaves) = (Vec::new(), Vec::new());
            for value in (0..expr.lists()).map(|list| expr.input_value(label, list)) {
                match value {
                    InputValue::Known(raw) => {
                        values.extend(expr.input_scalar(label, raw).map(|it| it.to_string()));
                    }
                    InputValue::Leaf(leaf) => leaves.push(NamedNode::new(grammar, leaf)),
                }
            }
            NamedInput { leaf: NamedNode::new(grammar, label), values, leaves }
        };
        let is_used = |&&entry: &&_| expr.ops.iter().any(|&op| grammar.op(op).entry_id == entry);
        let named = expr.setting().named.iter().filter(is_used);
        Self {
            form: expr.form().map(str::to_owned),
            inputs: expr.input_labels().into_iter().map(input).collect(),
            temporaries: named.map(|&entry| grammar.op(entry).entry.clone()).collect(),
        }
    }
}

impl NamedSetting {
    pub(super) fn apply(&self, expr: &mut Expr) -> Result<(), String> {
        let grammar = expr.grammar().clone();
        let lacks = |kind: &str, name: &str| format!("the grammar has no {kind} {name:?}");
        let setting = expr.setting_mut();
        if let Some(name) = &self.form {
            setting.form =
                grammar.forms().position(|it| it == name).ok_or_else(|| lacks("form", name))?;
        }
        let entries: BTreeMap<&str, _> =
            grammar.operators().iter().map(|op| (op.entry(), op.entry_id)).collect();
        for name in &self.temporaries {
            setting.named.push(*entries.get(name.as_str()).ok_or_else(|| lacks("entry", name))?);
        }
        setting.named.sort_unstable();
        setting.named.dedup();
        for input in &self.inputs {
            let is_even = |values: &[InputValue]| {
                (1..=limits::LISTS).contains(&values.len())
                    && (setting.inputs.is_empty() || values.len() == setting.lists())
            };
            let (label, values) =
                input.read(&grammar).filter(|(_, values)| is_even(values)).ok_or_else(|| {
                    format!("the values of the input {:?} do not fit the grammar", input.leaf.op)
                })?;
            setting.set(label, &values);
        }
        Ok(())
    }
}

impl NamedInput {
    fn read(&self, grammar: &Grammar) -> Option<(Label, Vec<InputValue>)> {
        let label = self.leaf.label(grammar)?;
        let op = grammar.op(label.op);
        let leaf = |node: &NamedNode| {
            let fits = |leaf: &Label| {
                grammar.op(leaf.op).is_constant() && grammar.op(leaf.op).result == op.result
            };
            node.label(grammar).filter(fits).map(InputValue::Leaf)
        };
        let values: Option<Vec<InputValue>> = match op.input.as_ref()?.value_type {
            Some(own) => self.values.iter().map(|it| own.read(it).map(InputValue::Known)).collect(),
            None => self.leaves.iter().map(leaf).collect(),
        };
        Some((label, values?))
    }
}
