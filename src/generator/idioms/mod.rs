//! Near misses of idioms. A rewrite rule goes wrong where it nearly applies.
//!
//! | step | example |
//! | --- | --- |
//! | an idiom of the grammar | `({x} & {c}) == {c}` |
//! | its places are filled, perhaps with another idiom | `(a >> 3 & 6) == 6` |
//! | up to three small edits | `(a >> 3 & 6) != 7` |
//! | it replaces all or a part of a sampled expression | `b - ((a >> 3 & 6) != 7)` |
//!
//! An expression that the user gives is an idiom with no places.

mod formula;
mod idiom;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(super) use idiom::Idiom;

use super::operands::Operands;
use crate::expr::{Expr, Label, Scopes};
use crate::frozen::{BORROWED_SIZE, EDIT_COUNTS, EDIT_TRIES, NESTING_ODDS, PLANTING_TRIES};
use crate::grammar::SortId;
use crate::mutation::{Editor, Mutation, Mutation::*};
use crate::options::Request;
use crate::random::Stream;

const EDITS: [Mutation; 8] = [Relabel, Relabel, OffByOne, OffByOne, Swap, Hoist, Convert, Wrap];

/// The nodes that edits may add to an example.
const GROWTH: usize = 12;

pub(super) struct NearMisses {
    share: f64,
    /// By sort.
    idioms: Vec<Vec<Arc<Idiom>>>,
    /// The sorts that a whole expression may have.
    roots: Vec<SortId>,
    operands: Operands,
    sizes: RangeInclusive<usize>,
    max_depth: usize,
}

/// A tree, and the example that it is made from.
pub(super) type NearMiss<'a> = (Expr, Option<&'a Expr>);

impl NearMisses {
    /// The request's examples, or else those of the grammar's idioms that it asks for.
    pub fn idioms_for(request: &Request) -> Vec<Arc<Idiom>> {
        match request.examples.is_empty() && request.idioms > 0.0 {
            true => Idiom::all_of(request.space.grammar()),
            false => request.examples.iter().map(|it| Idiom::of_example(it).into()).collect(),
        }
    }

    /// `None` if none of `idioms` can be used.
    pub fn new(request: &Request, idioms: &[Arc<Idiom>]) -> Option<Self> {
        let (space, mut sizes) = (&request.space, request.extent.sizes());
        let mut by_sort = vec![Vec::new(); space.grammar().sorts().len()];
        for idiom in idioms.iter().filter(|idiom| idiom.is_within(space)) {
            by_sort[usize::from(idiom.sort)].push(Arc::clone(idiom));
        }
        let mut roots = space.roots().to_vec();
        if let Some(largest) = request.examples.iter().map(Expr::size).max() {
            sizes = 1..=sizes.end() + largest + GROWTH;
        }
        // An example of any sort may stand alone, unless a sort or a form is asked for.
        if roots == space.grammar().start() && request.form.is_none() {
            roots.extend(request.examples.iter().map(|it| it.sort_at(0)));
            roots.sort_unstable();
            roots.dedup();
        }
        by_sort.iter().any(|idioms| !idioms.is_empty()).then(|| Self {
            share: request.idioms,
            idioms: by_sort,
            roots,
            operands: Operands::new(space),
            sizes,
            max_depth: request.max_depth.unwrap_or(usize::MAX),
        })
    }

    pub fn most_nodes(&self) -> usize {
        *self.sizes.end()
    }

    /// A few to take the place of `host`, an expression, or none if it is to stay as it is.
    pub fn tries(&self, stream: &mut Stream) -> usize {
        if stream.unit() < self.share { PLANTING_TRIES } else { 0 }
    }

