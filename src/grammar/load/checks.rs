//! Checks on a grammar as a whole.

use std::collections::{BTreeSet, HashMap};

use super::field::Field;
use super::sorts::Sorts;
use crate::grammar::space::{inhabited, prune};
use crate::grammar::{
    GrammarError, GrammarErrorKind, Operator, ProgramTemplate, SortId, Statements,
};
use crate::limits;

/// The operators, each with its entry.
pub(super) struct Checks<'a, 'f> {
    pub table: Field<'f>,
    pub operators: &'a [Operator],
    pub entries: &'a [Field<'f>],
    pub sorts: &'a Sorts<'f>,
    pub start: &'a [SortId],
    pub statements: Option<&'a Statements>,
}

impl Checks<'_, '_> {
    /// Returns the warnings.
    pub fn run(&self) -> Result<Vec<GrammarError>, GrammarError> {
        self.names_differ()?;
        self.few_arities()?;
        self.every_sort_is_finite()?;
        self.inputs_have_values()?;
        self.unreachable()
    }

    /// A warning, as the calls that keep the text linear may mean nothing to a target.
    pub fn doubling_without_temporaries(&self, program: &ProgramTemplate) -> Option<GrammarError> {
        let mut operators = self.operators.iter().zip(self.entries);
        let (op, entry) = operators.find(|(op, _)| !op.doubled.is_empty())?;
        let message = format!(
            "`{}` names an operand twice, so inside such an operand it is written as a call",
            op.entry
        );
        let warning = entry.key_fault(GrammarErrorKind::Template, message).with_help(
            "give the plainest form a {for temporaries} section, which binds the operand",
        );
        (!program.forms[0].declares_temporaries).then_some(warning)
    }

    /// An input of a sort with no type takes its values from the sort's other leaves.
    fn inputs_have_values(&self) -> Result<(), GrammarError> {
        let constants = self.operators.iter().filter(|op| op.is_constant());
        let sorts: BTreeSet<SortId> = constants.map(|op| op.result).collect();
        let is_untyped =
            |op: &Operator| op.input.as_ref().is_some_and(|it| it.value_type.is_none());
        let mut operators = self.operators.iter().zip(self.entries);
        let Some((op, entry)) =
            operators.find(|(op, _)| is_untyped(op) && !sorts.contains(&op.result))
        else {
            return Ok(());
        };
        Err(entry
            .key_fault(
                GrammarErrorKind::MissingKey,
                format!("the input `{}` has no values", op.name),
            )
            .with_help("give its sort a type in `[sorts]`, or a leaf that is no input"))
    }

    fn names_differ(&self) -> Result<(), GrammarError> {
        let mut seen: HashMap<&str, Field<'_>> = HashMap::new();
        for (op, &entry) in self.operators.iter().zip(self.entries) {
            if let Some(first) = seen.insert(&op.name, entry) {
                let message = format!("two operators have the name `{}`", op.name);
                return Err(entry
                    .key_fault(GrammarErrorKind::Conflict, message)
                    .clashing_with(first.key_span())
                    .with_help("rename the entry, or remove the repeated row of `over`"));
            }
        }
        Ok(())
    }

    fn few_arities(&self) -> Result<(), GrammarError> {
        let arities: BTreeSet<usize> = self.operators.iter().map(Operator::arity).collect();
        if arities.len() > limits::ARITIES {
            let (found, most) = (arities.len(), limits::ARITIES);
            let message = format!("{found} different arities are over the limit of {most}");
            return Err(self.table.key_fault(GrammarErrorKind::Limit, message));
        }
        Ok(())
    }

    fn every_sort_is_finite(&self) -> Result<(), GrammarError> {
        if self.operators.iter().all(|op| op.arity() > 0) {
            return Err(self
                .table
                .key_fault(GrammarErrorKind::NoExpression, "the grammar has no leaf")
                .with_help("add an entry of arity 0, such as x = 0"));
        }
        let all_on = vec![1.0; self.operators.len()];
        let inhabited = inhabited(self.operators, self.sorts.list.len(), &all_on);
        let empty = |sort: usize| !inhabited[sort];
        // A misspelt sort empties those that use it; it is the one with no operator of its own.
        let unmade = |&sort: &usize| self.operators.iter().all(|op| usize::from(op.result) != sort);
        let mut empties = (0..inhabited.len()).filter(|&sort| empty(sort));
        let Some(sort) = empties.clone().find(unmade).or(empties.next()) else {
            return Ok(());
        };
        let name = &self.sorts.list[sort].name;
        let message = format!("the sort `{name}` has no finite expression");
        let place = self.sorts.places[sort].unwrap_or(self.table);
        Err(place
            .fault(GrammarErrorKind::NoExpression, message)
            .with_help(format!("check its spelling, or add a leaf with result = \"{name}\"")))
    }

    fn unreachable(&self) -> Result<Vec<GrammarError>, GrammarError> {
        let mut weights: Vec<f64> = self.operators.iter().map(|op| op.weight).collect();
        if prune(self.operators, self.sorts.list.len(), &mut weights, self.start).is_empty() {
            let message = "the entries with a weight above 0 make no expression";
            return Err(self
                .table
                .key_fault(GrammarErrorKind::NoExpression, message)
                .with_help("give a leaf a weight above 0"));
        }
        let has_place = self.statements_with_a_place(&weights)?;
        let is_lost = |&(at, (op, _)): &(usize, (&Operator, _))| {
            op.weight > 0.0 && (weights[at] == 0.0 || op.is_statement() && !has_place[at])
        };
        let operators = self.operators.iter().zip(self.entries).enumerate();
        let mut lost: Vec<(&Operator, &Field<'_>)> =
            operators.filter(is_lost).map(|(_, pair)| pair).collect();
        lost.dedup_by_key(|(_, entry)| entry.key);
        let warn = |(op, entry): (&Operator, &Field<'_>)| {
            let help = match op.is_statement() {
                true => {
                    "no `start` sort leads to it, or `inside`, `outside` or `nesting` rule it out"
                }
                false => "no `start` sort leads to it, or an operand's sort is turned off",
            };
            let message = format!("`{}` can never occur", op.name);
            entry.key_fault(GrammarErrorKind::Unreachable, message).with_help(help)
        };
        Ok(lost.into_iter().map(warn).collect())
    }

    /// For each operator, whether the outline of some program has it.
    fn statements_with_a_place(&self, weights: &[f64]) -> Result<Vec<bool>, GrammarError> {
        let mut has_place = vec![false; self.operators.len()];
        let Some(Statements { outlines, .. }) = self.statements else { return Ok(has_place) };
        let space = outlines.space(|op| weights[usize::from(op)], self.start).ok_or_else(|| {
            let first = self.operators.iter().zip(self.entries).find(|(op, _)| op.is_statement());
            let message = "`inside`, `outside` and `nesting` leave no way to make a program";
            let place = first.map_or(self.table, |(_, entry)| *entry);
            place
                .key_fault(GrammarErrorKind::NoExpression, message)
                .with_help("add a statement that holds no other, and that may stand anywhere")
        })?;
        for (id, _) in space.operators() {
            let origin = outlines.origins[usize::from(id)];
            let ops = origin.sequence.into_iter().chain([origin.statement]);
            ops.for_each(|op| has_place[usize::from(op)] = true);
        }
        Ok(has_place)
    }
}
