//! The ways to make one node simpler.

use std::ops::Range;

use super::{Shrinker, leaves, setting};
use crate::expr::{Expr, InputValue, Label, Structure};
use crate::grammar::{Literal, OpId, Operator, SortId};

/// How many of the simplest leaves stand for "anything will do here".
const PLAIN_LEAVES: usize = 3;

/// How many leaves the passes that try any leaf go through.
const ANY_LEAVES: usize = 64;

/// About how many descendants may take a node's place. A large subtree offers a sample, by size.
const HOISTS: usize = 64;

/// A family of edits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    /// The setting loses lists of input values, temporaries or its form.
    Setting,
    /// A large program gets constants for its operands, or loses a run of statements.
    Statements,
    /// A subtree becomes a plain leaf, a literal or an input of its value, or one of its
    /// descendants.
    Prune,
    /// A leaf becomes a plain one, or a smaller integer.
    PlainLeaf,
    /// An operator becomes a simpler one, which may take fewer of the operands.
    Operator,
    /// An operator over leaves becomes any leaf, or an input that holds one.
    Fold,
    /// A leaf becomes any simpler leaf.
    AnyLeaf,
    /// An input gets an earlier name, or a simpler value.
    Input,
}

impl Pass {
    pub const ALL: &[Self] = &[
        Self::Setting,
        Self::Statements,
        Self::Prune,
        Self::PlainLeaf,
        Self::Operator,
        Self::Fold,
        Self::AnyLeaf,
        Self::Input,
    ];
}

/// What takes the place of a subtree.
pub(super) enum Edit {
    Descendant(usize),
    Tree(Vec<Label>),
    Operator(OpId, Kept),
    /// The statements among these nodes of the whole tree go.
    Deletion(Range<usize>),
    /// The tree is edited already, and may have another setting.
    Whole(Expr),
}

/// Which operands a new operator keeps, by the nodes at which they start.
#[derive(Clone, Copy)]
pub(super) enum Kept {
    Only(usize),
    AllBut(usize),
    All,
}

impl Kept {
    fn operands(self, structure: &Structure, at: usize) -> impl Iterator<Item = usize> {
        structure.operands(at).filter(move |&operand| match self {
            Self::Only(kept) => operand == kept,
            Self::AllBut(dropped) => operand != dropped,
            Self::All => true,
        })
    }
}

impl Shrinker {
    /// The edits of `pass` at the node `at`, boldest first. Unless it `searches`, an integer can
    /// only become a boundary value.
    pub(super) fn edits(
        &self,
        pass: Pass,
        expr: &Expr,
        structure: &Structure,
        at: usize,
        searches: bool,
    ) -> Vec<Edit> {
        let (op, size) = (expr.operator_at(at), structure.subtree(at).len());
        let any_leaves = || self.leaves.of_sort(op.result).take(ANY_LEAVES);
        match (pass, size) {
            (Pass::Setting, _) if at == 0 => {
                setting::plainer(expr).into_iter().map(Edit::Whole).collect()
            }
            (Pass::Statements, _) if at == 0 => self.statement_edits(expr, structure),
            (Pass::Input, 1) if op.is_input() => {
                let renamed = setting::with_input_for(expr, structure, at, &self.request.space);
                renamed
                    .into_iter()
                    .chain(setting::with_simpler_value(expr, expr.label(at)))
                    .chain(self.with_simpler_held_leaves(expr, at))
                    .map(Edit::Whole)
                    .collect()
            }
            // A program also names inputs in its statements, and in leaves such as `x[i]`.
            (Pass::Input, _) if at == 0 && op.is_statement() => {
                let inputs = expr.input_labels().into_iter();
                inputs
                    .flat_map(|it| setting::with_simpler_value(expr, it))
                    .map(Edit::Whole)
                    .collect()
            }
            (Pass::Prune, 2..) => self.prunings(expr, structure, at),
            (Pass::PlainLeaf, 1) => {
                self.leaf_edits(expr, at, self.plainer_leaves(expr, at, searches))
            }
            (Pass::Operator, 2..) => self.simpler_operators(expr, structure, at),
            (Pass::Fold, 2..) if size == 1 + op.arity() => {
                let space = &self.request.space;
                let held = |leaf| setting::with_input_holding(expr, structure, at, leaf, space);
                let inputs = any_leaves().filter_map(held).map(Edit::Whole);
                any_leaves().map(|leaf| Edit::Tree(vec![leaf])).chain(inputs).collect()
            }
            (Pass::AnyLeaf, 1) => self.leaf_edits(expr, at, any_leaves().collect()),
            _ => Vec::new(),
        }
    }

