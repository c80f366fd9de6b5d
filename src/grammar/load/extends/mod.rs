//! A grammar that `extends` another, and gives only what differs.
//!
//! The files are merged as TOML, and the result is checked as if it were one file. Each key and
//! value keeps its span in the files laid end to end, so a fault still finds its own file.

mod chain;
mod flatten;
mod merge;

use super::field::Table;
use super::file::File;
use super::{define, located, syntax};
use crate::grammar::{Definition, GrammarError, GrammarErrorKind};
use crate::limits;
use chain::Chain;

pub(super) const KEY: &str = "extends";

pub(super) fn load(file: &File) -> Result<Definition, GrammarError> {
    let chain = Chain::follow(file)?;
    let locate = |error: GrammarError| chain.locate(error);
    let (joined, texts) = (chain.joined().into(), chain.shifted_texts());

    let mut merged = syntax::parse(&texts[0]).map_err(locate)?;
    for text in &texts[1..] {
        syntax::parse(text)
            .and_then(|changes| merge::apply(&mut merged, changes))
            .map_err(locate)?;
    }
    let definition = define(&merged, &joined).map_err(locate)?;

    let text = flatten::write(&Table::new(&merged), &joined);
    if text.len() > limits::FILE_BYTES {
        let message =
            format!("the flattened grammar is over the limit of {} bytes", limits::FILE_BYTES);
        return Err(file.locate(GrammarError::new(GrammarErrorKind::Limit, message)));
    }
    Ok(Definition { text: text.into(), ..located(definition, file, locate) })
}
