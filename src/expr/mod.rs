//! The flat tree.

mod builder;
mod fold;
mod node;
mod scopes;
mod setting;
#[cfg(feature = "serde")]
pub(crate) mod stored;
mod structure;
mod subtree;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::Arc;

pub use builder::{BuildError, ExprBuilder};
pub use node::Node;
pub(crate) use scopes::Scopes;
pub(crate) use setting::{InputValue, Setting};
#[cfg(feature = "serde")]
pub use stored::StoredExpr;
pub(crate) use structure::Structure;
pub use subtree::Subtree;

use crate::grammar::{Grammar, OpId, Operator, SortId};

/// An expression, or a program of statements: its nodes in prefix order, so that a subtree is a
/// slice.
///
/// Nothing recurses over it, so a chain a million deep is as safe as a leaf. `Display` prints it
/// in its grammar's notation; a [`Renderer`](crate::Renderer) is faster for many.
///
/// Take one apart with [`fold`](Self::fold) or [`root`](Self::root), and put one together with an
/// [`ExprBuilder`].
///
/// If its grammar has inputs, temporaries or forms, it also has a *setting*: the values of its
/// [`inputs`](Self::inputs), the operators that are bound to names, and its [`form`](Self::form).
/// That shows in a program and not in its text, and counts for equality.
#[derive(Clone, PartialEq, Eq)]
pub struct Expr {
    grammar: Grammar,
    pub(crate) ops: Vec<OpId>,
    /// One for each node, 0 unless it is a literal. Empty if the grammar has no literal.
    pub(crate) payloads: Vec<u64>,
    pub(crate) setting: Option<Arc<Setting>>,
}

/// What a node holds: its operator, and for a literal the payload that gives its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Label {
    pub op: OpId,
    pub payload: u64,
}

impl Expr {
    /// A buffer to sample into; not yet a tree.
    pub(crate) fn empty(grammar: &Grammar) -> Self {
        Self { grammar: grammar.clone(), ops: Vec::new(), payloads: Vec::new(), setting: None }
    }

    /// `labels` must be one well-sorted tree in prefix order.
    pub(crate) fn from_labels(grammar: &Grammar, labels: impl IntoIterator<Item = Label>) -> Self {
        let mut expr = Self::empty(grammar);
        labels.into_iter().for_each(|label| expr.push(label));
        expr
    }

    /// Another tree in the same setting.
    pub(crate) fn with_labels(&self, labels: impl IntoIterator<Item = Label>) -> Self {
        Self { setting: self.setting.clone(), ..Self::from_labels(&self.grammar, labels) }
    }

    /// The subtree `nodes`, in the same setting.
    pub(crate) fn part(&self, nodes: Range<usize>) -> Self {
        self.with_labels(self.labels(nodes))
    }

