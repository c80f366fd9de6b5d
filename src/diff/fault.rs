//! What findings are grouped by.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

/// The features without which a fault does not show. `F` is a feature, or its name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Needs<F: Ord> {
    pub features: BTreeSet<F>,
    /// How many of those are operators.
    pub operators: usize,
    /// What will do in place of one of those.
    #[serde(default = "BTreeSet::new")]
    pub substitutes: BTreeSet<F>,
    /// The operators under which its one operand fails too.
    pub contexts: BTreeSet<F>,
}

/// As a finding keeps it, so that those of several runs can be grouped with no target.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Fault {
    /// Which targets disagree, or which one fails and how.
    pub symptom: String,
    /// The error that a target names.
    pub message: Option<String>,
    pub needs: Needs<String>,
}

#[cfg(unix)]
impl Fault {
    pub fn is_same(&self, other: &Self) -> bool {
        (&self.symptom, &self.message) == (&other.symptom, &other.message)
            && self.needs.are_alike(&other.needs, self.message.is_some())
    }
}

#[cfg(unix)]
impl<F: Ord> Needs<F> {
    /// Whether the two are taken for one fault. An error message that they share counts as one more
    /// feature.
    ///
    /// | one needs            | the other           | one fault?                            |
    /// | -------------------- | ------------------- | ------------------------------------- |
    /// | `%`                  | `%`                 | yes, they need the same               |
    /// | `%`                  | `%`, the leaf `x`   | yes, the same but for a leaf          |
    /// | `%`                  | `%`, `*`            | no                                    |
    /// | `+`, `*`             | `+`, `-`            | only if `-` will do in place of `*`   |
    /// | `&&`, `%`, a message | `?:`, `%`, that too | yes, they share two, and that half    |
    pub fn are_alike(&self, other: &Self, share_message: bool) -> bool {
        let (own, others) = (&self.features, &other.features);
        let has_one_operator = (self.operators, other.operators) == (1, 1);
        own == others
            || has_one_operator && (own.is_subset(others) || others.is_subset(own))
            || overlap(own, others, share_message.into())
            || overlap(&self.contexts, &other.contexts, 0)
            || self.is_one_substitute_from(other)
            || other.is_one_substitute_from(self)
    }

    /// A lone feature is left out, as several operators may each have a fault on the same operands.
    fn is_one_substitute_from(&self, other: &Self) -> bool {
        let added = Vec::from_iter(other.features.difference(&self.features));
        self.features.len() > 1
            && self.features.len() == other.features.len()
            && matches!(added[..], [only] if self.substitutes.contains(only))
    }
}

/// Whether two sets, with `more` items in common, share two or more, and half of the larger.
#[cfg(unix)]
fn overlap<T: Ord>(left: &BTreeSet<T>, right: &BTreeSet<T>, more: usize) -> bool {
    let shared = left.intersection(right).count() + more;
    shared >= 2 && 2 * shared >= left.len().max(right.len()) + more
}
