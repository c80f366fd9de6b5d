//! The settings by which targets are judged, as a finding keeps them.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Criteria {
    /// In seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeout: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub exact_integers: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub skip: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub crash: Vec<String>,
    /// `rows` of the grammar's `[program]`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub rows: bool,
}

// JSON has no NaN, so a finding that was read equals itself.
impl Eq for Criteria {}
