//! `exprsmith diff`

mod progress;
mod resume;
mod summary;
pub mod table;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use exprsmith::Grammar;
use exprsmith::diff::{Campaign, DiffError, Finding, Target};

use crate::arguments::{Jobs, Sampling, Style};
use crate::failure::{Failure, print_regardless, warn};
use crate::input::{self, finding_folders};
use crate::near::Near;
use crate::reading::{Reading, each_expression};
use crate::{numbers, processes};
use progress::Progress;
use summary::Summary;

const DEFAULT_TIME: Duration = Duration::from_secs(30);

/// Run compilers or interpreters on random expressions, and shrink what they disagree on
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith diff shell -t 'bash {file}' -t 'busybox ash {file}'
  exprsmith diff c -t 'tcc -run {file}' --time 8h --resume
  exprsmith diff c -t 'gcc -w -O2 {file} -o {dir}/a.out && {dir}/a.out' --size 1..300
  exprsmith diff my.toml -t ./old -t ./new --seed 1 --start 1e6 --count 1e6
  exprsmith diff c-opt -t 'tcc -run {file}' --near findings --findings siblings
  exprsmith diff c -t 'tcc -run {file}' --known findings --findings new --json

Exit status: 0 no findings, 1 findings, 2 bad input, a failure to write, or nothing compared.")]
pub struct Arguments {
    /// A shell command. {file} is the program, which otherwise comes on stdin, {dir} is a scratch
    /// folder, and {runners} has the scripts that `exprsmith runners` lists
    #[arg(short, long = "target", value_name = "CMD", required = true)]
    targets: Vec<String>,

    /// What to call the targets, in their order
    #[arg(long = "name", value_name = "NAME")]
    names: Vec<String>,

    /// Commands that print the targets' versions for reports, in their order [default: --version
    /// of each program on the path]
    #[arg(long = "version-command", value_name = "CMD")]
    version_commands: Vec<String>,

    /// Test the expressions of this file, one a line, in place of generated ones; `-` is stdin
    #[arg(long, value_name = "FILE", conflicts_with_all = ["extent", "statements", "swarm"])]
    #[arg(conflicts_with_all = ["idioms", "sweep", "near"])]
    from: Option<PathBuf>,

    #[command(flatten)]
    near: Near,

    #[command(flatten)]
    reading: Reading,

    /// End after this long: seconds, or 15m, 8h, 2d [default: 30, or no limit with --count or --from]
    #[arg(long, value_name = "TIME", value_parser = processes::duration)]
    time: Option<Duration>,

    /// End after this many expressions
    #[arg(short = 'n', long, value_name = "N", value_parser = numbers::whole::<u64>)]
    count: Option<u64>,

    /// How long one process may take [default: 5, or ten times a slow target's start-up]
    #[arg(long, value_name = "TIME", value_parser = processes::duration)]
    timeout: Option<Duration>,

    /// The most expressions in one program [default: 500, or more for targets that start slowly]
    #[arg(long, value_name = "N", value_parser = numbers::positive)]
    batch: Option<usize>,

    /// The folder for findings; nothing in it is overwritten
    #[arg(long, value_name = "DIR", default_value = "findings")]
    findings: PathBuf,

    /// Go on from the last run into --findings that had this --start, and this --seed if one is
    /// given
    #[arg(long)]
    resume: bool,

    /// Faults like the findings in this folder are counted, and leave the status 0
    #[arg(long, value_name = "DIR")]
    known: Vec<PathBuf>,

    /// Faults that shrink to a pattern in this file, such as `_ % 0`, leave the status 0. The
    /// summary prints the patterns of each group
    #[arg(long, value_name = "FILE")]
    ignore: Vec<PathBuf>,

    /// A line, or a failure's stderr, that matches is no opinion
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    skip: Vec<String>,

    /// A failure whose stderr matches is a crash, as reports of gcc, LLVM, Rust and sanitizers are
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    crash: Vec<String>,

    /// Compare numbers as numbers: equal if |a - b| <= X * max(1, |a|, |b|). With floats:X, two
    /// integers must be equal
    #[arg(long, value_name = "[floats:]X", value_parser = tolerance, allow_negative_numbers = true)]
    tolerance: Option<Tolerance>,

    /// Print the summary as JSON, in place of the table
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    sampling: Sampling,

    #[command(flatten)]
    style: Style,

    #[command(flatten)]
    jobs: Jobs,
}

