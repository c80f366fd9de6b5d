//! What comes before the run: a check that each command works at all, which also times its
//! start-up, and a look at the findings of earlier runs.

use super::rounds::Rounds;
use super::worker::Worker;
use crate::diff::judge::{Judge, Opinion, Signature, Unsteady};
use crate::diff::reduce::{Case, Context, Origin, Suspect};
use crate::diff::run::{Alarm, Patience, Responses, Runner};
use crate::diff::{DiffError, Ending, Finding, Kind, TargetResult};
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
    let is_lone_voice = runner.targets.len() == 1 && !runner.knows_lines;
    for target in 0..runner.targets.len() {
        let mut failure = None;
        for expr in trivial {
            let response = runner.try_out(target, expr)?;
            let is_usable = runner.is_regular(&response, 1)
                || response.ending != Ending::Flood
                    && judge.opinion(&response) == Opinion::Abstention;
            if is_usable || is_lone_voice && response.ending == Ending::Exit(0) {
                runner.ignores_output = !is_usable;
                if runner.is_regular(&response, 1) {
                    runner.keep_canary(target, expr)?;
                }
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
pub(in crate::diff) fn trivial(
    generator: &Generator,
    shrinker: &Shrinker,
) -> Result<Vec<Expr>, DiffError> {
    let mut trivial: Vec<Expr> = shrinker.root_leaves().take(TRIES).collect();
    let mut generator = generator.clone();
    for index in trivial.len()..TRIES {
        trivial.extend(shrinker.shrink(generator.get(index as u64)?, |_| true));
    }
    trivial.dedup();
    Ok(trivial)
}

/// Runs the findings of earlier runs, and learns the patterns of those that still show. So nothing
/// is excused by a bug that has been fixed, or that other targets had.
pub(super) fn learn_known(
    worker: &mut Worker<'_>,
    known: &[(Finding, Vec<Expr>)],
) -> Result<(), DiffError> {
    for (finding, exprs) in known {
        let responses = worker.runner.run_all(exprs, Patience::Full)?;
        let verdict = worker.tools.judge.verdict(&responses);
        for signature in
            verdict.findings().filter(|it| is_as_stored(it, &responses, finding, worker))
        {
            let case = Case::new(
                vec![finding.index()],
                exprs.clone(),
                signature.clone(),
                responses.clone(),
            );
            let suspect =
                Suspect::new(Case { is_shrunk: finding.is_shrunk(), ..case }, Context::Elsewhere);
            worker.ledger().requeue(Suspect { origin: Origin::Known, ..suspect });
        }
        if finding.kind() == Kind::Flaky {
            worker.ledger().catalogue.known_flaky.push(unsteadiness(finding).collect());
        }
    }
    let mut rounds = Rounds::default();
    while rounds.step(worker, false)? {}
    Ok(())
}

fn unsteadiness(finding: &Finding) -> impl Iterator<Item = Unsteady> {
    let did = |result: &TargetResult| (result.ending, result.stdout.clone());
    let runs = finding.results().iter().zip(finding.rerun()).enumerate();
    let changed = runs.filter(move |(_, (first, again))| did(first) != did(again));
    changed.map(|(target, (first, again))| Unsteady::new(target, first.ending, again.ending))
}

/// Whether a fault on a finding's expression is that finding: of its kind, with its crash message,
/// and not in a target that used to answer.
fn is_as_stored(
    fault: &Signature,
    responses: &Responses,
    finding: &Finding,
    worker: &Worker<'_>,
) -> bool {
    let judge = worker.tools.judge;
    let culprit = fault.failure().map(|failure| failure.target);
    if finding.kind() == Kind::Flaky {
        let response = culprit.and_then(|target| responses.by_target[target].as_ref());
        let ending = response.map_or(Ending::Exit(0), |it| it.ending);
        return unsteadiness(finding).any(|stored| stored.ending == ending);
    }
    let used_to_answer = culprit.filter(|_| fault.kind() != Kind::Output).is_some_and(|target| {
        let command = worker.runner.targets[target].command();
        let mut own = finding.results().iter().filter(|result| result.target() == command);
        own.any(|it| {
            it.ending == Ending::Exit(0)
                && !it.stdout.is_empty()
                && Alarm::in_stderr(&it.stderr).is_none()
        })
    });
    // An earlier release may have kept less of the report.
    let stored = finding.crash().map(|start| {
        let mut reports =
            finding.results().iter().filter_map(|it| judge.crash_in(it.stderr.as_bytes()));
        reports.find(|it| it.starts_with(start)).unwrap_or_else(|| start.to_owned())
    });
    // The place is left out, as each change to the target's source may move it.
    let words = |message: Option<String>| message.map(|message| judge.steady_words(&message));
    fault.kind() == finding.kind()
        && !used_to_answer
        && words(judge.crash_message(fault, responses)) == words(stored)
}
