//! The check that each command works at all, before the run.

use super::runner::{Patience, Runner};
use crate::diff::{DiffError, Ending};
use crate::expr::Expr;

/// Fails unless each target prints one line for some of `trivial`, which must not be empty. A
/// target may have a real fault on the others.
pub(super) fn try_targets(runner: &mut Runner<'_>, trivial: &[Expr]) -> Result<(), DiffError> {
    let is_lone_voice = runner.targets.len() == 1 && !runner.knows_values;
    for target in 0..runner.targets.len() {
        let mut failure = None;
        for expr in trivial {
            let batch = runner.batch(std::slice::from_ref(expr))?;
            let response = runner.run(target, &batch, batch.all(), Patience::Full)?;
            let is_regular = runner.rules.lines(&response, 1).is_some();
            if is_regular || is_lone_voice && response.ending == Ending::Exit(0) {
                runner.rules.ignores_output = !is_regular;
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
