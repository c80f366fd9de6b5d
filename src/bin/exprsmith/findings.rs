//! `exprsmith findings`

use std::path::PathBuf;
use std::process::ExitCode;

use exprsmith::Grammar;
use exprsmith::diff::{Group, Record, Tally, Target};
use indicatif::FormattedDuration;

use crate::diff::table::table;
use crate::failure::{Failure, note, print_regardless};

const MOST_ROWS: usize = 4;

/// Print one table of the findings of all the runs into a folder
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith findings
  exprsmith findings night --all

It runs no target, and may be used while a hunt goes on.

Exit status: 0 no findings, 1 findings, 2 bad input.")]
pub struct Arguments {
    /// A folder of findings
    #[arg(default_value = "findings")]
    folder: PathBuf,

    /// List every finding of a group, and not only the smallest four
    #[arg(long)]
    all: bool,
}

/// The groups that have one grammar and the same targets.
struct Hunt<'a> {
    grammar: Option<Grammar>,
    targets: Vec<Target>,
    groups: Vec<&'a Group>,
}

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let groups = Group::all(&self.folder).map_err(Failure::new)?;
        let most_rows = if self.all { usize::MAX } else { MOST_ROWS };
        let tables = hunts(&groups)
            .into_iter()
            .map(|it| table(&it.groups, &it.targets, it.grammar.as_ref(), most_rows));
        print_regardless(Vec::from_iter(tables).join("\n"))?;

        let mut records = Record::all(&self.folder).map_err(Failure::new)?;
        records.sort_by_key(|record| (record.seed(), record.start()));
        for record in records {
            let Tally { tested, skipped, suspects, examined, .. } = record.tally();
            note(format_args!(
                "seed {} from index {}: {} tested in {}, {examined} of {suspects} suspects examined",
                record.seed(),
                record.start(),
                tested.saturating_add(skipped),
                FormattedDuration(record.time())
            ));
        }
        let findings: usize = groups.iter().map(|group| group.findings().len()).sum();
        note(format_args!("findings: {findings}, groups: {}", groups.len()));
        Ok(ExitCode::from(u8::from(findings > 0)))
    }
}

fn hunts(groups: &[Group]) -> Vec<Hunt<'_>> {
    let mut hunts: Vec<Hunt<'_>> = Vec::new();
    for group in groups {
        // An unshrunk finding may lack the result of a target.
        let findings = group.findings().iter().map(|saved| saved.finding());
        let Some(fullest) = findings.max_by_key(|it| it.results().len()) else { continue };
        let (grammar, results) = (fullest.grammar().and_then(Result::ok), fullest.results());
        let fits = |hunt: &&mut Hunt<'_>| {
            let mut commands = hunt.targets.iter().map(Target::command);
            hunt.grammar.as_ref().map(Grammar::text) == grammar.as_ref().map(Grammar::text)
                && results.iter().all(|result| commands.any(|it| it == result.target()))
        };
        match hunts.iter_mut().find(fits) {
            Some(hunt) => hunt.groups.push(group),
            None => {
                let targets = results.iter().map(|it| Target::new(it.target()).named(it.name()));
                hunts.push(Hunt { grammar, targets: targets.collect(), groups: vec![group] });
            }
        }
    }
    hunts
}
