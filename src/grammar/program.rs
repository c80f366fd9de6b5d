//! The `[program]` table.

use super::template::{Part, split};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placeholder {
    Expr,
    Quoted,
    Index,
    Sort,
    Value,
    Unsigned,
    Hex,
}

impl Placeholder {
    pub(super) fn split(text: &str) -> Vec<Part<Self>> {
        split(text, |name| match name {
            "expr" => Some(Self::Expr),
            "quoted" => Some(Self::Quoted),
            "index" => Some(Self::Index),
            "sort" => Some(Self::Sort),
            "value" => Some(Self::Value),
            "unsigned" => Some(Self::Unsigned),
            "hex" => Some(Self::Hex),
            _ => None,
        })
    }
}

pub(crate) struct ProgramTemplate {
    pub extension: String,
    pub header: String,
    pub each: Vec<Part<Placeholder>>,
    pub expect: Vec<Part<Placeholder>>,
    pub footer: String,
    /// The bytes after which the code of an expression is broken at a space.
    pub line_width: Option<usize>,
}

impl ProgramTemplate {
    pub fn needs_values(&self) -> bool {
        use Placeholder::{Hex, Unsigned, Value};
        self.each.iter().any(|part| matches!(part, Part::Hole(Value | Unsigned | Hex)))
    }
}

impl Default for ProgramTemplate {
    /// The expressions, one a line.
    fn default() -> Self {
        Self {
            extension: "txt".to_owned(),
            header: String::new(),
            each: vec![Part::Hole(Placeholder::Expr)],
            expect: vec![Part::Hole(Placeholder::Value)],
            footer: String::new(),
            line_width: None,
        }
    }
}
