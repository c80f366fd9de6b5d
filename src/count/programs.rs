//! Exact numbers of programs: each outline counts once for every way to fill it with expressions.

use num_bigint::BigUint;

use super::{Table, count_trees, sum_of_roots};
use crate::error::Error;
use crate::grammar::{Grammar, OpId};
use crate::options::{Request, Stages};

pub(super) fn count(stages: &Stages<'_>, grammar: &Grammar) -> Result<BigUint, Error> {
    let some_trees = |request: &Request| {
        let trees = Some(count_trees(request)?).filter(|trees| *trees != BigUint::ZERO);
        trees.ok_or_else(|| request.impossible_size(None, None))
    };
    let expressions = match stages.expressions(some_trees) {
        Err(Error::ImpossibleSize { .. }) => return Ok(BigUint::ZERO),
        counts => counts?,
    };
    let fillings = |&node: &OpId| -> BigUint {
        let statement = grammar.op(stages.outlines.origins[usize::from(node)].statement);
        let sorts = stages.expression_operands(statement);
        sorts.filter_map(|sort| expressions[usize::from(sort)].as_ref()).product()
    };
    let bits = |sort| expressions[usize::from(sort)].as_ref().map_or(0, BigUint::bits);
    let statement_bits = |op| stages.expression_operands(op).map(bits).sum::<u64>();
    let statements = grammar.operators().iter().filter(|op| op.is_statement());
    let most_bits = statements.map(statement_bits).max().unwrap_or(0) as f64;
    stages.outline(|request| {
        let table = Table::with_factors(request, most_bits, |ops| ops.iter().map(fillings).sum())?;
        Ok(sum_of_roots(&table, request))
    })
}
