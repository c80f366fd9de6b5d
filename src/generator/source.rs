//! The steps from a sampled tree to an expression, for one set of operators.

use std::sync::Arc;

use super::bound_names::{self, BoundNames};
use super::idioms::{Idiom, NearMisses};
use super::repeats::{self, Repeater};
use super::setting::{self, SettingSampler};
use crate::error::Error;
use crate::eval::{self, Definer, FirstList};
use crate::expr::Expr;
use crate::frozen::SETTING_TRIES;
use crate::options::{Request, Stages};
use crate::plan::Sizes;
use crate::random::Stream;
use crate::sample::{self, ProgramSampler, ProgramScratch, Sampler};

#[derive(Clone, Default)]
pub(super) struct Scratch {
    sample: sample::Scratch,
    program: ProgramScratch,
    repeats: repeats::Scratch,
    bound_names: bound_names::Scratch,
    /// The roots of a program's expressions that have a near miss, in rising order.
    planted: Vec<usize>,
    eval: eval::Scratch,
    repair: Box<eval::RepairScratch>,
    setting: setting::Scratch,
}

/// All that is precomputed for one set of operators.
pub(super) struct Source {
    pub request: Request,
    pub trees: Trees,
    /// Those with operators that are turned off too, for a swarm's subsets.
    pub idioms: Arc<[Arc<Idiom>]>,
    near_misses: Option<NearMisses>,
    repeater: Option<Repeater>,
    bound_names: Option<BoundNames>,
    definer: Option<Definer>,
    settings: Option<SettingSampler>,
}

pub(super) enum Trees {
    Expressions(Sampler),
    Programs(Box<ProgramSampler>),
}

impl Trees {
    #[inline]
    pub fn draw(&self, stream: &mut Stream, scratch: &mut Scratch, expr: &mut Expr) {
        match self {
            Self::Expressions(sampler) => sampler.draw(stream, &mut scratch.sample, expr),
            Self::Programs(sampler) => sampler.draw(stream, &mut scratch.program, expr),
        }
    }

    /// Of the expressions.
    pub fn sizes(&self) -> &Sizes {
        match self {
            Self::Expressions(sampler) => sampler.sizes(),
            Self::Programs(sampler) => sampler.sizes().unwrap_or(Sizes::NONE),
        }
    }

    pub fn statements(&self) -> &Sizes {
        match self {
            Self::Expressions(_) => Sizes::NONE,
            Self::Programs(sampler) => sampler.statements(),
        }
    }
}

impl Source {
    pub fn new(request: Request, idioms: Arc<[Arc<Idiom>]>) -> Result<Self, Error> {
        let definer = Definer::new(&request.space, request.defined)?;
        let (repeater, settings) = (Repeater::new(&request), SettingSampler::new(&request));
        let trees = match Stages::of(&request) {
            Some(stages) => Trees::Programs(ProgramSampler::new(&stages)?.into()),
            None => Trees::Expressions(Sampler::new(&request)?),
        };
        let bound_names = definer.as_ref().and_then(|_| BoundNames::new(&request.space));
        let near_misses = NearMisses::new(&request, &idioms);
        Ok(Self { trees, idioms, near_misses, repeater, bound_names, definer, settings, request })
    }

    /// Whether an expression is more than the sampler's tree.
    pub fn alters(&self) -> bool {
        self.repeater.is_some()
            || self.definer.is_some()
            || self.settings.is_some()
            || self.near_misses.is_some()
    }

    pub fn most_nodes(&self) -> usize {
        match (&self.near_misses, &self.trees) {
            (Some(near), _) if self.has_examples() => near.most_nodes(),
            (_, Trees::Expressions(sampler)) => sampler.sizes().largest(),
            (_, Trees::Programs(sampler)) => sampler.most_nodes(),
        }
    }

    fn has_examples(&self) -> bool {
        !self.request.examples.is_empty()
    }

