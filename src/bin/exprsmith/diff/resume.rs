//! `--resume`: which of the runs into a folder goes on.

use std::path::Path;

use exprsmith::diff::{Campaign, Record};

use crate::failure::{Failure, note, warn};

/// The latest run of this shard that `campaign` fits, given that run's seed. `None` if the shard
/// has no run yet, so that one command line can both start a hunt and resume it.
pub fn last_run(
    findings: &Path,
    start: u64,
    seed: Option<u64>,
    campaign: impl Fn(u64) -> Result<Campaign, Failure>,
) -> Result<Option<(Campaign, Record)>, Failure> {
    let mut records = Record::all(findings).map_err(Failure::new)?;
    records.retain(|it| it.start() == start && seed.is_none_or(|seed| it.seed() == seed));
    let mut refusal = None;
    for record in records {
        let (seed, tally) = (record.seed(), record.tally());
        match campaign(seed)?.resume(record.clone()) {
            Ok(campaign) => {
                let tested = tally.tested.saturating_add(tally.skipped);
                note(format_args!("resuming with seed {seed}, after {tested} tested"));
                return Ok(Some((campaign, record)));
            }
            Err(cause) => {
                let folder = findings.display();
                refusal.get_or_insert(format!(
                    "cannot resume the run with seed {seed} in {folder}: {cause}"
                ));
            }
        }
    }
    if let Some(refusal) = refusal {
        return Err(Failure::new(refusal));
    }
    let seed = seed.map(|seed| format!(" with seed {seed}")).unwrap_or_default();
    warn(format_args!(
        "{} has no run{seed} from index {start}, so this one starts anew",
        findings.display()
    ));
    Ok(None)
}
