//! Sampling with a random number generator of the user's.

use rand::Rng;
use rand::distr::Distribution;

use super::Generator;
use crate::expr::Expr;

/// Indices to try for a defined expression. Each tries a thousand trees.
const INDICES: usize = 8;

/// With the feature `rand`: the expression at an index that `rng` draws.
///
/// ```
/// use exprsmith::{Expr, Generator, Grammar, Options};
/// use rand::SeedableRng;
/// use rand::distr::Distribution;
///
/// let generator = Generator::new(&Grammar::bundled("c")?, &Options::new().size(9))?;
/// let mut rng = rand_chacha::ChaCha20Rng::seed_from_u64(1);
/// let expr: Expr = generator.sample(&mut rng);
/// assert!(expr.size() == 9 && expr.value().is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// `sample` has no way to fail. Where [`get`](Generator::get) finds no defined expression at eight
/// indices in a row, it returns a tree that is **not defined**, as [`Expr::is_defined`] will say.
/// With a [swarm](crate::Options::swarm), each sample builds the tables of its own subset.
impl Distribution<Expr> for Generator {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Expr {
        let mut generator = self.clone();
        for _ in 0..INDICES {
            if generator.get(rng.next_u64()).is_ok() {
                break;
            }
        }
        generator.expr
    }
}
