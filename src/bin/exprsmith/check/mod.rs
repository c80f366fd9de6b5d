//! `exprsmith check`

use std::collections::BTreeMap;

use exprsmith::{Defined, Expr, Generator, Grammar};

use crate::arguments::{Sampling, Style};
use crate::failure::{Failure, print};

/// The survey stops at whichever of these comes first.
const SURVEY_EXPRESSIONS: u64 = 10_000;
const SURVEY_NODES: u64 = 2_000_000;

const SAMPLES_SHOWN: usize = 5;
const LINE_WIDTH: usize = 100;
const BAR_WIDTH: usize = 40;
const DEPTH_ROWS: usize = 16;

/// Report a grammar's faults, and show what it generates
#[derive(clap::Args)]
#[command(mut_arg("seed", |seed| seed.help("The seed [default: 0]")))]
#[command(after_help = "Examples:
  exprsmith check my.toml
  exprsmith check c --size 101")]
pub struct Arguments {
    #[command(flatten)]
    sampling: Sampling,

    #[command(flatten)]
    style: Style,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        let grammar = self.sampling.selection.grammar()?;
        let seed = self.sampling.seed.unwrap_or(0);
        let mut generator = Generator::new(&grammar, &self.sampling.options(seed))?;
        let mut renderer = self.style.renderer(&grammar, seed);

        let mut survey = Survey::new(&grammar);
        let mut samples: Vec<String> = Vec::new();
        for index in self.sampling.start..=u64::MAX {
            let expr = generator.get(index)?;
            if samples.len() < SAMPLES_SHOWN {
                renderer.check_length(expr)?;
                samples.push(format!("  {}", shorten(&renderer.render(expr), LINE_WIDTH)));
            }
            survey.add(expr);
            if survey.expressions == SURVEY_EXPRESSIONS || survey.nodes >= SURVEY_NODES {
                break;
            }
        }

        let mut lines = vec![
            format!(
                "entries: {}, as {} operators",
                survey.entries.len(),
                grammar.operators().len()
            ),
            format!("possible sizes: {}", describe_sizes(&generator)),
        ];
        if survey.defined > 0 && generator.defined() == Defined::Unchecked {
            lines
                .push(format!("with a value: {:.1}%", percent(survey.defined, survey.expressions)));
        }
        lines.push("\nsample".to_owned());
        lines.extend(samples);
        lines.push(format!("\nshare of nodes, in {} expressions", survey.expressions));
        lines.extend(bars(survey.entry_rows()));
        lines.push("\ndepth".to_owned());
        lines.extend(bars(survey.depth_rows()));
        print(lines.join("\n") + "\n")
    }
}

struct Survey<'a> {
    expressions: u64,
    nodes: u64,
    defined: u64,
    entries: BTreeMap<&'a str, u64>,
    depths: BTreeMap<usize, u64>,
}

impl<'a> Survey<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let entries = grammar.operators().iter().map(|op| (op.entry(), 0)).collect();
        Self { expressions: 0, nodes: 0, defined: 0, entries, depths: BTreeMap::new() }
    }

    fn add(&mut self, expr: &Expr) {
        self.expressions += 1;
        self.nodes += expr.size() as u64;
        self.defined += u64::from(expr.value().is_some());
        *self.depths.entry(expr.depth()).or_default() += 1;
        for node in expr.nodes() {
            if let Some(count) = self.entries.get_mut(node.operator().entry()) {
                *count += 1;
            }
        }
    }

    fn entry_rows(&self) -> Vec<(String, u64)> {
        let row = |(name, &count): (&&str, &u64)| (shorten(name, 24), count);
        let mut rows: Vec<(String, u64)> = self.entries.iter().map(row).collect();
        rows.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        rows
    }

    fn depth_rows(&self) -> Vec<(String, u64)> {
        let mut depths = self.depths.keys().copied();
        let least = depths.next().unwrap_or(1);
        let most = depths.next_back().unwrap_or(least);
        let width = (most - least + 1).div_ceil(DEPTH_ROWS);
        let row = |low: usize| {
            let label =
                if width == 1 { low.to_string() } else { format!("{low}-{}", low + width - 1) };
            (label, self.depths.range(low..low + width).map(|(_, count)| count).sum())
        };
        (least..=most).step_by(width).map(row).collect()
    }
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

/// One line of at most about `width` characters.
fn shorten(text: &str, width: usize) -> String {
    let start: String = text.chars().take(width).collect();
    let ellipsis = if start.len() < text.len() { "..." } else { "" };
    start.replace('\n', "\\n").replace('\r', "\\r") + ellipsis
}

fn describe_sizes(generator: &Generator) -> String {
    const SHOWN: usize = 8;
    let mut shown: Vec<String> = generator.sizes().take(SHOWN).map(|it| it.to_string()).collect();
    let count = generator.sizes().len();
    if let (true, Some(largest)) = (count > SHOWN, generator.sizes().next_back()) {
        shown.push(format!("..., {largest} ({count} in the range)"));
    }
    shown.join(", ")
}
