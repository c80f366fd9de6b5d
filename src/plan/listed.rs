//! Every profile of a size, with its probability.

use super::{Class, Sizes};
use crate::choice::Choice;
use crate::frozen::{LARGEST_LISTED, LISTING_BUDGET};
use crate::random::Stream;
use crate::wide::Wide;

pub(super) struct ProfileList {
    /// The profiles, end to end.
    counts: Vec<u32>,
    /// Where each starts.
    starts: Choice<usize>,
}

impl ProfileList {
    pub fn only(counts: Vec<u32>) -> Self {
        Self { counts, starts: Choice::new([(0, Wide::ONE)]) }
    }

    #[inline]
    pub fn draw(&self, classes: usize, stream: &mut Stream) -> &[u32] {
        &self.counts[self.starts.draw(stream)..][..classes]
    }
}

/// Lists for the sizes from the smallest up, as far as the budget goes.
pub(super) fn while_cheap(classes: &[Class], sizes: &Sizes) -> Vec<ProfileList> {
    let largest = sizes.largest().min(LARGEST_LISTED);
    // `terms[class][count]` is `W^count / count!`.
    let terms: Vec<Vec<Wide>> = (classes.iter())
        .map(|class| {
            let later = (1..=largest / class.arity.max(1)).scan(Wide::ONE, |term, count| {
                *term = *term * class.weight / Wide::new(count as f64);
                Some(*term)
            });
            [Wide::ONE].into_iter().chain(later).collect()
        })
        .collect();
    let mut budget = LISTING_BUDGET;
    let small = sizes.iter().take_while(|&size| size <= LARGEST_LISTED);
    small.map_while(|size| list(classes, &terms, size, &mut budget)).collect()
}

/// Counts through the classes from the third up, like an odometer; the first two follow.
fn list(
    classes: &[Class],
    terms: &[Vec<Wide>],
    size: usize,
    budget: &mut usize,
) -> Option<ProfileList> {
    let Some(narrowest) = classes.get(1).map(|class| class.arity) else {
        return Some(ProfileList::only(vec![1]));
    };
    let (mut counts, mut weights): (Vec<u32>, Vec<Wide>) = (Vec::new(), Vec::new());
    let mut profile: Vec<usize> = vec![0; classes.len()];
    let mut operands_left = size - 1;
    'profiles: loop {
        *budget = budget.checked_sub(classes.len())?;
        if operands_left.is_multiple_of(narrowest) {
            profile[1] = operands_left / narrowest;
            profile[0] = size - profile[1..].iter().sum::<usize>();
            let factors = profile.iter().zip(terms).map(|(&count, terms)| terms[count]);
            weights.push(factors.fold(Wide::ONE, |product, factor| product * factor));
            counts.extend(profile.iter().map(|&count| count as u32));
        }
        for (count, class) in profile.iter_mut().zip(classes).skip(2) {
            if class.arity <= operands_left {
                *count += 1;
                operands_left -= class.arity;
                continue 'profiles;
            }
            operands_left += std::mem::take(count) * class.arity;
        }
        let starts = Choice::new((0..).step_by(classes.len()).zip(weights));
        return Some(ProfileList { counts, starts });
    }
}