    /// The grammar that it belongs to.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.ops.len()
    }

    /// The number of nodes on the longest path from the root. A leaf has depth 1. Statements do not
    /// count, so a program is as deep as its deepest expression.
    pub fn depth(&self) -> usize {
        let (mut pending, mut at, mut deepest) = (Vec::new(), 0, 0);
        while at < self.size() {
            if self.operator_at(at).is_statement() {
                at += 1;
            } else {
                let end = if at == 0 { self.size() } else { self.subtree_end(at) };
                (deepest, at) = (deepest.max(self.depth_of(at..end, &mut pending)), end);
            }
        }
        deepest
    }

    /// The name of its sort; `expr` if the grammar names none.
    pub fn sort(&self) -> &str {
        &self.grammar.sort(self.sort_at(0)).name
    }

    /// The nodes in prefix order: each is followed by its operands, first to last.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator {
        (0..self.size()).map(|at| self.node(at))
    }

    /// The depth of the expression `nodes`, with the caller's stack.
    pub(crate) fn depth_of(&self, nodes: Range<usize>, pending: &mut Vec<u32>) -> usize {
        // So many operands are pushed whatever the arity, so that few nodes take a branch.
        const USUAL: usize = 4;
        pending.clear();
        pending.resize(64, 1);
        let (mut deepest, mut top): (u32, usize) = (0, 0);
        for &op in &self.ops[nodes] {
            let (depth, arity) = (pending[top], self.grammar.arity(op));
            deepest = deepest.max(depth);
            if arity > USUAL || top + USUAL > pending.len() {
                pending.resize(pending.len().max(top + arity + USUAL), 0);
                pending[top..top + arity].fill(depth + 1);
            }
            pending[top..top + USUAL].fill(depth + 1);
            top = (top + arity).wrapping_sub(1);
        }
        deepest as usize
    }

    fn node(&self, at: usize) -> Node<'_> {
        Node::new(&self.grammar, self.label(at))
    }

    pub(crate) fn operator_at(&self, at: usize) -> &Operator {
        self.grammar.op(self.ops[at])
    }

    pub(crate) fn sort_at(&self, at: usize) -> SortId {
        self.operator_at(at).result
    }

    #[inline]
    pub(crate) fn label(&self, at: usize) -> Label {
        Label { op: self.ops[at], payload: self.payloads.get(at).copied().unwrap_or(0) }
    }

    pub(crate) fn labels(
        &self,
        nodes: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Label> + ExactSizeIterator + Clone {
        nodes.map(|at| self.label(at))
    }

    /// The new label must have the signature of the old.
    pub(crate) fn set_label(&mut self, at: usize, label: Label) {
        self.ops[at] = label.op;
        if let Some(payload) = self.payloads.get_mut(at) {
            *payload = label.payload;
        }
    }

    pub(crate) fn push(&mut self, label: Label) {
        self.ops.push(label.op);
        if self.grammar.has_literals() {
            self.payloads.push(label.payload);
        }
    }

    /// Appends these nodes of `other`, which has the same grammar.
    pub(crate) fn extend_from(&mut self, other: &Self, nodes: Range<usize>) {
        self.ops.extend_from_slice(&other.ops[nodes.clone()]);
        self.payloads.extend_from_slice(other.payloads.get(nodes).unwrap_or_default());
    }

    pub(crate) fn reserve(&mut self, nodes: usize) {
        self.ops.reserve(nodes);
        if self.grammar.has_literals() {
            self.payloads.reserve(nodes);
        }
    }

    pub(crate) fn clear(&mut self) {
        self.ops.clear();
        self.payloads.clear();
    }

    /// Where the subtree at `root` ends.
    pub(crate) fn subtree_end(&self, root: usize) -> usize {
        let (mut end, mut lacking) = (root, 1);
        while lacking > 0 {
            (end, lacking) = (end + 1, lacking + self.grammar.arity(self.ops[end]) - 1);
        }
        end
    }

    /// For each node, where its subtree ends. Its first operand starts right after it, and each
    /// further operand where the one before ends.
    pub(crate) fn subtree_ends(&self, ends: &mut Vec<u32>) {
        ends.clear();
        ends.resize(self.size(), 0);
        let last = self.size().saturating_sub(1);
        for at in (0..self.size()).rev() {
            let arity = self.grammar.arity(self.ops[at]);
            let past = |end: u32, operand: usize| {
                select_unpredictable(operand < arity, ends[last.min(end as usize)], end)
            };
            // Two turns at least, so that the usual arities take the same branches.
            ends[at] = (0..arity.max(2)).fold(at as u32 + 1, past);
        }
    }
}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.ops.hash(state);
        self.payloads.hash(state);
        self.setting.hash(state);
    }
}

/// The operators' names in prefix order.
impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |node: Node<'_>| node.literal().unwrap_or_else(|| node.operator().name.clone());
        write!(f, "Expr({})", self.nodes().map(name).collect::<Vec<String>>().join(" "))
    }
}
