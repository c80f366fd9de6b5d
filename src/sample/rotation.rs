//! The algorithm of Aleksander Kiryk, "An algorithm for generating random mixed-arity trees", as
//! the paper gives it. The generator runs [a tuned form](super::by_rotation).

use rand_core::Rng;

use crate::error::Error;
use crate::profile::Profile;
use crate::random::below;

/// A uniformly random ordered tree with the given outdegrees, as its outdegrees in prefix order.
///
/// It shuffles them, and takes the one rotation that is a tree, in `O(n)` time. It fails if the
/// outdegrees do not sum to one less than their number.
///
/// ```
/// use rand_chacha::{ChaCha8Rng, rand_core::SeedableRng};
///
/// let tree = exprsmith::random_tree(&[0, 0, 2], &mut ChaCha8Rng::seed_from_u64(1))?;
/// assert_eq!(tree, [2, 0, 0]);
/// # Ok::<(), exprsmith::Error>(())
/// ```
pub fn random_tree<R: Rng + ?Sized>(
    outdegrees: &[usize],
    rng: &mut R,
) -> Result<Vec<usize>, Error> {
    Profile::from_degrees(outdegrees)?;
    let mut word = outdegrees.to_vec();
    for last in (1..word.len()).rev() {
        word.swap(last, below(last as u64 + 1, || rng.next_u64()) as usize);
    }
    let k = rotation_point(&word);
    word.rotate_left(k);
    Ok(word)
}

/// The length of the longest prefix that is a run of whole trees.
pub(super) fn rotation_point(word: &[usize]) -> usize {
    let mut n: i64 = 0;
    let mut k = 0;
    for (i, &outdegree) in word.iter().enumerate() {
        n += 1 - outdegree as i64;
        if n == 1 {
            n = 0;
            k = i + 1;
        }
    }
    k
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    fn is_tree(word: &[usize]) -> bool {
        let open = word.iter().try_fold(1_usize, |open, arity| Some(open.checked_sub(1)? + arity));
        open == Some(0)
    }

    /// Every word of `len` numbers that sum to `len - 1`: each distinct order of each multiset.
    fn words(len: usize) -> Vec<Vec<usize>> {
        let mut words = vec![vec![]];
        for place in 0..len {
            let extend = |word: &Vec<usize>| {
                let left = len - 1 - word.iter().sum::<usize>();
                let choices = if place + 1 == len { left..=left } else { 0..=left };
                choices.map(|next| [&word[..], &[next]].concat()).collect::<Vec<_>>()
            };
            words = words.iter().flat_map(extend).collect();
        }
        words
    }

    #[test]
    fn all_orders_of_every_multiset_hit_each_tree_equally_often() {
        for (len, catalan) in (1..=8).zip([1, 1, 2, 5, 14, 42, 132, 429]) {
            let mut hits: HashMap<Vec<usize>, usize> = HashMap::new();
            for mut word in words(len) {
                let k = rotation_point(&word);
                word.rotate_left(k);
                *hits.entry(word).or_default() += 1;
            }
            assert_eq!(hits.len(), catalan);
            assert!(hits.iter().all(|(tree, &count)| is_tree(tree) && count == len));
        }
    }
}
