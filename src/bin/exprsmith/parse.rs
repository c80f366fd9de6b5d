//! `exprsmith parse`

use std::path::PathBuf;

use crate::arguments::{Style, load_grammar};
use crate::failure::Failure;
use crate::generate::Output;
use crate::numbers;
use crate::reading::{Reading, each_expression};

/// Read expressions or programs, and print them in any format
#[derive(clap::Args)]
#[command(after_help = "Examples:
  echo '(1 << 4) - 17u' | exprsmith parse c --format jsonl
  exprsmith parse c mine.txt --format program > test.c
  echo '* + x 1 y' | exprsmith parse arithmetic --read polish --notation dot
  exprsmith parse my.toml seeds.txt --format fuzz --out fuzz/corpus/my_target")]
pub struct Arguments {
    /// A grammar file, `-` for stdin, or a bundled name
    grammar: PathBuf,

    /// Files of text; `-` is stdin
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    style: Style,

    /// The seed of `--parens random`
    #[arg(long, value_name = "N", default_value = "0", value_parser = numbers::whole::<u64>)]
    seed: u64,

    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(&self) -> Result<(), Failure> {
        if self.grammar.as_os_str() == "-" && self.files.iter().any(|file| file.as_os_str() == "-")
        {
            return Err(Failure::new("the grammar and the expressions cannot both come on stdin"));
        }
        let grammar = load_grammar(&self.grammar)?;
        let mut parser = self.reading.parser(&grammar, &self.style)?;
        // Files of two runs go in one folder unless their inputs have one name.
        let stem = self.files[0].file_stem().filter(|stem| *stem != "-");
        let prefix = stem.map_or("stdin".into(), |stem| stem.to_string_lossy());
        let mut writer = self.output.writer(&grammar, &self.style, self.seed, &prefix, None)?;
        let outcome = self
            .files
            .iter()
            .try_for_each(|file| each_expression(&mut parser, file, |expr, _| writer.add(&expr)));
        outcome.and(writer.finish())
    }
}
