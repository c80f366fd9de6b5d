//! Walking a tree from the root down.

use std::fmt;
use std::sync::Arc;

use super::{Expr, Node, Structure};

/// A node of an [`Expr`], with all that is below it. Cloning is cheap.
///
/// ```
/// use exprsmith::{ExprBuilder, Grammar};
///
/// let grammar = Grammar::bundled("arithmetic")?;
/// let mut builder = ExprBuilder::new(&grammar);
/// for name in ["*", "+", "x", "1", "y"] {
///     builder.operator(name)?;
/// }
/// let expr = builder.finish()?;
/// assert_eq!(expr.root().node().operator().name(), "*");
/// let texts: Vec<String> = expr.children().map(|child| child.to_string()).collect();
/// assert_eq!(texts, ["x + 1", "y"]);
/// assert!(expr.subtrees().map(|subtree| subtree.size()).eq([5, 3, 1, 1, 1]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Subtree<'a> {
    expr: &'a Expr,
    structure: Arc<Structure>,
    root: usize,
}

impl Expr {
    /// The whole tree, to walk down from. This takes linear time, and each step then constant time.
    pub fn root(&self) -> Subtree<'_> {
        Subtree { expr: self, structure: Structure::new(self).into(), root: 0 }
    }

    /// The operands of the root, first to last.
    pub fn children(&self) -> impl ExactSizeIterator<Item = Subtree<'_>> {
        self.root().children()
    }

    /// The subtree of each node, in the order of [`nodes`](Self::nodes).
    pub fn subtrees(&self) -> impl DoubleEndedIterator<Item = Subtree<'_>> + ExactSizeIterator {
        let whole = self.root();
        (0..self.size()).map(move |root| Subtree { root, ..whole.clone() })
    }
}

impl<'a> Subtree<'a> {
    /// The node at its top.
    pub fn node(&self) -> Node<'a> {
        self.expr.node(self.root)
    }

    /// The place of that node among the [`nodes`](Expr::nodes) of the whole expression.
    pub fn index(&self) -> usize {
        self.root
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        self.structure.subtree(self.root).len()
    }

    /// Its operands, first to last.
    pub fn children(&self) -> impl ExactSizeIterator<Item = Self> + use<'a> {
        let mut next = Self { root: self.root + 1, ..self.clone() };
        (0..self.node().operator().arity()).map(move |_| {
            let child = next.clone();
            next.root += child.size();
            child
        })
    }

    /// A copy that is an expression of its own, with the same values for its inputs.
    pub fn to_expr(&self) -> Expr {
        self.expr.part(self.structure.subtree(self.root))
    }
}

impl fmt::Display for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_expr(), f)
    }
}

impl fmt::Debug for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subtree").field("index", &self.root).field("tree", &self.to_expr()).finish()
    }
}
