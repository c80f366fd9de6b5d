//! `exprsmith diff`

mod progress;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use exprsmith::diff::{Campaign, Report, Tally, Target};

use crate::arguments::{Jobs, Sampling, Style};
use crate::failure::{Failure, note, print, warn};
use crate::{numbers, processes};
use progress::Progress;

const DEFAULT_TIME: Duration = Duration::from_secs(30);

/// Run compilers or interpreters on random expressions, and shrink what they disagree on
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith diff shell -t 'bash {file}' -t 'busybox ash {file}'
  exprsmith diff c -t 'tcc -run {file}' --time 60
  exprsmith diff c -t 'gcc -w -O2 {file} -o {dir}/a.out && {dir}/a.out' --size 1..300
  exprsmith diff my.toml -t ./old -t ./new --seed 1 --start 1e6 --count 1e6

Exit status: 0 no findings, 1 findings, 2 bad input or a failure to read or write.")]
pub struct Arguments {
    /// A shell command. {file} is the program, which otherwise comes on stdin, and {dir} is a
    /// scratch folder
    #[arg(short, long = "target", value_name = "CMD", required = true)]
    targets: Vec<String>,

    /// End after this long [default: 30, or no limit with --count]
    #[arg(long, value_name = "SECONDS", value_parser = processes::seconds)]
    time: Option<Duration>,

    /// End after this many expressions
    #[arg(short = 'n', long, value_name = "N", value_parser = numbers::whole::<u64>)]
    count: Option<u64>,

    /// How long one process may take
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = processes::seconds)]
    timeout: Duration,

    /// The most expressions in one program
    #[arg(long, value_name = "N", default_value = "500", value_parser = numbers::positive)]
    batch: usize,

    /// The folder for findings; nothing in it is overwritten
    #[arg(long, value_name = "DIR", default_value = "findings")]
    findings: PathBuf,

    /// Compare numbers as numbers: equal if |a - b| <= X * max(1, |a|, |b|)
    #[arg(long, value_name = "X", value_parser = tolerance, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    #[command(flatten)]
    sampling: Sampling,

    #[command(flatten)]
    style: Style,

    #[command(flatten)]
    jobs: Jobs,
}

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let time = self.time.or(self.count.is_none().then_some(DEFAULT_TIME));
        let seed = self.sampling.choose_seed();
        let campaign = self.campaign(seed, time)?;
        self.sampling.announce_seed(seed);

        let (stop, started) = (processes::stop_flag()?, Instant::now());
        let progress = Progress::new(self.count, time);
        let report = campaign.run(&stop, |event| progress.show(event))?;
        drop(progress);

        let tally = report.tally();
        // A reader that has had enough must not turn findings into status 0.
        match print(table::table(&report)) {
            Ok(()) | Err(Failure::ClosedPipe) => summarise(&report, started.elapsed()),
            Err(failure) => return Err(failure),
        }
        let is_unresolved = tally.suspects > 0 && tally.examined == 0;
        Ok(ExitCode::from(u8::from(tally.findings > 0 || is_unresolved)))
    }

    fn campaign(&self, seed: u64, time: Option<Duration>) -> Result<Campaign, Failure> {
        let (grammar, start) = (self.sampling.selection.grammar()?, self.sampling.start);
        if self.count.is_some_and(|count| start.checked_add(count).is_none()) {
            return Err(Failure::new("--start plus --count must be below 2^64"));
        }
        let targets = self.targets.iter().map(Target::new);
        let campaign = Campaign::new(&grammar, &self.sampling.options(seed), targets)?
            .renderer(self.style.renderer(&grammar, seed))
            .start(start)
            .count(self.count.unwrap_or(u64::MAX))
            .time(time.unwrap_or(Duration::MAX))
            .timeout(self.timeout)
            .batch(self.batch)
            .jobs(self.jobs.get())
            .findings(&self.findings);
        Ok(self.tolerance.into_iter().fold(campaign, Campaign::tolerance))
    }
}

fn tolerance(text: &str) -> Result<f64, String> {
    let tolerance = Some(numbers::real(text)?).filter(|it| it.is_finite() && *it >= 0.0);
    tolerance.ok_or("it must be a finite number, 0 or more".to_owned())
}

fn summarise(report: &Report, elapsed: Duration) {
    let Tally {
        tested, compared, rejected, skipped, suspects, examined, dismissed, findings, ..
    } = report.tally();
    note(format_args!(
        "{tested} expressions in {:.1} s: {compared} compared, {rejected} rejected by all",
        elapsed.as_secs_f64()
    ));
    if skipped > 0 {
        note(format_args!("{skipped} more were skipped, as they look like a known hang"));
    }
    if dismissed > 0 {
        note(format_args!(
            "{dismissed} suspects, such as time-outs, showed no fault when run again"
        ));
    }
    let groups = report.groups();
    match groups.first().and_then(|group| group.findings().first()) {
        Some(first) => note(format_args!(
            "{examined} of {suspects} suspects examined, the least familiar first; \
             findings: {findings}, groups: {}\nto replay one: sh {}",
            groups.len(),
            shell_word(&first.path().join("replay.sh").to_string_lossy())
        )),
        None if examined < suspects => warn(format_args!(
            "no findings, but the run ended with {} suspects not examined",
            suspects - examined
        )),
        None => note("no findings"),
    }
    if tested == 0 {
        warn("NOTHING WAS COMPARED: the run ended before its first batch");
    } else if compared < tested.div_ceil(10) {
        let example = report.rejection().map(|result| {
            format!("; `{}` gave {}{}", result.target(), result.ending(), processes::quote(result))
        });
        warn(format_args!(
            "NEARLY NOTHING WAS COMPARED: only {compared} of {tested} expressions had an answer \
             from every target{}",
            example.unwrap_or_default()
        ));
    }
}

fn shell_word(text: &str) -> String {
    match text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
