//! The check of options against a grammar.

use std::ops::RangeInclusive;

use super::{Defined, Extent, Options, Request};
use crate::error::Error;
use crate::grammar::{Grammar, SortId, Space, suggest};
use crate::limits;

impl Options {
    pub(crate) fn resolve(&self, grammar: &Grammar) -> Result<Request, Error> {
        let extent = self.extent.clone().unwrap_or(Extent::Sizes(grammar.defaults().sizes.clone()));
        let sizes = extent.sizes();
        if sizes.is_empty() {
            return Err(Error::EmptyRange(sizes));
        }
        if *sizes.end() > limits::SIZE {
            return Err(Error::SizeOverLimit);
        }
        let (defaults, form) = (grammar.defaults(), self.form_in(grammar)?);
        let space = self.space_in(grammar, form)?;
        let temporaries = share(self.temporaries, "temporaries")?.unwrap_or(defaults.temporaries);
        if temporaries > 0.0 && !grammar.program().forms.iter().any(|it| it.declares_temporaries) {
            return Err(Error::NoTemporaries);
        }
        let statements = self.statements_of(grammar, space.roots())?;
        self.check_examples(&space, statements.is_some())?;
        let (idioms, sweep) = self.idioms_and_sweep(grammar, statements.is_some())?;
        let default =
            if grammar.defined_by_default() { Defined::Everywhere } else { Defined::Unchecked };
        Ok(Request {
            space,
            extent,
            statements,
            max_depth: self.max_depth.or(grammar.max_depth()),
            defined: self.defined.unwrap_or(default),
            repeats: share(self.repeats, "repeats")?.unwrap_or(defaults.repeats),
            temporaries,
            idioms,
            sweep,
            examples: self.examples.clone(),
            form,
        })
    }

    /// With a `form`, by its place, only what that takes.
    fn space_in(&self, grammar: &Grammar, form: Option<usize>) -> Result<Space, Error> {
        let (mut weights, mut roots) = (self.weights_in(grammar)?, self.roots_in(grammar)?);
        let whole = Space::new(grammar, weights.clone(), &roots).ok_or(Error::NoExpression)?;
        let Some(form) = form.map(|place| &grammar.program().forms[place]) else {
            return Ok(whole);
        };
        roots.retain(|&sort| form.takes_sort(sort));
        for ((id, op), weight) in (0..).zip(grammar.operators()).zip(&mut weights) {
            // Without temporaries, these would not fit once they nest.
            let may_not_fit = !op.doubled.is_empty() && !form.declares_temporaries;
            *weight = if form.takes_operator(id) && !may_not_fit { *weight } else { 0.0 };
        }
        Space::new(grammar, weights, &roots)
            .ok_or_else(|| Error::FormExcludesSort(form.name.clone().unwrap_or_default()))
    }

    /// Their shares. Neither keeps to a profile, and a swarm would not hold for the sweep.
    fn idioms_and_sweep(&self, grammar: &Grammar, are_programs: bool) -> Result<(f64, f64), Error> {
        let (idioms, sweep) = (share(self.idioms, "idioms")?, share(self.sweep, "sweep")?);
        if idioms > Some(0.0) && grammar.idioms().is_empty() {
            return Err(Error::NoIdioms);
        } else if sweep > Some(0.0) && are_programs {
            return Err(Error::SweepOfPrograms);
        } else if !self.examples.is_empty() {
            return Ok((1.0, 0.0));
        } else if self.is_one_stage || matches!(self.extent, Some(Extent::Profile(_))) {
            return Ok((0.0, 0.0));
        }
        let usual = if are_programs || self.swarm { 0.0 } else { grammar.defaults().sweep };
        Ok((idioms.unwrap_or(grammar.defaults().idioms), sweep.unwrap_or(usual)))
    }

    fn check_examples(&self, space: &Space, are_programs: bool) -> Result<(), Error> {
        for (index, example) in self.examples.iter().enumerate() {
            let is_off = |&&op: &&_| space.weight(op) == 0.0;
            let reason = if example.grammar() != space.grammar() {
                "it is of another grammar".to_owned()
            } else if example.operator_at(0).is_statement() != are_programs {
                format!("it is not {}", if are_programs { "a program" } else { "an expression" })
            } else if let Some(&op) = example.ops.iter().find(is_off) {
                format!("these options leave out its `{}`", space.grammar().op(op).name())
            } else {
                continue;
            };
            return Err(Error::UnfitExample { index, reason });
        }
        Ok(())
    }

    fn statements_of(
        &self,
        grammar: &Grammar,
        roots: &[SortId],
    ) -> Result<Option<RangeInclusive<usize>>, Error> {
        let are_programs = roots.iter().all(|&sort| grammar.sort(sort).is_statement);
        let usual = grammar.statements().filter(|_| are_programs).map(|it| it.counts.clone());
        match (self.statements.clone(), usual) {
            _ if self.is_one_stage => Ok(None),
            (None, usual) => Ok(usual),
            (Some(_), None) => Err(Error::NoStatements),
            (Some(asked), _) if asked.is_empty() => Err(Error::EmptyRange(asked)),
            (Some(asked), _) if *asked.end() > limits::STATEMENTS => {
                Err(Error::StatementsOverLimit)
            }
            (asked, _) => Ok(asked),
        }
    }

    fn form_in(&self, grammar: &Grammar) -> Result<Option<usize>, Error> {
        let names: Vec<&str> = grammar.forms().collect();
        let find = |name: &String| {
            let unknown = || Error::UnknownForm { name: name.clone(), help: suggest(name, &names) };
            names.iter().position(|known| known == name).ok_or_else(unknown)
        };
        self.form.as_ref().map(find).transpose()
    }

    /// For each operator, whether or not it can occur.
    pub(crate) fn weights_in(&self, grammar: &Grammar) -> Result<Vec<f64>, Error> {
        let operators = grammar.operators();
        let mut weights: Vec<f64> = operators.iter().map(|op| op.weight).collect();
        for (name, weight) in &self.weights {
            if *weight != 0.0 && !limits::WEIGHTS.contains(weight) {
                return Err(Error::InvalidWeight { name: name.clone() });
            }
            let mut found = false;
            for (op, slot) in operators.iter().zip(&mut weights) {
                if op.answers_to(name) {
                    (*slot, found) = (*weight, true);
                }
            }
            if !found {
                let mut entries: Vec<&str> = operators.iter().map(|op| op.entry()).collect();
                entries.dedup();
                return Err(Error::UnknownEntry {
                    name: name.clone(),
                    help: suggest(name, &entries),
                });
            }
        }
        Ok(weights)
    }

    fn roots_in(&self, grammar: &Grammar) -> Result<Vec<SortId>, Error> {
        let Some(name) = &self.sort else {
            return Ok(grammar.start().to_vec());
        };
        let names: Vec<&str> = grammar.sorts().iter().map(|sort| sort.name.as_str()).collect();
        match names.iter().position(|known| known == name) {
            Some(sort) => Ok(vec![sort as SortId]),
            None => Err(Error::UnknownSort { name: name.clone(), help: suggest(name, &names) }),
        }
    }
}

fn share(given: Option<f64>, name: &'static str) -> Result<Option<f64>, Error> {
    match given {
        Some(share) if !(0.0..=1.0).contains(&share) => Err(Error::InvalidRate(name)),
        _ => Ok(given),
    }
}
