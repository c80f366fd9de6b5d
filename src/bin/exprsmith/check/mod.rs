//! `exprsmith check`

mod advice;

use std::collections::BTreeMap;

use exprsmith::{Defined, Steering, Survey};

use crate::arguments::{Sampling, Style};
use crate::failure::{Failure, print};
use crate::numbers;
use crate::text::{indented, one_line};

const SAMPLES_SHOWN: u64 = 5;
const PROGRAM_LINES: usize = 40;
const LINE_WIDTH: usize = 100;
const BAR_WIDTH: usize = 40;
const DEPTH_ROWS: usize = 16;

/// Report a grammar's faults, and show what it generates
#[derive(clap::Args)]
#[command(mut_arg("seed", |seed| seed.help("The seed [default: 0]")))]
#[command(after_help = "Examples:
  exprsmith check my.toml
  exprsmith check c --size 101
  exprsmith check lua --share ..=5%")]
pub struct Arguments {
    #[command(flatten)]
    sampling: Sampling,

    /// Find weights that give an entry about this share of the nodes, and report with those
    #[arg(long, value_name = "NAME=P%", value_parser = share, allow_hyphen_values = true)]
    share: Vec<(String, f64)>,

    #[command(flatten)]
    style: Style,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        let grammar = self.sampling.selection.grammar()?;
        let seed = self.sampling.seed.unwrap_or(0);
        let options = self.sampling.options(&grammar, seed);
        let shares: Vec<(&str, f64)> = self.share.iter().map(|(name, it)| (&**name, *it)).collect();
        let steering =
            (!shares.is_empty()).then(|| Steering::new(&grammar, &options, &shares)).transpose()?;
        let options = steering.as_ref().map_or(&options, Steering::options);
        let survey = Survey::new(&grammar, options, self.sampling.start)?;

        let (entries, operators) = (survey.entries().count(), grammar.operators().len());
        let mut lines = vec![format!("entries: {entries}, as {operators} operators")];
        lines.extend(describe("sizes", survey.generator().sizes()));
        lines.extend(describe("numbers of statements", survey.generator().statements()));
        if survey.with_value() > 0 && survey.generator().defined() == Defined::Unchecked {
            let share = percent(survey.with_value(), survey.expressions());
            lines.push(format!("with a value: {share:.1}%"));
        }
        lines.extend(survey.liveness().map(|it| {
            let [run, revealed, constant] =
                [it.run(), it.revealed(), it.constant()].map(|share| 100.0 * share);
            format!(
                "statements that run: {run:.0}%\nfaults in a store that reach the output: \
                 {revealed:.0}%\nstores in loops that go constant: {constant:.0}%"
            )
        }));
        let trees =
            if survey.generator().statements().len() > 0 { "programs" } else { "expressions" };
        lines.push("\nsample".to_owned());
        lines.extend(self.samples(&survey, seed)?);
        lines.push(format!("\nshare of nodes, in {} {trees}", survey.expressions()));
        lines.extend(bars(entry_rows(&survey)));
        lines.push("\ndepth".to_owned());
        lines.extend(bars(depth_rows(&survey)));
        lines.extend(advice::rare_entries(&survey));
        lines.extend(steering.iter().flat_map(|steering| advice::weights(steering, &grammar)));
        print(lines.join("\n") + "\n")
    }

    fn samples(&self, survey: &Survey, seed: u64) -> Result<Vec<String>, Failure> {
        let mut generator = survey.generator().clone();
        let mut renderer = self.style.renderer(generator.grammar(), seed);
        let is_indented = renderer.is_indented();
        let line = |offset: u64| {
            let expr = generator.get(self.sampling.start + offset)?;
            renderer.check_length(expr)?;
            let text = renderer.render(expr);
            Ok(match is_indented {
                true => indented(&text, 2, PROGRAM_LINES, LINE_WIDTH).join("\n"),
                false => format!("  {}", one_line(&text, LINE_WIDTH)),
            })
        };
        let shown = if is_indented { 1 } else { SAMPLES_SHOWN };
        (0..shown.min(survey.expressions())).map(line).collect()
    }
}

/// `neg=5%` as the name and 0.05. The sign is needed, as 0.5 could mean a half or 0.5%.
fn share(text: &str) -> Result<(String, f64), String> {
    let bare = text.trim_end().strip_suffix('%').filter(|bare| bare.contains('='));
    let (name, percent) =
        numbers::weight(bare.ok_or("write NAME=PERCENT%, as in neg=5%")?.trim_end())?;
    Ok((name, percent / 100.0))
}

fn entry_rows(survey: &Survey) -> Vec<(String, u64)> {
    let row = |(name, count): (&str, u64)| (one_line(name, 24), count);
    let mut rows: Vec<(String, u64)> = survey.entries().map(row).collect();
    rows.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    rows
}

fn depth_rows(survey: &Survey) -> Vec<(String, u64)> {
    let counts: BTreeMap<usize, u64> = survey.depths().collect();
    let mut depths = counts.keys().copied();
    let least = depths.next().unwrap_or(1);
    let most = depths.next_back().unwrap_or(least);
    let width = (most - least + 1).div_ceil(DEPTH_ROWS);
    let row = |low: usize| {
        let label = if width == 1 { low.to_string() } else { format!("{low}-{}", low + width - 1) };
        (label, counts.range(low..low + width).map(|(_, count)| count).sum())
    };
    (least..=most).step_by(width).map(row).collect()
}

fn percent(part: u64, whole: u64) -> f64 {
    100.0 * part as f64 / whole as f64
}

fn bars(rows: Vec<(String, u64)>) -> Vec<String> {
    let total: u64 = rows.iter().map(|(_, count)| count).sum();
    let tallest = rows.iter().map(|&(_, count)| count).max().unwrap_or(1);
    let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    let line = |(label, count): (String, u64)| {
        let bar = "█".repeat((count * BAR_WIDTH as u64).div_ceil(tallest) as usize);
        let bar = if count == 0 { "never" } else { &bar };
        format!("  {label:>width$} {:5.1}% {bar}", percent(count, total))
    };
    rows.into_iter().map(line).collect()
}

fn describe(
    what: &str,
    mut numbers: impl DoubleEndedIterator<Item = usize> + ExactSizeIterator,
) -> Option<String> {
    const SHOWN: usize = 8;
    let count = numbers.len();
    let mut shown: Vec<String> = numbers.by_ref().take(SHOWN).map(|it| it.to_string()).collect();
    shown.extend(numbers.next_back().map(|most| format!("..., {most} ({count} in the range)")));
    (count > 0).then(|| format!("possible {what}: {}", shown.join(", ")))
}