    /// One try at an expression. False if its tree could not be made defined.
    pub fn draw(&self, expr: &mut Expr, stream: &mut Stream, scratch: &mut Scratch) -> bool {
        let near = self.near_misses.as_ref();
        let is_program = matches!(self.trees, Trees::Programs(_));
        if let Some(near) = near.filter(|_| is_program && self.has_examples()) {
            let miss = near.edited_program(stream);
            return miss
                .is_some_and(|(it, example)| self.adopt(it, example, expr, stream, scratch));
        }
        if !self.draw_defined(expr, near.filter(|_| is_program), stream, scratch) {
            return false;
        }
        // An expression gets its near miss last, as relabelling would take that apart.
        if let Some(near) = near.filter(|_| !is_program) {
            for _ in 0..near.tries(stream) {
                let miss = near.planted(expr, stream);
                if miss.is_some_and(|(it, example)| self.adopt(it, example, expr, stream, scratch))
                {
                    return true;
                }
            }
        }
        self.settings.iter().for_each(|it| it.draw_rest(expr, stream, &mut scratch.setting));
        !self.has_examples()
    }

    /// A tree and its first list of input values. `near` is for the expressions of a program.
    fn draw_defined(
        &self,
        expr: &mut Expr,
        near: Option<&NearMisses>,
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) -> bool {
        self.trees.draw(stream, scratch, expr);
        if let Some(settings) = self.settings.as_ref().filter(|it| it.leaves.has_inputs()) {
            settings.leaves.place_inputs(expr, stream);
        }
        let repeater = self.repeater.as_ref();
        let originals = repeater.map_or(&[][..], |it| it.apply(expr, stream, &mut scratch.repeats));
        self.bound_names.iter().for_each(|it| it.use_in(expr, stream, &mut scratch.bound_names));
        scratch.planted.clear();
        near.iter().for_each(|it| it.plant_in_program(expr, stream, &mut scratch.planted));
        self.settings.iter().for_each(|it| it.draw_first_list(expr, stream, &mut scratch.setting));
        self.definer.as_ref().is_none_or(|definer| match expr.grammar().has_statements() {
            true => {
                let improves = |root| scratch.planted.binary_search(&root).is_err();
                definer.repair_program(expr, improves, stream, &mut scratch.repair)
            }
            false => {
                let nodes = 0..expr.size();
                definer.define(expr, nodes, &FirstList, originals, stream, &mut scratch.eval)
            }
        })
    }

    /// Makes `tree` the expression, if a setting is found that keeps it defined. Half the time,
    /// that takes after the setting of `example`.
    pub fn adopt(
        &self,
        mut tree: Expr,
        example: Option<&Expr>,
        expr: &mut Expr,
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) -> bool {
        let example = example.filter(|it| it.setting.is_some() && stream.below(2) == 0);
        let is_defined = match &self.definer {
            Some(definer) if tree.operator_at(0).is_statement() => {
                self.draw_first_list(&mut tree, example, stream, scratch);
                definer.repair_program(&mut tree, |_| false, stream, &mut scratch.repair)
            }
            _ => self.find_first_list(&mut tree, example, SETTING_TRIES, stream, scratch),
        };
        if is_defined {
            self.draw_rest(&mut tree, stream, scratch);
            if let Some(model) = example.map(Expr::setting).filter(|_| self.request.form.is_none())
            {
                let own = tree.setting_mut();
                (own.form, own.named) = (model.form, model.named.clone());
            }
            *expr = tree;
        }
        is_defined
    }

    /// Draws input values until `tree` is defined as it is. The first are those of `example`.
    pub fn find_first_list(
        &self,
        tree: &mut Expr,
        mut example: Option<&Expr>,
        tries: usize,
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) -> bool {
        (0..if self.settings.is_some() { tries } else { 1 }).any(|_| {
            self.draw_first_list(tree, example.take(), stream, scratch);
            tree.is_defined(self.request.defined)
        })
    }

    fn draw_first_list(
        &self,
        tree: &mut Expr,
        example: Option<&Expr>,
        stream: &mut Stream,
        scratch: &mut Scratch,
    ) {
        self.settings.iter().for_each(|it| it.draw_first_list(tree, stream, &mut scratch.setting));
        for model in example.map(Expr::setting).into_iter() {
            for (&input, &value) in model.inputs.iter().zip(&model.values) {
                if let Some(place) = tree.setting().place_of(input) {
                    tree.setting_mut().values[place] = value;
                }
            }
        }
    }

    pub fn draw_rest(&self, tree: &mut Expr, stream: &mut Stream, scratch: &mut Scratch) {
        self.settings.iter().for_each(|it| it.draw_rest(tree, stream, &mut scratch.setting));
    }
}
