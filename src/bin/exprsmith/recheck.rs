//! `exprsmith recheck`

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use exprsmith::diff::{Ending, Recheck, Status, Target};

use crate::failure::{Failure, note, print_regardless, warn};
use crate::input::finding_folders;
use crate::processes;
use crate::text::{joined, one_line};

const EXPRESSION_WIDTH: usize = 60;

/// Run findings again, and say which a fix has cured
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith recheck findings
  exprsmith recheck findings -t './patched-tcc -run {file}'

Without -t, it runs the commands that the findings name, and lists them first. See them with
--dry-run before you recheck findings from someone else.

Exit status: 0 all are cured, 1 some still show, 2 bad input or nothing to tell by.")]
pub struct Arguments {
    /// A folder of findings, or one finding
    #[arg(value_name = "FINDINGS", required = true)]
    paths: Vec<PathBuf>,

    /// A shell command, as for `diff`. Those given replace all that the findings name
    #[arg(short, long = "target", value_name = "CMD")]
    targets: Vec<String>,

    /// How long one process may take [default: as in the run that found it]
    #[arg(long, value_name = "TIME", value_parser = processes::duration)]
    timeout: Option<Duration>,

    /// List the commands, and run nothing
    #[arg(long)]
    dry_run: bool,
}

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let rechecks = self.open()?;
        let targets = rechecks.iter().flat_map(|(_, recheck)| recheck.targets());
        for command in targets.map(Target::command).collect::<BTreeSet<&str>>() {
            note(format_args!("will run: {}", one_line(command, usize::MAX)));
        }
        if self.dry_run {
            return Ok(ExitCode::SUCCESS);
        }

        let (stop, mut showing, mut unclear) = (processes::stop_flag()?, 0, 0);
        for (folder, recheck) in &rechecks {
            let ((status, results), finding) = (recheck.run(&stop)?, recheck.finding());
            let word = match status {
                Status::Shows(kind) if kind == finding.kind() => "shows".to_owned(),
                Status::Shows(kind) => format!("now {kind}"),
                Status::Cured => "cured".to_owned(),
                _ => "unclear".to_owned(),
            };
            let expression = joined(finding.expression(), EXPRESSION_WIDTH);
            print_regardless(format_args!("{word:<12}{}  {expression}\n", folder.display()))?;
            showing += usize::from(matches!(status, Status::Shows(_)));
            if status == Status::Unclear {
                unclear += 1;
                warn(match results.iter().find(|result| result.ending() != Ending::Exit(0)) {
                    Some(result) => processes::account(result),
                    None => "it takes two answers to compare; give -t for each target".to_owned(),
                });
            }
        }
        let cured = rechecks.len() - showing - unclear;
        note(format_args!("cured: {cured}, still showing: {showing}, unclear: {unclear}"));
        Ok(ExitCode::from(if showing > 0 { 1 } else { 2 * u8::from(unclear > 0) }))
    }

    fn open(&self) -> Result<Vec<(PathBuf, Recheck)>, Failure> {
        let mut rechecks = Vec::new();
        for folder in finding_folders(&self.paths)? {
            let opened = Recheck::open(&folder);
            let mut recheck =
                opened.map_err(|cause| Failure::file("read the finding", &folder, cause))?;
            if !self.targets.is_empty() {
                recheck = recheck.with_targets(self.targets.iter().map(Target::new));
            }
            rechecks.push((folder, self.timeout.into_iter().fold(recheck, Recheck::timeout)));
        }
        if rechecks.is_empty() {
            return Err(Failure::file("recheck", &self.paths[0], "the folder has no findings"));
        }
        Ok(rechecks)
    }
}
