//! Expressions that come as text.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use exprsmith::{Expr, Grammar, Notation, ParseErrorKind, Parser};

use crate::arguments::{Style, readable_notations};
use crate::failure::Failure;

/// How text is read.
#[derive(clap::Args)]
pub struct Reading {
    /// The notation of the text that is read [default: the grammar's]
    #[arg(long, value_name = "NOTATION", ignore_case = true, value_parser = readable_notations())]
    read: Option<Notation>,
}

impl Reading {
    pub fn parser(&self, grammar: &Grammar, style: &Style) -> Result<Parser, Failure> {
        let notation = self.read.unwrap_or(grammar.notation());
        let parser = Parser::with_style(grammar, notation, style.parens);
        parser.map_err(|cause| Failure::new(format_args!("{cause}; name one with --read")))
    }
}

/// Gives `take` each expression of a file with its line, up to the first mistake. `-` is stdin.
pub fn each_expression(
    parser: &mut Parser,
    path: &Path,
    mut take: impl FnMut(Expr, usize) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (name, reader): (_, Box<dyn BufRead>) = match path.to_str() {
        Some("-") => ("<stdin>".into(), Box::new(io::stdin().lock())),
        _ => {
            let file = File::open(path).map_err(|cause| Failure::file("read", path, cause))?;
            (path.to_string_lossy(), Box::new(BufReader::new(file)))
        }
    };
    let mut lines = parser.lines(reader);
    while let Some(parsed) = lines.next() {
        match parsed {
            Ok(expr) => take(expr, lines.line_number())?,
            Err(error) if error.kind() == ParseErrorKind::Read => {
                return Err(Failure::new(format_args!("{name}: {}", error.message())));
            }
            Err(error) => return Err(Failure::Text(name.into_owned(), error)),
        }
    }
    Ok(())
}