#[derive(Clone, Copy)]
enum Tolerance {
    AllNumbers(f64),
    Floats(f64),
}

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let time =
            self.time.or((self.count.is_none() && self.from.is_none()).then_some(DEFAULT_TIME));
        let targets = self.targets()?;
        let grammar = self.sampling.selection.grammar()?;
        let campaign = |seed| self.campaign(&grammar, &targets, seed, time);
        let given_seed = self.sampling.seed.or(self.from.is_some().then_some(0));
        let resumed = match self.resume {
            true => resume::last_run(&self.findings, self.sampling.start, given_seed, campaign)?,
            false => None,
        };
        let (campaign, seed, earlier) = match resumed {
            Some((campaign, record)) => (campaign, record.seed(), Some(record)),
            None => {
                let seed = given_seed.unwrap_or_else(|| self.sampling.choose_seed());
                let campaign = campaign(seed)?.keep_record();
                if given_seed.is_none() {
                    self.sampling.announce_seed(seed);
                }
                (campaign, seed, None)
            }
        };

        let (stop, started) = (processes::stop_flag()?, Instant::now());
        let (tested_before, earlier_time) =
            earlier.map(|it| (it.tally().tested, it.time())).unwrap_or_default();
        let mut progress = Progress::new(self.count, time, tested_before);
        let report = campaign.run(&stop, |event| progress.show(event))?;
        drop(progress);

        let summary = Summary {
            report: &report,
            grammar: &grammar,
            targets: &targets,
            seed,
            has_known: !self.known.is_empty() || !self.ignore.is_empty(),
            elapsed: started.elapsed().saturating_add(earlier_time),
        };
        print_regardless(if self.json {
            summary.json()
        } else {
            table::table(&report.groups(), &targets, Some(&grammar), usize::MAX)
        })?;
        summary.tell();
        Ok(ExitCode::from(summary.status()))
    }

    fn targets(&self) -> Result<Vec<Target>, Failure> {
        for (flag, given) in
            [("--name", &self.names), ("--version-command", &self.version_commands)]
        {
            if let Some(spare) = given.get(self.targets.len()) {
                return Err(Failure::new(format_args!(
                    "there is no target left for {flag} {spare}"
                )));
            }
        }
        let target = |(at, command): (usize, &String)| {
            let target = self.names.get(at).into_iter().fold(Target::new(command), Target::named);
            let asked = self.version_commands.get(at).filter(|it| !it.is_empty());
            asked.into_iter().fold(target, Target::version_command)
        };
        Ok(self.targets.iter().enumerate().map(target).collect())
    }

    fn campaign(
        &self,
        grammar: &Grammar,
        targets: &[Target],
        seed: u64,
        time: Option<Duration>,
    ) -> Result<Campaign, Failure> {
        let start = self.sampling.start;
        if self.count.is_some_and(|count| start.checked_add(count).is_none()) {
            return Err(Failure::new("--start plus --count must be below 2^64"));
        }
        let parser = || self.reading.parser(grammar, &self.style);
        let options = self.near.options(self.sampling.options(grammar, seed), grammar, parser)?;
        let mut campaign = Campaign::new(grammar, &options, targets.to_vec())?
            .renderer(self.style.renderer(grammar, seed))
            .start(start)
            .count(self.count.unwrap_or(u64::MAX))
            .time(time.unwrap_or(Duration::MAX))
            .jobs(self.jobs.get())
            .findings(&self.findings)
            .known(self.known(grammar)?)
            .map_err(Failure::new)?;
        if let Some(path) = &self.from {
            campaign = self.with_own_expressions(campaign, grammar, path)?;
        }
        for path in &self.ignore {
            let bytes = input::read(path).map_err(|cause| Failure::file("read", path, cause))?;
            let text =
                str::from_utf8(&bytes).map_err(|cause| Failure::file("read", path, cause))?;
            let name = || path.display().to_string();
            campaign = campaign.ignore(text).map_err(|error| Failure::Text(name(), error))?;
        }
        campaign = self.timeout.into_iter().fold(campaign, Campaign::timeout);
        campaign = self.batch.into_iter().fold(campaign, Campaign::batch);
        campaign = self.skip.iter().fold(campaign, Campaign::skip);
        campaign = self.crash.iter().fold(campaign, Campaign::crash);
        Ok(match self.tolerance {
            Some(Tolerance::AllNumbers(amount)) => campaign.tolerance(amount),
            Some(Tolerance::Floats(amount)) => campaign.float_tolerance(amount),
            None => campaign,
        })
    }

    fn with_own_expressions(
        &self,
        campaign: Campaign,
        grammar: &Grammar,
        path: &Path,
    ) -> Result<Campaign, Failure> {
        let (mut exprs, mut lines) = (Vec::new(), Vec::new());
        each_expression(&mut self.reading.parser(grammar, &self.style)?, path, |expr, line| {
            exprs.push(expr);
            lines.push(line);
            Ok(())
        })?;
        campaign.expressions(exprs).map_err(|error| match error {
            DiffError::Undefined { index, .. } => Failure::new(format_args!(
                "{}:{}: this expression has no defined value; to test it all the same, \
                 pass --defined=no",
                path.display(),
                lines[index]
            )),
            other => other.into(),
        })
    }

    /// One folder may hold the findings of several grammars, so those of others are passed over.
    fn known(&self, grammar: &Grammar) -> Result<Vec<Finding>, Failure> {
        let (mut known, mut unfit) = (Vec::new(), Vec::new());
        // The first run of a CI job has no findings yet.
        let (paths, missing): (Vec<_>, Vec<_>) =
            self.known.iter().cloned().partition(|path| path.try_exists().unwrap_or(true));
        for path in missing {
            warn(format_args!("--known {} does not exist, so it excuses nothing", path.display()));
        }
        for folder in finding_folders(&paths)? {
            let finding = Finding::open(&folder)
                .map_err(|cause| Failure::file("read the finding", &folder, cause))?;
            match finding.exprs(grammar) {
                Ok(_) => known.push(finding),
                Err(cause) => unfit.push(format!("{}: {cause}", folder.display())),
            }
        }
        if let Some(first) = unfit.first() {
            warn(format_args!(
                "known findings that do not fit this grammar: {}, such as {first}",
                unfit.len()
            ));
        }
        Ok(known)
    }
}

fn tolerance(text: &str) -> Result<Tolerance, String> {
    let floats = text.strip_prefix("floats:");
    match numbers::real(floats.unwrap_or(text))? {
        amount if !amount.is_finite() || amount < 0.0 => {
            Err("it must be a finite number, 0 or more".to_owned())
        }
        amount if floats.is_some() => Ok(Tolerance::Floats(amount)),
        amount => Ok(Tolerance::AllNumbers(amount)),
    }
}
