//! `exprsmith gen`

mod chunks;
mod folder;
mod output;
mod signals;
mod sink;
mod unique;

use std::io::{self, Write};
use std::ops::RangeInclusive;

use exprsmith::{
    AllTrees, Generator, Grammar, Notation, Operator, Options, Parser, Renderer, limits,
};

use crate::arguments::{Jobs, Sampling, Style};
use crate::failure::Failure;
use crate::format::Format;
use crate::near::Near;
use crate::numbers;
use chunks::{Chunk, Recorder};
pub use output::Output;
use unique::Unique;

const DEFAULT_COUNT: u64 = 10;

/// Generate random expressions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  exprsmith gen --size 31 --count 10
  exprsmith gen c --size 1..200 -n 1000 --format program > test.c
  exprsmith gen javascript-prog --statements 20 -n 1
  exprsmith gen my.toml -n 1e4 --unique --seed 1 --out corpus
  exprsmith gen my.toml -n 200 --format fuzz --out fuzz/corpus/my_target
  exprsmith gen --degrees 0,0,0,0,1,2,3 --all")]
pub struct Arguments {
    /// How many expressions [default: 10, or with --all every one]
    #[arg(short = 'n', long, value_name = "N", value_parser = numbers::whole::<u64>)]
    count: Option<u64>,

    #[command(flatten)]
    sampling: Sampling,

    #[command(flatten)]
    near: Near,

    /// No text twice
    #[arg(long)]
    unique: bool,

    /// Every tree once, from the smallest up, in place of sampling
    #[arg(long, conflicts_with_all = ["swarm", "unique", "repeats", "temporaries", "form"])]
    #[arg(conflicts_with_all = ["idioms", "sweep", "near"])]
    all: bool,

    #[command(flatten)]
    style: Style,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    jobs: Jobs,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        let grammar = self.sampling.selection.grammar()?;
        // Shards of an enumeration should agree without a seed.
        let seed =
            if self.all { self.sampling.seed.unwrap_or(0) } else { self.sampling.choose_seed() };
        let options = self.sampling.options(&grammar, seed);
        let options = self.near.options(options, &grammar, || Ok(Parser::new(&grammar)))?;
        if self.all {
            return self.enumerate(&grammar, &options, seed);
        }
        let recorder =
            Recorder { hashes: self.unique, ..self.output.recorder(&grammar, &self.style, seed)? };
        self.sample(Generator::new(&grammar, &options)?, &options, seed, recorder)
    }

    /// The `count` indices from `--start`.
    fn indices(&self, count: u64) -> Result<RangeInclusive<u64>, Failure> {
        let Some(further) = count.checked_sub(1) else {
            return Ok(RangeInclusive::new(1, 0));
        };
        let last = self.sampling.start.checked_add(further);
        let last = last.ok_or_else(|| Failure::new("--start plus --count is past 2^64"))?;
        Ok(self.sampling.start..=last)
    }

    fn enumerate(&self, grammar: &Grammar, options: &Options, seed: u64) -> Result<(), Failure> {
        let trees = (0..=u64::MAX).zip(AllTrees::new(grammar, options)?);
        let indices =
            self.count.map_or(Ok(self.sampling.start..=u64::MAX), |it| self.indices(it))?;
        let mut asked = trees
            .take_while(|(index, _)| index <= indices.end())
            .filter(|(index, _)| indices.contains(index));
        let mut writer =
            self.output.writer(grammar, &self.style, seed, &seed.to_string(), self.count)?;
        writer.index = *indices.start();
        let outcome = asked.try_for_each(|(_, expr)| writer.add(&expr));
        outcome.and(writer.finish())
    }

    fn sample(
        &self,
        generator: Generator,
        options: &Options,
        seed: u64,
        recorder: Recorder,
    ) -> Result<(), Failure> {
        let (grammar, count) = (generator.grammar(), self.count.unwrap_or(DEFAULT_COUNT));
        let largest = generator.most_nodes();
        let mut indices = self.indices(count)?;
        let mut unique = None;
        if self.unique && count > 0 {
            let bound = text_bound(grammar, options, largest).filter(|_| !self.near.is_given());
            unique = Some(Unique::new(count, bound, largest)?);
            indices = self.sampling.start..=u64::MAX;
        }
        let is_long = self.style.notation(grammar) == Notation::Dot
            || recorder.renderer.longest_text(largest) > limits::HELD_BYTES;
        if is_long
            && !recorder.renderer.is_indented()
            && self.output.format == Format::Text
            && self.output.out.is_none()
            && unique.is_none()
        {
            self.sampling.announce_seed(seed);
            return stream(generator, recorder.renderer, indices);
        }

        let mut sink =
            self.output.sink(grammar, &self.style, &recorder, &seed.to_string(), Some(count))?;
        self.sampling.announce_seed(seed);
        let consume = |chunk: &Chunk| {
            let Some(unique) = &mut unique else {
                return sink.chunk(chunk).map(|()| true);
            };
            for ((index, record), &hash) in chunk.records().zip(&chunk.hashes) {
                if !unique.is_satisfied() && unique.admit(hash)? {
                    sink.record(index, record)?;
                }
            }
            Ok(!unique.is_satisfied())
        };
        let outcome = chunks::sampled(&generator, &recorder, indices, self.jobs.get(), consume);
        outcome.and(sink.finish())
    }
}

/// The number of trees, where it is quick to work out and there are no more texts than that.
fn text_bound(grammar: &Grammar, options: &Options, largest_size: usize) -> Option<u128> {
    if largest_size > 64 || grammar.operators().iter().any(Operator::is_literal) {
        return None;
    }
    exprsmith::count(grammar, options).ok()?.to_u128()
}

/// For text that would take many times the memory of its tree, as DOT does.
fn stream(
    mut generator: Generator,
    mut renderer: Renderer,
    indices: RangeInclusive<u64>,
) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    for index in indices {
        let written = renderer.write(generator.get(index)?, &mut out);
        written.and_then(|()| out.write_all(b"\n")).map_err(Failure::output)?;
    }
    out.flush().map_err(Failure::output)
}
