//! Records to a well-sorted tree within the size and depth limits.
//!
//! Each operand still to be read has the nodes of its smallest tree set aside. An operator *fits*
//! if the nodes that it adds to those are spare. So some operator always fits, nothing is taken
//! back, and a tree within the limits is read exactly as it was written.

use rustc_hash::FxHashMap;

use super::encoder::Encoder;
use super::placement::Placement;
use super::record::{Record, TAG_BYTES};
use super::tags::{CLASS_BITS, CLASSES, class};
use crate::edit::Smallest;
use crate::error::Error;
use crate::eval::Definer;
use crate::expr::{Expr, Label};
use crate::grammar::{OpId, SortId, Space};
use crate::options::Request;

/// For each class, the classes in which to look for a stand-in.
const NEAREST: [[usize; CLASSES]; CLASSES] =
    [[0, 1, 2, 3], [1, 0, 2, 3], [2, 1, 3, 0], [3, 2, 1, 0]];

pub(in crate::fuzz) struct Reader {
    pub space: Space,
    pub smallest: Smallest,
    pub encoder: Encoder,
    pub(super) placement: Option<Placement>,
    /// For a grammar with statements, if they are to be defined.
    pub(super) program_definer: Option<Definer>,
    pub max_size: usize,
    pub max_depth: usize,
    /// The operators in use, by tag.
    known: FxHashMap<u32, OpInfo>,
    /// The operators in use, by result and class.
    classes: Vec<[Vec<OpInfo>; CLASSES]>,
    /// The root of the smallest expression.
    smallest_root: SortId,
}

/// What reading needs of an operator, in one place.
#[derive(Clone, Copy)]
struct OpInfo {
    op: OpId,
    arity: usize,
    is_literal: bool,
    is_statement: bool,
    result: SortId,
    /// The sorts of the operands from the last, if there are at most three.
    operands: [SortId; 3],
    /// Its [`growth`](Reader::growth) where the depth bound is far.
    free_growth: Option<usize>,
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

        let definer = grammar.has_statements().then(|| Definer::new(space, request.defined));
        let mut reader = Self {
            program_definer: definer.transpose()?.flatten(),
            space: space.clone(),
            smallest,
            encoder: Encoder::new(grammar),
            placement: Placement::new(space),
            max_size,
            max_depth,
            known: FxHashMap::default(),
            classes: vec![Default::default(); grammar.sorts().len()],
            smallest_root,
        };
        for (id, op) in space.operators() {
            let tag = reader.encoder.tags.tag(id);
            let info = OpInfo {
                op: id,
                arity: op.arity(),
                is_literal: op.is_literal(),
                is_statement: op.is_statement(),
                result: op.result,
                operands: std::array::from_fn(|at| op.args.iter().nth_back(at).map_or(0, |&it| it)),
                free_growth: reader.growth(id, Hole { sort: op.result, depth: usize::MAX }),
            };
            reader.known.insert(tag, info);
            reader.classes[usize::from(op.result)][class(tag)].push(info);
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
            let growth = |info: &OpInfo| match hole.depth > far {
                true => info.free_growth,
                false => self.growth(info.op, hole),
            };
            let fits = move |info: &OpInfo| growth(info).is_some_and(|growth| growth <= spare);
            let chosen = Record::take(bytes).and_then(|it| self.choose(it, &[hole.sort], fits));
            let Some((info, number)) = chosen else {
                self.smallest.labels(hole.sort, hole.depth).for_each(|label| expr.push(label));
                continue;
            };
            spare -= growth(info).unwrap_or(0);
            let payload = if info.is_literal { tags.payload(info.op, number) } else { 0 };
            expr.push(Label { op: info.op, payload });

            let depth = hole.depth - usize::from(!info.is_statement);
            let (below, open) = (|sort| Hole { sort, depth }, holes.len());
            if info.arity <= info.operands.len() {
                // The same as the other arm, with no branch on the arity to mispredict.
                holes.extend(info.operands.map(below));
                holes.truncate(open + info.arity);
            } else {
                holes.extend(grammar.op(info.op).args.iter().rev().copied().map(below));
            }
        }
        expr
    }

    /// The operators in use whose result is `sort`.
    pub fn operators(&self, sort: SortId) -> impl Iterator<Item = OpId> + Clone {
        self.classes[usize::from(sort)].iter().flatten().map(|info| info.op)
    }

    fn root_sort(&self, mut bytes: &[u8]) -> SortId {
        if let &[only] = self.space.roots() {
            return only;
        }
        let fits = |info: &OpInfo| {
            self.least_size(info.op, self.max_depth).is_some_and(|it| it <= self.max_size)
        };
        let first =
            Record::take(&mut bytes).and_then(|it| self.choose(it, self.space.roots(), fits));
        first.map_or(self.smallest_root, |(info, _)| info.result)
    }

    /// The operator for `record`, and the number of its literal.
    #[inline(always)]
    fn choose(
        &self,
        record: Record,
        sorts: &[SortId],
        fits: impl Fn(&OpInfo) -> bool,
    ) -> Option<(&OpInfo, u128)> {
        // `contains` is tuned for long slices, and is not inlined.
        let suits = |info: &OpInfo| sorts.iter().any(|sort| sort.eq(&info.result));
        match self.known.get(&record.tag) {
            Some(info) if suits(info) && fits(info) => Some((info, record.number)),
            // Raw bytes seldom go on past a tag, so that gives their literals some variety.
            _ => Some((
                self.stand_in(record.tag, sorts, fits)?,
                record.number ^ u128::from(record.tag >> CLASS_BITS),
            )),
        }
    }

    #[inline(never)]
    fn stand_in(
        &self,
        tag: u32,
        sorts: &[SortId],
        fits: impl Fn(&OpInfo) -> bool,
    ) -> Option<&OpInfo> {
        NEAREST[class(tag)].into_iter().find_map(|class| {
            let infos = sorts.iter().flat_map(|&sort| &self.classes[usize::from(sort)][class]);
            infos
                .filter(|info| fits(info))
                .max_by_key(|info| self.encoder.tags.affinity(info.op, tag))
        })
    }

    /// The nodes that `op` needs in `hole`, beyond those set aside. `None` if it is too deep.
    fn growth(&self, op: OpId, hole: Hole) -> Option<usize> {
        let set_aside = self.smallest.size(hole.sort, hole.depth)?;
        Some(self.least_size(op, hole.depth)?.saturating_sub(set_aside))
    }

    /// The size of the smallest tree within `depth` that has `op` at its root.
    fn least_size(&self, op: OpId, depth: usize) -> Option<usize> {
        let op = self.space.grammar().op(op);
        let below = depth.checked_sub(usize::from(!op.is_statement()))?;
        op.tree_size(|arg| self.smallest.size(arg, below))
    }
}
