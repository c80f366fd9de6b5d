//! The outdegree multiset of a tree.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::limits;

/// How many nodes of each arity a tree has.
///
/// ```
/// use exprsmith::Profile;
///
/// let profile = Profile::from_counts([(1, 1), (2, 1), (3, 1)])?;
/// assert_eq!(profile, Profile::from_degrees(&[0, 0, 0, 0, 1, 2, 3])?);
/// assert_eq!(profile.size(), 7);
/// # Ok::<(), exprsmith::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile(BTreeMap<usize, usize>);

impl Profile {
    /// From pairs of an arity and a count. The leaves are inferred, or checked if they are given.
    pub fn from_counts(counts: impl IntoIterator<Item = (usize, usize)>) -> Result<Self, Error> {
        let mut totals: BTreeMap<usize, usize> = BTreeMap::new();
        // Every node but the root is an operand.
        let mut size: usize = 1;
        for (arity, count) in counts {
            let total = totals.entry(arity).or_default();
            *total = total.saturating_add(count);
            size = size.saturating_add(arity.saturating_mul(count));
        }
        if size > limits::SIZE {
            return Err(Error::SizeOverLimit);
        }
        let needed = size - totals.range(1..).map(|(_, count)| count).sum::<usize>();
        let given = *totals.entry(0).or_insert(needed);
        if given != needed {
            return Err(Error::Unbalanced { needed, given });
        }
        totals.retain(|_, count| *count > 0);
        Ok(Self(totals))
    }

    /// From the outdegree of every node, leaves included, in any order.
    pub fn from_degrees(degrees: &[usize]) -> Result<Self, Error> {
        Self::from_counts(degrees.iter().map(|&degree| (degree, 1)).chain([(0, 0)]))
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.0.values().sum()
    }

    /// Each arity that occurs, in rising order, with its count.
    pub fn counts(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().map(|(&arity, &count)| (arity, count))
    }

    pub(crate) fn count(&self, arity: usize) -> usize {
        self.0.get(&arity).copied().unwrap_or(0)
    }
}