    /// `host`, a whole expression, with a near miss for all or a part of it.
    pub fn planted(&self, host: &Expr, stream: &mut Stream) -> Option<NearMiss<'_>> {
        self.plant(host, &self.roots, stream)
    }

    /// Plants in some of the expressions of `program`, and lists their roots.
    pub fn plant_in_program(
        &self,
        program: &mut Expr,
        stream: &mut Stream,
        roots: &mut Vec<usize>,
    ) {
        let (sampled, mut at) = (program.clone(), 0);
        program.clear();
        while at < sampled.size() {
            let is_statement = sampled.operator_at(at).is_statement();
            let nodes = at..if is_statement { at + 1 } else { sampled.subtree_end(at) };
            let tries = if is_statement { 0 } else { self.tries(stream) };
            let plant =
                |_| self.plant(&sampled.part(nodes.clone()), &[sampled.sort_at(at)], stream);
            if let Some((planted, _)) = (0..tries).find_map(plant) {
                roots.push(program.size());
                program.extend_from(&planted, 0..planted.size());
            } else {
                program.extend_from(&sampled, nodes.clone());
            }
            at = nodes.end;
        }
    }

    /// One of the examples, which are programs, with a few edits.
    pub fn edited_program(&self, stream: &mut Stream) -> Option<NearMiss<'_>> {
        let example = self.choose(&self.roots, stream)?.example.as_ref()?;
        let program = self.edited(example.without_setting(), &[example.sort_at(0)], stream);
        (self.fits(&program) && Scopes::new(&program).is_sound())
            .then_some((program, Some(example)))
    }

    fn plant(&self, host: &Expr, roots: &[SortId], stream: &mut Stream) -> Option<NearMiss<'_>> {
        let at = if stream.below(2) == 0 { 0 } else { stream.index(host.size()) };
        let own = [host.sort_at(at)];
        let sorts = if at == 0 { roots } else { &own };
        let idiom = self.choose(sorts, stream)?;
        let instance = Expr::from_labels(host.grammar(), self.instance(idiom, host, stream)?);
        let miss = self.edited(instance, sorts, stream);
        let planted = host.replaced(at..host.subtree_end(at), miss.labels(0..miss.size()));
        self.fits(&planted).then_some((planted, idiom.example.as_ref()))
    }

    fn choose(&self, sorts: &[SortId], stream: &mut Stream) -> Option<&Idiom> {
        let mut idioms = sorts.iter().flat_map(|&sort| &self.idioms[usize::from(sort)]);
        let place = stream.weighted(idioms.clone().map(|idiom| idiom.weight))?;
        idioms.nth(place).map(Arc::as_ref)
    }

    /// An operand is now and then another idiom, or a small part of `host`.
    fn instance(&self, idiom: &Idiom, host: &Expr, stream: &mut Stream) -> Option<Vec<Label>> {
        let odds = NESTING_ODDS * idiom.operands().count() as u64;
        idiom.instance(&self.operands, stream, |sort, stream| match stream.below(odds) {
            0 => self.choose(&[sort], stream)?.instance(&self.operands, stream, |_, _| None),
            1 => {
                let suits =
                    |&at: &usize| host.sort_at(at) == sort && !host.operator_at(at).is_constant();
                let root = stream.any((0..host.size()).filter(suits))?;
                let nodes =
                    Some(root..host.subtree_end(root)).filter(|it| it.len() <= BORROWED_SIZE);
                Some(host.labels(nodes?).collect())
            }
            _ => None,
        })
    }

    /// Its root keeps to `sorts`.
    fn edited(&self, mut tree: Expr, sorts: &[SortId], stream: &mut Stream) -> Expr {
        for _ in 0..EDIT_COUNTS[stream.index(EDIT_COUNTS.len())] {
            let edit = |_| {
                let (edit, stock) = (EDITS[stream.index(EDITS.len())], &mut &self.operands);
                let editor = Editor::new(&self.operands.space, &tree, stock, stream);
                editor.with_roots(sorts).apply(edit).filter(|changed| *changed != tree)
            };
            tree = (0..EDIT_TRIES).find_map(edit).unwrap_or(tree);
        }
        tree
    }

    fn fits(&self, tree: &Expr) -> bool {
        self.sizes.contains(&tree.size()) && tree.depth() <= self.max_depth
    }
}
