//! Tests new expressions, and hands those at fault to triage.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::ledger::Ledger;
use super::report::Report;
use super::worker::{Worker, timed};
use crate::Expr;
use crate::diff::judge::{Opinion, Signature, Verdict};
use crate::diff::reduce::{Case, Context, KnownPatterns, Origin, Suspect};
use crate::diff::run::{JointFailure, Patience, Purpose, Responses, Row, Sweep};
use crate::diff::{DiffError, Kind};

/// After this long, a batch is put aside so that its suspects get their turn.
const TURN: Duration = Duration::from_millis(500);

/// One part in this many of the time goes to checking that predicted failures do happen.
const AUDIT_RATIO: u32 = 10;

#[derive(Default)]
pub(super) struct Explorer {
    batch: Option<OpenBatch>,
    auditing: Duration,
}

struct OpenBatch {
    indices: Arc<[u64]>,
    exprs: Vec<Expr>,
    sweep: Sweep,
}

impl Explorer {
    /// Goes on with its batch, or takes a new one. False if no expression is left. `explored` is
    /// the time that earlier steps took.
    pub fn step(&mut self, worker: &mut Worker<'_>, explored: Duration) -> Result<bool, DiffError> {
        let Some(mut batch) =
            self.batch.take().map_or_else(|| OpenBatch::claim(worker), |it| Ok(Some(it)))?
        else {
            return Ok(false);
        };
        let (known, mut rows) = (worker.ledger().catalogue.patterns.clone(), Vec::new());
        let has_more = batch.pull(worker, &known, &mut rows);

        let (mut ledger, mut predicted) = (worker.ledger(), Vec::new());
        let tested = Vec::from_iter(rows.iter().map(|(row, _)| batch.indices[row.position]));
        for (row, verdict) in rows {
            predicted.extend(batch.prediction(&row, &known));
            batch.record(row, verdict, worker, &mut ledger);
        }
        ledger.mark_tested(&tested);
        for failure in batch.sweep.take_joint_failures() {
            batch.record_joint(failure, worker, &mut ledger);
        }
        predicted.iter().for_each(|(suspect, _)| ledger.add_suspect(suspect.clone()));
        drop(ledger);

        self.batch = has_more?.then_some(batch);
        for (suspect, reproducer) in predicted {
            let hangs = suspect.case.signature.kind() == Kind::Timeout;
            let cost = if hangs { worker.runner.timeout } else { worker.runner.pace.start_up() };
            if self.auditing.saturating_add(cost) <= explored / AUDIT_RATIO {
                timed(&mut self.auditing, || audit(suspect, reproducer, worker))?;
            }
        }
        Ok(true)
    }
}

/// Runs an expression that was predicted to fail, as another fault may hide behind the pattern.
fn audit(
    Suspect { case, .. }: Suspect,
    reproducer: usize,
    worker: &mut Worker<'_>,
) -> Result<(), DiffError> {
    let responses = worker.runner.run_all(&case.exprs, Patience::Full)?;
    let (verdict, mut ledger) = (worker.tools.judge.verdict(&responses), worker.ledger());
    ledger
        .catalogue
        .patterns
        .add_credit(reproducer, if verdict.shows(&case.signature) { 1 } else { -2 });
    for other in verdict.findings().filter(|other| !other.matches(&case.signature)) {
        let case =
            Case::new(case.indices.clone(), case.exprs.clone(), other.clone(), responses.clone());
        ledger.add_suspect(Suspect::new(case, Context::Elsewhere));
    }
    Ok(())
}

impl OpenBatch {
    fn claim(worker: &mut Worker<'_>) -> Result<Option<Self>, DiffError> {
        let share = |left: usize| worker.runner.pace.batch(left.div_ceil(worker.threads));
        let indices: Arc<[u64]> = worker.ledger().claim(share).into();
        let exprs = worker.source.exprs(&indices)?;
        let sweep = Sweep::new(worker.runner.batch(&exprs)?, Purpose::Explore);
        Ok((!exprs.is_empty()).then_some(Self { indices, exprs, sweep }))
    }

