//! Exact numbers of trees.

mod formula;
mod lanes;
mod measure;
mod programs;
mod rules;
mod table;

use num_bigint::BigUint;

pub(crate) use measure::Measure;
pub(crate) use rules::Group;
pub(crate) use table::Table;

use crate::error::Error;
use crate::grammar::Grammar;
use crate::options::{Extent, Options, Request, Stages};

/// A number of trees, of any size. `Display` prints it in decimal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TreeCount(BigUint);

impl TreeCount {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        (&self.0).try_into().ok()
    }
}

impl std::fmt::Display for TreeCount {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// The number of trees of the asked sizes or profile, sort and depth. It may be 0.
///
/// A literal entry is one leaf, and a weight matters only if it is 0. Whether a tree is defined
/// does not matter. With statements, it is the number of whole programs.
///
/// ```
/// use exprsmith::{Grammar, Options, count};
///
/// let trees = count(&Grammar::bundled("arithmetic")?, &Options::new().size(7))?;
/// assert_eq!(trees.to_string(), "520566");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn count(grammar: &Grammar, options: &Options) -> Result<TreeCount, Error> {
    let request = options.resolve(grammar)?;
    Ok(TreeCount(match Stages::of(&request) {
        Some(stages) => programs::count(&stages, grammar)?,
        None => count_trees(&request)?,
    }))
}

fn count_trees(request: &Request) -> Result<BigUint, Error> {
    let request = match request.trimmed() {
        Err(Error::ImpossibleSize { .. }) => return Ok(BigUint::ZERO),
        request => request?,
    };
    if request.space.has_one_sort() && request.binding_depth().is_none() {
        return match &request.extent {
            Extent::Sizes(sizes) => formula::of_sizes(&request, sizes.clone()),
            Extent::Profile(profile) => formula::of_profile(&request, profile),
        };
    }
    Ok(sum_of_roots(&Table::new(&request)?, &request))
}

fn sum_of_roots(table: &Table<BigUint>, request: &Request) -> BigUint {
    let of_size = |size: usize| -> BigUint {
        request.space.roots().iter().map(|&root| table.trees(root.into(), size)).sum()
    };
    request.extent.sizes().map(of_size).sum()
}
