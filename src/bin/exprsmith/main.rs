//! The `exprsmith` command. Data goes to stdout, and all else to stderr.
//!
//! The Python package builds this file as a library, so that its wheel has the command too.

mod arguments;
mod check;
mod completions;
mod count;
mod dict;
#[cfg(unix)]
mod diff;
mod failure;
#[cfg(unix)]
mod findings;
mod format;
mod generate;
mod grammars;
mod init;
mod input;
pub mod marked;
mod near;
#[cfg(not(unix))]
mod needs_unix;
mod numbers;
mod parse;
#[cfg(unix)]
mod processes;
mod reading;
#[cfg(unix)]
mod recheck;
#[cfg(unix)]
mod runners;
mod show;
#[cfg(unix)]
mod shrink;
mod text;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use failure::Failure;
#[cfg(not(unix))]
use needs_unix::{
    self as diff, self as findings, self as recheck, self as runners, self as shrink,
};

/// Random expressions of an exact size, for testing compilers and interpreters
#[derive(Parser)]
#[command(name = "exprsmith", version, max_term_width = 100)]
#[command(after_help = "Examples:
  exprsmith gen --size 31 --count 10
  exprsmith init my.toml
  exprsmith diff shell -t 'bash {file}' -t 'busybox ash {file}'

Exit status: 0 fine, 1 findings, 2 bad input or a failure to read or write.")]
enum Command {
    Init(init::Arguments),
    Gen(generate::Arguments),
    Parse(parse::Arguments),
    Count(count::Arguments),
    Check(check::Arguments),
    Grammars(grammars::Arguments),
    Dict(dict::Arguments),
    Show(show::Arguments),
    Diff(Box<diff::Arguments>),
    Findings(findings::Arguments),
    Runners(runners::Arguments),
    Recheck(recheck::Arguments),
    Shrink(shrink::Arguments),
    Completions(completions::Arguments),
}

fn run(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Init(arguments) => arguments.run()?,
        Command::Gen(arguments) => arguments.run()?,
        Command::Parse(arguments) => arguments.run()?,
        Command::Count(arguments) => arguments.run()?,
        Command::Check(arguments) => arguments.run()?,
        Command::Grammars(arguments) => arguments.run()?,
        Command::Dict(arguments) => arguments.run()?,
        Command::Show(arguments) => arguments.run()?,
        Command::Diff(arguments) => return arguments.run(),
        Command::Findings(arguments) => return arguments.run(),
        Command::Runners(arguments) => return arguments.run(),
        Command::Recheck(arguments) => return arguments.run(),
        Command::Shrink(arguments) => return arguments.run(),
        Command::Completions(arguments) => arguments.run(Command::command())?,
    }
    Ok(ExitCode::SUCCESS)
}

/// Runs a command line, whose first word is the command's own name.
pub fn run_with(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    run(Command::parse_from(arguments)).unwrap_or_else(|failure| failure.report())
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    run_with(std::env::args_os())
}
