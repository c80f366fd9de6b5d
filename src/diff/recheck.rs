//! Runs a stored finding again, to see whether a fix has cured it.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::campaign::trivial;
use super::judge::Judge;
use super::run::{DEFAULT_TIMEOUT, Launch, Responses, Watchdog, program_name};
use super::{DiffError, Ending, Finding, FindingError, Kind, Target, TargetResult};
use crate::{Generator, Grammar, Options, Renderer, Shrinker};

/// Runs in which a flaky finding must stay away.
const FLAKY_RUNS: usize = 8;

/// What became of a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The targets are at fault, in this way. It need not be the way that was stored.
    Shows(Kind),
    /// The targets are not at fault.
    Cured,
    /// Too few targets answered to tell.
    Unclear,
}

/// A finding with its program. It needs no grammar.
///
/// The commands come from the finding's file, so look at [`targets`](Self::targets) before running
/// one from someone else.
///
/// ```no_run
/// use std::sync::atomic::AtomicBool;
/// use exprsmith::diff::{Recheck, Status, Target};
///
/// let recheck = Recheck::open("findings/output-0123456789ab")?;
/// let patched = recheck.with_targets([Target::new("./tcc -run {file}")]);
/// assert_eq!(patched.run(&AtomicBool::new(false))?.0, Status::Cured);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Recheck {
    finding: Finding,
    program: Vec<u8>,
    extension: String,
    targets: Vec<Target>,
    timeout: Duration,
}

impl Recheck {
    /// Reads a finding's folder.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, FindingError> {
        let (folder, finding) = (folder.as_ref(), Finding::open(&folder)?);
        let names =
            fs::read_dir(folder)?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let extensions =
            names.filter_map(|name| Some(name.strip_prefix(&program_name(""))?.to_owned()));
        // A longer name is likely an editor's backup.
        let extension = extensions.min_by_key(String::len).ok_or(FindingError::NoProgram)?;
        let target = |result: &TargetResult| {
            result.name.iter().fold(Target::new(&result.target), Target::named)
        };
        let timeout = finding.criteria.timeout.and_then(|it| Duration::try_from_secs_f64(it).ok());
        Ok(Self {
            program: fs::read(folder.join(program_name(&extension)))?,
            extension,
            targets: finding.results().iter().map(target).collect(),
            timeout: timeout.unwrap_or(DEFAULT_TIMEOUT),
            finding,
        })
    }

    /// Other targets than those that the finding names.
    pub fn with_targets(self, targets: impl IntoIterator<Item = Target>) -> Self {
        Self { targets: targets.into_iter().collect(), ..self }
    }

    /// Another time-out than that of the run that found it.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// What was stored.
    pub fn finding(&self) -> &Finding {
        &self.finding
    }

    /// The commands that [`run`](Self::run) starts.
    pub fn targets(&self) -> &[Target] {
        &self.targets
    }

    /// Judges the targets as the run that found it did. Also returns what they did.
    pub fn run(&self, stop: &AtomicBool) -> Result<(Status, Vec<TargetResult>), DiffError> {
        let mut judge = Judge::new(&self.finding.criteria, None)?;
        let first = self.respond(&self.program, stop)?;
        let is_lone = self.targets.len() == 1 && self.finding.expected().is_none();
        // A lone target need not print, unless it was found for printing nothing.
        judge.ignores_output = is_lone && self.finding.kind() != Kind::Reject;
        let mut status = self.status(&judge, &first, is_lone);
        // A crash that is now a rejection is cured, unless the command rejects everything.
        if status == Status::Cured
            && !judge.verdict(&first).is_compared
            && !self.targets_work(stop)?
        {
            status = Status::Unclear;
        }
        let further_runs = if self.finding.kind() == Kind::Flaky { FLAKY_RUNS - 1 } else { 0 };
        for _ in 0..further_runs {
            if !judge.changes(&first, &self.respond(&self.program, stop)?).is_empty() {
                status = Status::Shows(Kind::Flaky);
                break;
            }
        }
        Ok((status, first.given().map(|(target, it)| self.targets[target].result(it)).collect()))
    }

    fn status(&self, judge: &Judge, responses: &Responses, is_lone: bool) -> Status {
        let (verdict, stored) = (judge.verdict(responses), self.finding.kind());
        let kinds = || verdict.findings().map(|fault| fault.kind());
        // A target that rejected the program beside the fault may go on doing so.
        let is_new = |&kind: &Kind| kind != Kind::Reject || !self.had_rejection();
        let was_compared =
            self.finding.results().len() > 1 && matches!(stored, Kind::Output | Kind::Flaky);
        // The shell's statuses for a command that it cannot find or run.
        let is_missing =
            responses.given().any(|(_, it)| matches!(it.ending, Ending::Exit(126 | 127)));
        match kinds().find(|&kind| kind == stored).or(kinds().find(is_new)) {
            _ if is_missing => Status::Unclear,
            Some(kind) => Status::Shows(kind),
            None if verdict.is_rejected && stored == Kind::Reject => Status::Shows(Kind::Reject),
            None if is_lone && was_compared => Status::Unclear,
            None if verdict.is_compared => Status::Cured,
            // It no longer crashes or hangs, whatever it does now.
            None if matches!(stored, Kind::Crash | Kind::Timeout | Kind::Flood) => Status::Cured,
            None => Status::Unclear,
        }
    }

    fn had_rejection(&self) -> bool {
        let failures = self.finding.results().iter().filter(|it| it.ending() != Ending::Exit(0));
        failures.count() > usize::from(self.finding.kind() != Kind::Output)
    }

    /// Whether each target goes well on a trivial program of the finding's grammar.
    fn targets_work(&self, stop: &AtomicBool) -> Result<bool, DiffError> {
        let Some(Ok(grammar)) = self.finding.grammar() else { return Ok(false) };
        let Ok(programs) = trivial_programs(&grammar) else { return Ok(false) };
        for program in programs {
            let responses = self.respond(program.as_bytes(), stop)?;
            if responses.given().all(|(_, it)| it.ending == Ending::Exit(0)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn respond(&self, program: &[u8], stop: &AtomicBool) -> Result<Responses, DiffError> {
        if self.targets.is_empty() {
            return Err(DiffError::NoTarget);
        }
        let launch = Launch {
            program,
            extension: &self.extension,
            timeout: self.timeout,
            keeps_files: false,
            must_stop: &|| stop.load(Ordering::Relaxed),
            watchdog: &Watchdog::start()?,
        };
        let respond = |target: &Target| {
            let mut response = target.respond(launch)?.normalised(self.finding.criteria.rows);
            // A target that raises an alarm for any program can still be cured of a wrong answer.
            response.alarm.take_if(|_| self.finding.kind() == Kind::Output);
            Ok(Some(response))
        };
        Ok(Responses {
            by_target: self.targets.iter().map(respond).collect::<Result<_, DiffError>>()?,
            expected: self.finding.expected().map(str::to_owned),
            numbers: 0..self.finding.texts().count() as u64,
        })
    }
}

fn trivial_programs(grammar: &Grammar) -> Result<Vec<String>, DiffError> {
    let (options, mut renderer) = (Options::new(), Renderer::new(grammar));
    let exprs = trivial(&Generator::new(grammar, &options)?, &Shrinker::new(grammar, &options)?)?;
    exprs.iter().map(|expr| Ok(renderer.program([expr])?)).collect()
}
