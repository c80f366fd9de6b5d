//! What a counting table is indexed by.

use crate::options::Extent;

/// Gives each tree a number, its *amount*, that is the sum of the costs of its nodes.
pub(crate) enum Measure {
    /// Each node costs 1.
    Size { largest: usize },
    /// An amount is a number in mixed radix, with a digit for each arity but 0 that counts the
    /// nodes of that arity. Amounts add only where no digit carries.
    Profile {
        /// Each arity with the place value of its digit.
        places: Vec<(usize, usize)>,
        /// The sum of the digits of each amount. A carry lowers it.
        digit_sums: Vec<u32>,
    },
}

impl Measure {
    /// What [`len`](Self::len) would be, to refuse an extent before anything is built.
    pub fn len_for(extent: &Extent) -> f64 {
        match extent {
            Extent::Sizes(sizes) => *sizes.end() as f64 + 1.0,
            Extent::Profile(profile) => {
                profile.counts().skip(1).map(|(_, count)| count as f64 + 1.0).product()
            }
        }
    }

    pub fn new(extent: &Extent) -> Self {
        let Extent::Profile(profile) = extent else {
            return Self::Size { largest: *extent.sizes().end() };
        };
        let mut places = vec![(0, 0)];
        let mut digit_sums: Vec<u32> = vec![0];
        for (arity, count) in profile.counts().skip(1) {
            let place = digit_sums.len();
            places.push((arity, place));
            for amount in place..place * (count + 1) {
                digit_sums.push(digit_sums[amount - place] + 1);
            }
        }
        Self::Profile { places, digit_sums }
    }

    /// The amounts are `0..len`.
    pub fn len(&self) -> usize {
        match self {
            Self::Size { largest } => largest + 1,
            Self::Profile { digit_sums, .. } => digit_sums.len(),
        }
    }

    /// The amount of the asked trees that have `size` nodes.
    pub fn amount(&self, size: usize) -> usize {
        match self {
            Self::Size { .. } => size,
            Self::Profile { .. } => self.len() - 1,
        }
    }

    /// The amount of a leaf, which no tree is below.
    pub fn least(&self) -> usize {
        usize::from(matches!(self, Self::Size { .. }))
    }

    /// `None` if no asked tree has a node of this arity.
    pub fn cost(&self, arity: usize) -> Option<usize> {
        match self {
            Self::Size { .. } => Some(1),
            Self::Profile { places, .. } => {
                places.iter().find(|&&(known, _)| known == arity).map(|&(_, place)| place)
            }
        }
    }

    /// Whether `whole` is the sum of `part` and another amount.
    #[inline]
    pub fn splits(&self, whole: usize, part: usize) -> bool {
        part <= whole
            && match self {
                Self::Size { .. } => true,
                Self::Profile { digit_sums: sums, .. } => {
                    sums[part] + sums[whole - part] == sums[whole]
                }
            }
    }
}
