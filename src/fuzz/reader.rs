//! Records to a well-sorted tree within the size and depth limits.
//!
//! Each operand still to be read has the nodes of its smallest tree set aside. An operator *fits*
//! if the nodes that it adds to those are spare. So some operator always fits, nothing is taken
//! back, and a tree within the limits is read exactly as it was written.

use rustc_hash::FxHashMap;

use super::encoder::Encoder;
use super::record::{Record, TAG_BYTES};
use super::tags::{CLASS_BITS, CLASSES, class};
use crate::edit::Smallest;
use crate::error::Error;
use crate::expr::{Expr, Label};
use crate::grammar::{OpId, SortId, Space};
use crate::options::Request;

/// For each class, the classes in which to look for a stand-in.
const NEAREST: [[usize; CLASSES]; CLASSES] =
    [[0, 1, 2, 3], [1, 0, 2, 3], [2, 1, 3, 0], [3, 2, 1, 0]];

pub(super) struct Reader {
    pub space: Space,
    pub smallest: Smallest,
    pub encoder: Encoder,
    pub max_size: usize,
    pub max_depth: usize,
    /// The operators in use, by tag.
    known: FxHashMap<u32, OpId>,
    /// The operators in use, by result and class.
    classes: Vec<[Vec<OpId>; CLASSES]>,
    /// The root of the smallest expression.
    smallest_root: SortId,
    /// By operator, its [`growth`](Self::growth) where the depth bound is far.
    free_growth: Vec<Option<usize>>,
}

/// An operand that is still to be read.
#[derive(Clone, Copy)]
struct Hole {
    sort: SortId,
    /// The depth that its subtree may have.
    depth: usize,
}

impl Reader {
    /// Fails if no expression is within the limits.
    pub fn new(request: &Request) -> Result<Self, Error> {
        let (space, grammar) = (&request.space, request.space.grammar());
        let max_size = *request.extent.sizes().end();
        let max_depth = request.max_depth.unwrap_or(usize::MAX);
        let smallest = Smallest::new(space);
        let sized = |&root: &SortId| Some((smallest.size(root, max_depth)?, root));
        let smallest_root = match space.roots().iter().filter_map(sized).min() {
            Some((size, root)) if size <= max_size => root,
            least => return Err(request.impossible_size(None, least.map(|(size, _)| size))),
        };

        let mut reader = Self {
            space: space.clone(),
            smallest,
            encoder: Encoder::new(grammar),
            max_size,
            max_depth,
            known: FxHashMap::default(),
            classes: vec![Default::default(); grammar.sorts().len()],
            smallest_root,
            free_growth: vec![None; grammar.operators().len()],
        };
        for (id, op) in space.operators() {
            let tag = reader.encoder.tags.tag(id);
            reader.known.insert(tag, id);
            reader.classes[usize::from(op.result)][class(tag)].push(id);
            reader.free_growth[usize::from(id)] =
                reader.growth(id, Hole { sort: op.result, depth: usize::MAX });
        }
        Ok(reader)
    }

    /// Takes one tree off `bytes`. If they end first, the missing operands are the smallest trees.
    pub fn read(&self, bytes: &mut &[u8]) -> Expr {
        let (grammar, tags) = (self.space.grammar(), &*self.encoder.tags);
        let mut expr = Expr::empty(grammar);
        expr.reserve(self.max_size.min(bytes.len() / TAG_BYTES));
        let root = Hole { sort: self.root_sort(bytes), depth: self.max_depth };
        let mut spare = self.max_size - self.smallest.size(root.sort, root.depth).unwrap_or(0);
        let mut holes = Vec::with_capacity(32);
        holes.push(root);
        // No smallest tree is deeper than the number of sorts.
        let far = self.classes.len();

        while let Some(hole) = holes.pop() {
            let growth = |op: OpId| match hole.depth > far {
                true => self.free_growth[usize::from(op)],
                false => self.growth(op, hole),
            };
            let fits = |op| growth(op).is_some_and(|growth| growth <= spare);
            let chosen = Record::take(bytes).and_then(|it| self.choose(it, &[hole.sort], fits));
            let Some((id, number)) = chosen else {
                self.smallest.labels(hole.sort, hole.depth).for_each(|label| expr.push(label));
                continue;
            };
            spare -= growth(id).unwrap_or(0);
            let op = grammar.op(id);
            let payload = op.literal.as_ref().map_or(0, |it| tags.payload(id, it, number));
            expr.push(Label { op: id, payload });
            for &sort in op.args.iter().rev() {
                holes.push(Hole { sort, depth: hole.depth - 1 });
            }
        }
        expr
    }

    /// The operators in use whose result is `sort`.
    pub fn operators(&self, sort: SortId) -> impl Iterator<Item = OpId> + Clone {
        self.classes[usize::from(sort)].iter().flatten().copied()
    }

    fn root_sort(&self, mut bytes: &[u8]) -> SortId {
        if let &[only] = self.space.roots() {
            return only;
        }
        let fits = |op| self.least_size(op, self.max_depth).is_some_and(|it| it <= self.max_size);
        let first =
            Record::take(&mut bytes).and_then(|it| self.choose(it, self.space.roots(), fits));
        first.map_or(self.smallest_root, |(op, _)| self.space.grammar().op(op).result)
    }

    /// The operator for `record`, and the number of its literal.
    #[inline]
    fn choose(
        &self,
        record: Record,
        sorts: &[SortId],
        fits: impl Fn(OpId) -> bool,
    ) -> Option<(OpId, u128)> {
        match self.known.get(&record.tag) {
            Some(&op) if sorts.contains(&self.space.grammar().op(op).result) && fits(op) => {
                Some((op, record.number))
            }
            // Raw bytes seldom go on past a tag, so that gives their literals some variety.
            _ => Some((
                self.stand_in(record.tag, sorts, fits)?,
                record.number ^ u128::from(record.tag >> CLASS_BITS),
            )),
        }
    }

    fn stand_in(&self, tag: u32, sorts: &[SortId], fits: impl Fn(OpId) -> bool) -> Option<OpId> {
        NEAREST[class(tag)].into_iter().find_map(|class| {
            let ops = sorts.iter().flat_map(|&sort| &self.classes[usize::from(sort)][class]);
            ops.copied()
                .filter(|&op| fits(op))
                .max_by_key(|&op| self.encoder.tags.affinity(op, tag))
        })
    }

    /// The nodes that `op` needs in `hole`, beyond those set aside. `None` if it is too deep.
    fn growth(&self, op: OpId, hole: Hole) -> Option<usize> {
        Some(self.least_size(op, hole.depth)? - self.smallest.size(hole.sort, hole.depth)?)
    }

    /// The size of the smallest tree within `depth` that has `op` at its root.
    fn least_size(&self, op: OpId, depth: usize) -> Option<usize> {
        let below = depth.checked_sub(1)?;
        self.space.grammar().op(op).args.iter().try_fold(1, |size: usize, &arg| {
            Some(size.saturating_add(self.smallest.size(arg, below)?))
        })
    }
}
