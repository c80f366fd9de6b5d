//! [`TextMutator`] as a shared library, for targets in C and C++. `EXPRSMITH_GRAMMAR` names the
//! grammar, and `docs/fuzzing.md` has the commands.

mod afl;
mod libfuzzer;

use std::path::{Path, PathBuf};
use std::{env, process, slice};

use exprsmith::fuzz::{Decoder, Limits, TextMutator};
use exprsmith::{Grammar, GrammarError};

const VARIABLE: &str = "EXPRSMITH_GRAMMAR";

#[derive(Debug, thiserror::Error)]
enum SetupError {
    #[error("set it to a grammar file, or to the name of a bundled grammar")]
    Unset,
    #[error(transparent)]
    Grammar(#[from] GrammarError),
    #[error(transparent)]
    Limits(#[from] exprsmith::Error),
}

/// Ends the process on an error, as neither fuzzer lets a mutator report one.
fn mutator_from_environment() -> TextMutator {
    mutator(&PathBuf::from(env::var_os(VARIABLE).unwrap_or_default())).unwrap_or_else(|error| {
        eprintln!("error: {VARIABLE}: {error}");
        process::exit(2)
    })
}

/// `name` is a file, or else a bundled grammar if it does not look like a path.
fn mutator(name: &Path) -> Result<TextMutator, SetupError> {
    let grammar = match name.to_str() {
        Some("") => return Err(SetupError::Unset),
        Some(word) if !word.contains(['/', '.']) && !name.is_file() => Grammar::bundled(word)?,
        _ => Grammar::load(name)?,
    };
    Ok(TextMutator::new(&Decoder::new(&grammar, &Limits::new())?))
}

/// # Safety
///
/// Unless it is null, `start` must point to `size` bytes that nothing writes to during `'a`.
unsafe fn bytes<'a>(start: *const u8, size: usize) -> &'a [u8] {
    // SAFETY: the caller's promise. C may give null for no bytes, which a slice may not have.
    if start.is_null() { &[] } else { unsafe { slice::from_raw_parts(start, size) } }
}
