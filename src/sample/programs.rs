//! Programs, in two stages: an [outline](crate::grammar::Outlines) of statements, and then an
//! expression for each operand that takes one.
//!
//! Large trees of one stage would be a few statements round one huge expression, or the reverse.

use super::Sampler;
use crate::error::Error;
use crate::expr::{Expr, Label};
use crate::grammar::{Grammar, Origin, SortId};
use crate::options::{Request, Stages};
use crate::plan::Sizes;
use crate::random::Stream;

pub(crate) struct ProgramSampler(Programs<Sampler>);

#[derive(Clone, Default)]
pub(crate) struct ProgramScratch(Scratch, super::Scratch);

impl ProgramSampler {
    pub fn new(stages: &Stages<'_>) -> Result<Self, Error> {
        Programs::new(stages, Sampler::new, |it| it.sizes().largest()).map(Self)
    }

    /// Replaces `program`, which belongs to the request's grammar.
    pub fn draw(&self, stream: &mut Stream, scratch: &mut ProgramScratch, program: &mut Expr) {
        let ProgramScratch(own, of_trees) = scratch;
        self.0.make(own, program, |sampler, tree| sampler.draw(stream, of_trees, tree));
    }

    pub fn statements(&self) -> &Sizes {
        self.0.outlines.sizes()
    }

    /// Those of the sort with the largest expressions, if statements take any expression.
    pub fn sizes(&self) -> Option<&Sizes> {
        let of_sorts = self.0.expressions.iter().flatten().map(Sampler::sizes);
        of_sorts.max_by_key(|sizes| (sizes.largest(), sizes.len()))
    }

    pub fn most_nodes(&self) -> usize {
        self.0.most_nodes
    }
}

/// `T` makes trees: it samples or enumerates them.
pub(super) struct Programs<T> {
    outlines: T,
    /// By sort.
    expressions: Vec<Option<T>>,
    most_nodes: usize,
    outline_grammar: Grammar,
    origins: Vec<Origin>,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    outline: Option<Expr>,
    expression: Option<Expr>,
    /// For each node of the outline, the statements after it in its block.
    followers: Vec<u32>,
    stack: Vec<u32>,
    pending: Vec<Operand>,
}

/// What a program still lacks.
#[derive(Clone, Copy)]
enum Operand {
    Block,
    NextStatement,
    Expression(SortId),
}

impl<T> Programs<T> {
    /// `largest` gives the size of the largest tree that a `T` makes.
    pub fn new(
        stages: &Stages<'_>,
        build: impl Fn(&Request) -> Result<T, Error>,
        largest: fn(&T) -> usize,
    ) -> Result<Self, Error> {
        let expressions = stages.expressions(&build)?;
        let most_nodes =
            stages.most_nodes(|sort| expressions[usize::from(sort)].as_ref().map_or(0, largest))?;
        let (outlines, outline_grammar) =
            stages.outline(|request| Ok((build(request)?, request.space.grammar().clone())))?;
        let origins = stages.outlines.origins.clone();
        Ok(Self { outlines, expressions, most_nodes, outline_grammar, origins })
    }

    /// Replaces `program`. `make` replaces a tree by the next of a `T`.
    ///
    /// A block of `a`, `b` and `c` becomes `then(then(a, b), c)`, which is how it is parsed.
    pub fn make(
        &self,
        scratch: &mut Scratch,
        program: &mut Expr,
        mut make: impl FnMut(&T, &mut Expr),
    ) {
        let Scratch { outline, expression, followers, stack, pending } = scratch;
        let outline = outline.get_or_insert_with(|| Expr::empty(&self.outline_grammar));
        let expression = expression.get_or_insert_with(|| Expr::empty(program.grammar()));
        make(&self.outlines, outline);
        self.count_followers(outline, followers, stack);

        program.clear();
        pending.push(Operand::Block);
        let mut nodes = outline.ops.iter().zip(&*followers);
        while let Some(operand) = pending.pop() {
            if let Operand::Expression(sort) = operand {
                self.expressions[usize::from(sort)].iter().for_each(|it| make(it, expression));
                program.extend_from(expression, 0..expression.size());
            } else if let Some((&node, &followers)) = nodes.next() {
                let Origin { statement, sequence } = self.origins[usize::from(node)];
                if let (Operand::Block, Some(op)) = (operand, sequence) {
                    (0..followers).for_each(|_| program.push(Label { op, payload: 0 }));
                }
                program.push(Label { op: statement, payload: 0 });
                let grammar = program.grammar();
                let operand = |&sort: &SortId| match grammar.sort(sort).is_statement {
                    true => Operand::Block,
                    false => Operand::Expression(sort),
                };
                pending.extend(sequence.map(|_| Operand::NextStatement));
                pending.extend(grammar.op(statement).args.iter().rev().map(operand));
            }
        }
    }

    fn count_followers(&self, outline: &Expr, followers: &mut Vec<u32>, stack: &mut Vec<u32>) {
        followers.clear();
        stack.clear();
        // Backwards, so that a node's operands are on the stack, with the last one lowest.
        for &node in outline.ops.iter().rev() {
            let last_operand = stack.len() - self.outline_grammar.arity(node);
            let count = self.origins[usize::from(node)].sequence.map(|_| stack[last_operand] + 1);
            stack.truncate(last_operand);
            stack.push(count.unwrap_or(0));
            followers.push(count.unwrap_or(0));
        }
        followers.reverse();
    }
}
