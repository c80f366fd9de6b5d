//! Walking a tree from the leaves up.

use std::convert::Infallible;
use std::vec::Drain;

use super::{Expr, Node};

impl Expr {
    /// Turns the tree into a value of your own, such as a number or a syntax tree.
    ///
    /// `combine` gets each node with the results of its operands, first to last. The nodes come in
    /// postfix order. Nothing recurses, but a boxed tree of yours may when it is dropped.
    ///
    /// ```
    /// use exprsmith::{Generator, Grammar, Options};
    ///
    /// let grammar = Grammar::parse("[operators]\n'+' = 2\nneg = 1\nn = { range = [1, 9] }")?;
    /// let mut generator = Generator::new(&grammar, &Options::new().size(21))?;
    /// let expr = generator.get(0)?;
    ///
    /// let value: i128 = expr.fold(|node, operands| match operands.as_slice() {
    ///     [a, b] => a + b,
    ///     [a] => -a,
    ///     _ => node.integer().unwrap(),
    /// });
    /// assert!(value.abs() <= 99);
    ///
    /// let depth: usize = expr.fold(|_, operands| 1 + operands.max().unwrap_or(0));
    /// assert_eq!(depth, expr.depth());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fold<'a, T>(&'a self, mut combine: impl FnMut(Node<'a>, Drain<'_, T>) -> T) -> T {
        let Ok(result) =
            self.try_fold(|node, operands| Ok::<T, Infallible>(combine(node, operands)));
        result
    }

    /// As [`fold`](Self::fold), but it stops at the first error.
    pub fn try_fold<'a, T, E>(
        &'a self,
        mut combine: impl FnMut(Node<'a>, Drain<'_, T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut results: Vec<T> = Vec::new();
        // Each node that waits for operands, and where their results start.
        let mut waiting: Vec<(usize, usize)> = Vec::new();
        let mut next = 0;
        loop {
            let (mut at, mut first) = (next, results.len());
            next += 1;
            while results.len() - first == self.operator_at(at).arity() {
                let result = combine(self.node(at), results.drain(first..))?;
                let Some(parent) = waiting.pop() else {
                    return Ok(result);
                };
                results.push(result);
                (at, first) = parent;
            }
            waiting.push((at, first));
        }
    }
}
