//! The grammars that ship inside the crate.

use super::{GrammarError, GrammarErrorKind};

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../grammars/", $name, ".toml")))),*]
    };
}

const BUNDLED: &[(&str, &str)] = embed![
    "arithmetic",
    "boolean",
    "c",
    "c-opt",
    "c-prog",
    "forth",
    "go-opt",
    "go-prog",
    "javascript",
    "javascript-opt",
    "javascript-prog",
    "llvm",
    "lua",
    "lua-opt",
    "lua-prog",
    "python",
    "python-opt",
    "python-prog",
    "regex",
    "rust",
    "rust-opt",
    "rust-prog",
    "scheme",
    "shell",
    "smtlib",
    "smtlib-opt",
    "sql",
    "sql-opt",
    "sql-query",
    "wat",
    "wat-opt",
    "wat-prog",
];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    BUNDLED.iter().map(|(name, _)| *name)
}

pub(super) fn text(name: &str) -> Result<&'static str, GrammarError> {
    let found = BUNDLED.iter().find(|(known, _)| *known == name);
    found.map(|(_, text)| *text).ok_or_else(|| {
        GrammarError::new(GrammarErrorKind::Read, "no bundled grammar has this name")
            .suggesting(name, &names().collect::<Vec<&str>>())
            .in_file(name, &"".into())
    })
}
