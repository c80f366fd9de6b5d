//! An entry of `[idioms]`, at one text and one row of `over`. The generator parses it.

use super::{GrammarError, Part, SortId, ValueType};

pub(crate) struct IdiomText {
    /// Each hole has what stands between its braces.
    pub parts: Vec<Part<String>>,
    /// Where the text leaves a sort open, it is this.
    pub sort: Option<SortId>,
    /// That of its constants.
    pub integer_type: ValueType,
    pub weight: f64,
    /// A warning that marks its text.
    pub(super) place: GrammarError,
    /// Whether it is from a grammar that this one extends.
    pub is_inherited: bool,
}

impl IdiomText {
    pub fn warning(&self, reason: &str) -> GrammarError {
        self.place.clone().with_help(reason)
    }
}
