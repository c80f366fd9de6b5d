//! From a size to a profile: how many nodes have each arity.
//!
//! Rotation is uniform given the profile. For whole trees to be uniform, a profile `(n_k)` with
//! `sum n_k = n` and `sum k n_k = n - 1` must have probability proportional to
//! `prod W_k^n_k / n_k!`, where `W_k` is the total weight of arity `k`. Three methods draw from
//! exactly that law, and differ only in speed:
//!
//! - [`listed`] keeps every profile of a size, if there are few.
//! - [`poisson`] proposes and rejects, in about `sqrt(n)` steps.
//! - [`recurrence`] takes `n` steps and never rejects. It takes over when rejection stalls.
//!
//! A draw that rejection accepts is independent of how many it refused, so giving up adds no bias.

mod listed;
mod poisson;
mod recurrence;
mod sizes;

pub(crate) use sizes::Sizes;

use crate::error::Error;
use crate::frozen::LEAST_REJECTIONS;
use crate::grammar::OpId;
use crate::options::{Extent, Request};
use crate::random::Stream;
use crate::wide::Wide;
use listed::ProfileList;
use poisson::Proposal;
use recurrence::Recurrence;

/// The operators of one arity. A list of classes starts with the leaves, and rises.
#[derive(Clone, Copy, PartialEq)]
struct Class {
    arity: usize,
    weight: Wide,
}

pub(crate) struct Planner {
    classes: Vec<Class>,
    sizes: Sizes,
    usual_shares: Vec<f64>,
    /// For the smallest sizes, by rank.
    lists: Vec<ProfileList>,
    /// For the sizes that have no list. An asked profile needs none.
    proposal: Option<Proposal>,
    /// Rejections that cost about as much as the recurrence does.
    patience: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Scratch {
    counts: Vec<u32>,
    recurrence: Recurrence,
}

impl Planner {
    /// The request must have one sort. Its depth bound is not looked at.
    pub fn new(request: &Request) -> Result<Self, Error> {
        let space = &request.space;
        let class = |(arity, ops): (usize, Vec<OpId>)| Class {
            arity,
            weight: Wide::new(ops.iter().map(|&op| space.weight(op)).sum()),
        };
        let classes: Vec<Class> = space.arity_classes().into_iter().map(class).collect();
        let arities: Vec<usize> = classes.iter().map(|class| class.arity).collect();
        let (sizes, lists, usual_shares, proposal) = match &request.extent {
            Extent::Profile(profile) => {
                let counts = arities.iter().map(|&arity| profile.count(arity) as u32).collect();
                let share = |&arity: &usize| profile.count(arity) as f64 / profile.size() as f64;
                let shares = arities.iter().map(share).collect();
                (Sizes::listed([profile.size()]), vec![ProfileList::only(counts)], shares, None)
            }
            Extent::Sizes(_) => {
                let sizes = Sizes::of_arities(request, &arities[1..])?;
                let lists = listed::while_cheap(&classes, &sizes);
                let shares = poisson::usual_shares(&classes);
                (sizes, lists, shares.clone(), Some(Proposal::new(shares)))
            }
        };
        let patience = LEAST_REJECTIONS + sizes.largest().isqrt();
        Ok(Self { classes, sizes, usual_shares, lists, proposal, patience })
    }

    /// Takes the path of large sizes at any size; with no `patience`, always the recurrence.
    #[cfg(test)]
    pub fn unlisted(self, patience: usize) -> Self {
        Self { lists: Vec::new(), patience, ..self }
    }

    pub fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    /// Each class's share of the nodes of a large tree.
    pub fn usual_shares(&self) -> &[f64] {
        &self.usual_shares
    }

    /// The number of nodes of each class, in a tree whose size has this rank.
    #[inline]
    pub fn draw<'a>(
        &'a self,
        rank: usize,
        stream: &mut Stream,
        scratch: &'a mut Scratch,
    ) -> &'a [u32] {
        match self.lists.get(rank) {
            Some(list) => list.draw(self.classes.len(), stream),
            None => self.draw_unlisted(self.sizes.get(rank), stream, scratch),
        }
    }

    #[inline(never)]
    fn draw_unlisted<'a>(
        &self,
        size: usize,
        stream: &mut Stream,
        scratch: &'a mut Scratch,
    ) -> &'a [u32] {
        let counts = &mut scratch.counts;
        counts.resize(self.classes.len(), 0);
        let is_accepted = self.proposal.as_ref().is_some_and(|proposal| {
            (0..self.patience).any(|_| proposal.attempt(&self.classes, size, stream, counts))
        });
        if !is_accepted {
            scratch.recurrence.draw(&self.classes, size, stream, counts);
        }
        counts
    }
}
