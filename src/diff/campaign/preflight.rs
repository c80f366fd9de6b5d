//! The check that each command works at all, before the run. It also times their start-up.

use std::slice;

use crate::diff::judge::{Judge, Opinion};
use crate::diff::run::{Patience, Runner};
use crate::diff::{DiffError, Ending};
use crate::{Expr, Generator, Shrinker};

/// Trivial expressions on which a target may fail before it counts as unusable.
const TRIES: usize = 3;

/// Fails unless each target prints one line for some trivial expression, or abstains. A target may
/// have a real fault on the others.
pub(super) fn check_targets(
    runner: &mut Runner<'_>,
    judge: &Judge,
    trivial: &[Expr],
) -> Result<(), DiffError> {
    let is_lone_voice = runner.targets.len() == 1 && !runner.knows_values;
    for target in 0..runner.targets.len() {
        let mut failure = None;
        for expr in trivial {
            let response = runner.run_one(target, slice::from_ref(expr), Patience::Full)?;
            let is_usable = runner.lines(&response, 1).is_some()
                || judge.opinion(&response) == Opinion::Abstention;
            if is_usable || is_lone_voice && response.ending == Ending::Exit(0) {
                runner.ignores_output = !is_usable;
                failure = None;
                break;
            }
            failure.get_or_insert_with(|| DiffError::Unusable {
                expression: runner.renderer.render(expr),
                result: Box::new(runner.targets[target].result(&response)),
            });
        }
        failure.map_or(Ok(()), Err)?;
    }
    Ok(())
}

/// Leaves, or where no root sort has any, the simplest forms of the first expressions.
pub(super) fn trivial(generator: &Generator, shrinker: &Shrinker) -> Result<Vec<Expr>, DiffError> {
    let mut trivial: Vec<Expr> = shrinker.root_leaves().take(TRIES).collect();
    let mut generator = generator.clone();
    for index in trivial.len()..TRIES {
        trivial.extend(shrinker.shrink(generator.get(index as u64)?, |_| true));
    }
    trivial.dedup();
    Ok(trivial)
}