    /// The edit at `at` and at all its `copies` at once, as `x - x` may fail only as `0 - 0`, and
    /// then at `at` alone. Results that would not be well sorted are left out.
    pub(super) fn apply(
        &self,
        expr: &Expr,
        structure: &Structure,
        at: usize,
        copies: &[usize],
        edit: Edit,
    ) -> [Option<Expr>; 2] {
        let subtree = |root| expr.labels(structure.subtree(root));
        let labels = match edit {
            Edit::Descendant(root) => subtree(root).collect(),
            Edit::Tree(labels) => labels,
            Edit::Operator(op, kept) => {
                let operands = kept.operands(structure, at).flat_map(subtree);
                std::iter::once(Label { op, payload: 0 }).chain(operands).collect()
            }
            Edit::Deletion(nodes) => return [None, self.without(expr, structure, nodes)],
            Edit::Whole(edited) => return [None, Some(edited)],
        };
        let keeps_sort = self.grammar().op(labels[0].op).result == expr.sort_at(at);
        let everywhere = (copies.len() > 1 && keeps_sort)
            .then(|| expr.with_copies_replaced(copies, structure.subtree(at).len(), &labels));
        [everywhere, self.graft(expr, structure, at, labels)]
    }

    fn prunings(&self, expr: &Expr, structure: &Structure, at: usize) -> Vec<Edit> {
        let (nodes, sort) = (structure.subtree(at), expr.sort_at(at));
        let mut trees: Vec<Vec<Label>> = self.plain_leaves(sort).map(|leaf| vec![leaf]).collect();
        if self.smallest.size(sort, usize::MAX).is_some_and(|size| size < nodes.len()) {
            trees.push(self.smallest.labels(sort, usize::MAX).collect());
        }
        trees.extend(self.of_equal_value(expr, at).into_iter().filter(|it| it.len() < nodes.len()));

        let size = |&root: &usize| structure.subtree(root).len();
        let mut descendants: Vec<usize> = nodes.skip(1).collect();
        descendants.sort_by_key(size);
        let stride = descendants.len().div_ceil(HOISTS);
        // Most subtrees are tiny, so the stride alone would leave out nearly all the large ones.
        let mut largest = descendants.split_off(descendants.len().saturating_sub(HOISTS / 2));
        let mut hoists: Vec<usize> = descendants.into_iter().step_by(stride).collect();
        hoists.append(&mut largest);
        hoists.extend(structure.operands(at));
        hoists.sort_by_key(size);
        let input =
            setting::with_input_for(expr, structure, at, &self.request.space).map(Edit::Whole);
        let hoists = hoists.into_iter().map(Edit::Descendant);
        trees.into_iter().map(Edit::Tree).chain(input).chain(hoists).collect()
    }

    fn plain_leaves(&self, sort: SortId) -> impl Iterator<Item = Label> {
        self.leaves.all().take(PLAIN_LEAVES).chain(self.leaves.of_sort(sort).take(PLAIN_LEAVES))
    }