    /// Takes rows until its turn is over, or one ends a process: that is best understood before
    /// the next like it is paid for. False once the batch is done.
    fn pull(
        &mut self,
        worker: &mut Worker<'_>,
        known: &KnownPatterns,
        rows: &mut Vec<(Row, Verdict)>,
    ) -> Result<bool, DiffError> {
        let wanted =
            |target: usize, row: usize| known.predicting(target, &self.exprs[row]).is_none();
        let (started, mut has_failure) = (Instant::now(), false);
        while self.sweep.has_row_ready() || !has_failure && started.elapsed() < TURN {
            let Some(row) = self.sweep.next(&mut worker.runner, &wanted)? else { return Ok(false) };
            let verdict = worker.tools.judge.verdict(&row.responses);
            has_failure |=
                verdict.faults.iter().any(|it| it.failure().is_some() && worker.pursues(it));
            rows.push((row, verdict));
        }
        Ok(true)
    }

    fn case(&self, rows: &[usize], signature: Signature, responses: Responses) -> Case {
        let (indices, exprs) =
            rows.iter().map(|&row| (self.indices[row], self.exprs[row].clone())).unzip();
        Case::new(indices, exprs, signature, responses)
    }

    /// For a row that a target was spared: a suspect to be masked, and the reproducer that
    /// predicted it.
    fn prediction(&self, row: &Row, known: &KnownPatterns) -> Option<(Suspect, usize)> {
        let spared = row.responses.by_target.iter().position(Option::is_none)?;
        let pattern = known.predicting(spared, &self.exprs[row.position])?;
        let case = self.case(&[row.position], pattern.signature.clone(), Responses::default());
        Some((
            Suspect { origin: Origin::Predicted, ..Suspect::new(case, Context::Elsewhere) },
            pattern.reproducer,
        ))
    }

    fn record(&self, row: Row, verdict: Verdict, worker: &Worker<'_>, ledger: &mut Ledger) {
        let responses = &row.responses;
        if ledger.is_new(self.indices[row.position]) {
            count(responses, &verdict, worker, &mut ledger.report);
        }
        for signature in verdict.faults.into_iter().filter(|fault| worker.pursues(fault)) {
            let context =
                Context::Batch { indices: Arc::clone(&self.indices), pieces: row.pieces.clone() };
            ledger.add_suspect(Suspect::new(
                self.case(&[row.position], signature, responses.clone()),
                context,
            ));
        }
    }

    fn record_joint(&self, joint: JointFailure, worker: &Worker<'_>, ledger: &mut Ledger) {
        let (JointFailure { target, rows, response, is_oversized }, judge) =
            (joint, worker.tools.judge);
        let kind = match judge.opinion(&response) {
            Opinion::Failure(kind) => kind,
            Opinion::Answer(_) => Kind::Output,
            Opinion::Abstention => return,
        };
        if !is_oversized || kind == Kind::Crash {
            let signature = judge.failure(target, kind, &response).into();
            let mut by_target = vec![None; worker.runner.targets.len()];
            by_target[target] = Some(response);
            let responses = Responses { by_target, expected: None, numbers: 0..rows.len() as u64 };
            let case = self.case(&rows, signature, responses);
            ledger.add_suspect(Suspect::new(case, Context::Joint { target }));
        }
    }
}

fn count(responses: &Responses, verdict: &Verdict, worker: &Worker<'_>, report: &mut Report) {
    let is_skipped = responses.by_target.iter().any(Option::is_none) && !verdict.is_compared;
    *if is_skipped { &mut report.tally.skipped } else { &mut report.tally.tested } += 1;
    report.tally.compared += u64::from(verdict.is_compared);
    report.tally.abstained += u64::from(verdict.has_abstention);
    if verdict.is_rejected && !is_skipped {
        report.tally.rejected += 1;
        let mut rejections = responses
            .given()
            .filter(|(_, it)| worker.tools.judge.opinion(it) != Opinion::Abstention);
        if let (None, Some((target, response))) = (&report.rejection, rejections.next()) {
            report.rejection = Some(worker.runner.targets[target].result(response));
        }
    }
}

impl Worker<'_> {
    /// A failure that is no finding is shrunk only for slow targets, which it pays to spare.
    pub fn pursues(&self, fault: &Signature) -> bool {
        !fault.is_excused() || self.runner.pace.is_slow()
    }
}
