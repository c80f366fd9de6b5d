//! What keeps inputs small: most mutants are made of a small part of their parent.
//!
//! A fuzzer keeps the first input that reaches something new, whatever else is in it, and a run
//! costs it time for each edge that is reached. Mutants of whole inputs only grow, and so get
//! slower. This way a large input is kept only for what no small one has reached.

use crate::expr::{Expr, Scopes, Structure};
use crate::grammar::SortId;
use crate::random::Stream;

/// One mutant in this many is made of the whole tree.
const WHOLE_EVERY: u64 = 4;

/// The most nodes of a part, one of these at random.
const PART_SIZES: [usize; 3] = [4, 8, 16];

/// Nodes to try for one that is in a small subtree.
const TRIES: usize = 4;

/// The largest subtree round a random node that is small, has one of these sorts and may stand
/// alone. `None` stands for the whole tree.
pub(in crate::fuzz) fn focus(expr: &Expr, sorts: &[SortId], stream: &mut Stream) -> Option<Expr> {
    let most = PART_SIZES[stream.index(PART_SIZES.len())];
    if expr.size() <= most || stream.below(WHOLE_EVERY) == 0 {
        return None;
    }
    let structure = Structure::new(expr);
    let part = (0..TRIES).find_map(|_| {
        let inside = stream.index(expr.size());
        let ancestors = (inside.saturating_sub(most)..=inside).map(|at| structure.subtree(at));
        ancestors
            .filter(|it| it.contains(&inside) && it.len() <= most)
            .find(|it| sorts.contains(&expr.sort_at(it.start)))
    })?;
    Some(expr.part(part)).filter(|it| !it.grammar().has_statements() || Scopes::new(it).is_sound())
}