    /// Leaves with the value of the subtree at `at`. Failing those, as for -5: an operator on one.
    pub(super) fn of_equal_value(&self, expr: &Expr, at: usize) -> Vec<Vec<Label>> {
        let (Some(known), space) = (expr.value_at(at, 0), &self.request.space) else {
            return Vec::new();
        };
        let (sort, value) = (expr.sort_at(at), known.raw);
        let mut trees: Vec<_> = leaves::with_value(space, sort, value).map(|it| vec![it]).collect();
        if trees.is_empty() {
            for (op, unary) in space.operators().filter(|(_, op)| op.result == sort) {
                let &[arg] = &unary.args[..] else { continue };
                let operands = [value, value.wrapping_neg(), !value]
                    .map(|it| leaves::with_value(space, arg, it));
                let root = Label { op, payload: 0 };
                trees.extend(operands.into_iter().flatten().map(|leaf| vec![root, leaf]));
            }
            trees.retain(|it| {
                Expr::from_labels(self.grammar(), it.clone()).first_value() == Some(known)
            });
        }
        trees
    }

    fn plainer_leaves(&self, expr: &Expr, at: usize, searches: bool) -> Vec<Label> {
        let Label { op, payload } = expr.label(at);
        let (own, sort) = (expr.operator_at(at), expr.sort_at(at));
        let mut labels: Vec<Label> = self.plain_leaves(sort).collect();
        if own.is_input() {
            labels.extend(expr.input_labels());
            labels.extend(expr.held_leaves(expr.label(at)).map(|(_, leaf)| leaf));
            let value = expr.leaf_value(expr.label(at));
            labels.extend(
                value.into_iter().flat_map(|it| leaves::with_value(&self.request.space, sort, it)),
            );
        }
        if let Some(Literal::Range(range)) = &expr.operator_at(at).literal {
            let smaller = leaves::smaller_integers(range, payload, searches);
            labels.extend(smaller.map(|payload| Label { op, payload }));
        }
        labels
    }

    /// For an input whose sort has no type.
    fn with_simpler_held_leaves(&self, expr: &Expr, at: usize) -> Vec<Expr> {
        let (input, mut edited) = (expr.label(at), Vec::new());
        let constants = || {
            let leaves = self.leaves.of_sort(expr.sort_at(at));
            leaves.filter(|it| self.grammar().op(it.op).is_constant()).take(ANY_LEAVES).collect()
        };
        for (list, held) in expr.held_leaves(input) {
            let simpler = self.leaves.simpler_than(held, constants()).into_iter();
            edited
                .extend(simpler.map(|it| expr.with_input_value(input, list, InputValue::Leaf(it))));
        }
        edited
    }

    fn leaf_edits(&self, expr: &Expr, at: usize, leaves: Vec<Label>) -> Vec<Edit> {
        let simpler = self.leaves.simpler_than(expr.label(at), leaves).into_iter();
        simpler.map(|leaf| Edit::Tree(vec![leaf])).collect()
    }

    fn simpler_operators(&self, expr: &Expr, structure: &Structure, at: usize) -> Vec<Edit> {
        fn complexity(op: &Operator) -> (usize, usize, &str, &str) {
            // A statement's symbol is only the name of its entry.
            let template = op.infix.as_ref().filter(|_| op.is_statement());
            let width = template.map(|it| it.pieces.iter().map(String::len).sum());
            (op.arity(), width.unwrap_or(op.symbol.len()), &op.symbol, &op.name)
        }
        let present = expr.operator_at(at);
        let mut simpler: Vec<(OpId, &Operator)> = self.request.space.operators().collect();
        simpler.retain(|(_, op)| op.arity() > 0 && complexity(op) < complexity(present));
        simpler.sort_by_key(|(_, op)| complexity(op));

        let mut edits = Vec::new();
        for (id, op) in simpler {
            let choices: Vec<Kept> = match present.arity() - op.arity() {
                // Another result would change the ancestors, perhaps for less simple ones.
                0 if op.result == present.result || at == 0 => vec![Kept::All],
                1 => structure.operands(at).map(Kept::AllBut).collect(),
                2.. if op.arity() == 1 => structure.operands(at).map(Kept::Only).collect(),
                _ => continue,
            };
            let fits = |kept: &Kept| {
                let sorts = kept.operands(structure, at).map(|operand| expr.sort_at(operand));
                sorts.eq(op.args.iter().copied())
            };
            edits.extend(choices.into_iter().filter(fits).map(|kept| Edit::Operator(id, kept)));
        }
        edits
    }
}
