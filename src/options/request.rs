//! What is asked for, once it is checked against a grammar.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Defined;
use crate::error::Error;
use crate::expr::Expr;
use crate::grammar::Space;
use crate::profile::Profile;

/// How large the trees are.
#[derive(Clone, Debug)]
pub(crate) enum Extent {
    Sizes(RangeInclusive<usize>),
    Profile(Profile),
}

impl Extent {
    pub fn sizes(&self) -> RangeInclusive<usize> {
        match self {
            Self::Sizes(sizes) => sizes.clone(),
            Self::Profile(profile) => profile.size()..=profile.size(),
        }
    }
}

/// [`Options`](crate::Options), checked against a grammar and filled in from it.
#[derive(Clone)]
pub(crate) struct Request {
    pub space: Space,
    pub extent: Extent,
    /// For programs. The extent and the depth bound are then those of each expression.
    pub statements: Option<RangeInclusive<usize>>,
    pub max_depth: Option<usize>,
    pub defined: Defined,
    pub repeats: f64,
    pub temporaries: f64,
    pub idioms: f64,
    pub sweep: f64,
    /// If there are any, each expression is a near miss of one.
    pub examples: Arc<[Expr]>,
    /// The only one to use, by its place.
    pub form: Option<usize>,
}

impl Request {
    /// The depth bound, unless no tree is large enough to break it.
    pub fn binding_depth(&self) -> Option<usize> {
        self.max_depth.filter(|depth| depth < self.extent.sizes().end())
    }

    /// The request without the sizes that are too large for its depth bound.
    pub fn trimmed(&self) -> Result<Self, Error> {
        let (Some(depth), Extent::Sizes(sizes)) = (self.binding_depth(), &self.extent) else {
            return Ok(self.clone());
        };
        let largest = self.space.largest_size(depth, *sizes.end());
        if largest < (*sizes.start()).max(1) {
            let below = Some(largest).filter(|&size| size > 0);
            return Err(self.impossible_size(below, None));
        }
        Ok(Self { extent: Extent::Sizes(*sizes.start()..=largest), ..self.clone() })
    }

    pub fn impossible_size(&self, below: Option<usize>, above: Option<usize>) -> Error {
        let max_depth = self.binding_depth();
        let fits = |&size: &usize| {
            self.max_depth.is_none_or(|depth| self.space.largest_size(depth, size) == size)
        };
        let above = above.filter(fits);
        Error::ImpossibleSize { asked: self.extent.sizes(), max_depth, below, above }
    }

    /// Fails if the request has a profile with an arity that no operator in use has.
    pub fn check_arities(&self) -> Result<(), Error> {
        let Extent::Profile(profile) = &self.extent else {
            return Ok(());
        };
        let is_missing = |&arity: &usize| self.space.operators().all(|(_, op)| op.arity() != arity);
        let missing = profile.counts().map(|(arity, _)| arity).find(is_missing);
        missing.map_or(Ok(()), |arity| Err(Error::MissingArity(arity)))
    }
}
