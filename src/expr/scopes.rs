//! Which binding each name has at each node of a program.
//!
//! A tree holds no bindings: a name means the nearest one round it, and with none it is an input.
//! So an expression can be moved anywhere, and any statement can be deleted. Each binding gets a
//! number only so that the text has no shadowing, which languages treat differently:
//!
//! | as the tree has it | as it is written |
//! | --- | --- |
//! | `let v = v + 1;` | `let v1 = v + 1;` |
//! | `let v = v * 2;` | `let v2 = v1 * 2;` |

use super::{Expr, Label};
use crate::grammar::{NameId, NameSet, Statement};

/// A place in [`Scopes::bound`].
type Scope = u32;

/// It takes linear time to build. For an expression of a grammar without statements, it is empty.
#[derive(Clone, Default)]
pub(crate) struct Scopes {
    /// For each node, the scope of its own text.
    of_nodes: Vec<Scope>,
    /// For each scope, the names that are bound in it.
    bound: Vec<NameSet>,
    /// For each scope, a row with the number of each of those bindings.
    numbers: Vec<u32>,
    /// For each name that statements bind, its bindings so far.
    counts: Vec<u32>,
    /// The statements that break their `inside` or `outside`, in rising order.
    pub misplaced: Vec<usize>,
    /// Those that have a block where the grammar's `nesting` allows none.
    pub too_deep: Vec<usize>,
    open: Vec<Open>,
}

/// A statement whose operands are being visited.
#[derive(Clone, Copy)]
struct Open {
    at: usize,
    operands_done: usize,
    /// The statements round it.
    nesting: usize,
    /// Where it stands, in its `scope`, and after it.
    outer: Scope,
    inner: Scope,
    after: Scope,
}

impl Scopes {
    pub fn new(expr: &Expr) -> Self {
        let mut scopes = Self::default();
        scopes.rebuild(expr);
        scopes
    }

    pub fn rebuild(&mut self, expr: &Expr) {
        self.of_nodes.clear();
        let Some(statements) = expr.grammar().statements() else { return };
        self.restart(statements.names.bound().len());
        let mut after_last: Scope = 0;
        while self.of_nodes.len() < expr.size() {
            let (at, parent) = (self.of_nodes.len(), self.open.last_mut());
            let (outer, nesting) = parent.map_or((0, 0), |it| it.next_operand(expr, after_last));
            let op = expr.operator_at(at);
            match op.statement.as_deref() {
                None => self.of_nodes.resize(expr.subtree_end(at), outer),
                Some(statement) => {
                    let has_block = || !statement.is_sequence && expr.grammar().has_block(op);
                    let is_too_deep = statements.max_nesting == Some(nesting) && has_block();
                    self.too_deep.extend(is_too_deep.then_some(at));
                    let [inner, after] = self.enter(statement, outer);
                    self.open.push(Open { at, operands_done: 0, nesting, outer, inner, after });
                }
            }
            let is_done = |it: &mut Open| it.operands_done == expr.operator_at(it.at).arity();
            while let Some(done) = self.open.pop_if(is_done) {
                if !expr.operator_at(done.at).is_sequence() {
                    after_last = done.after;
                }
            }
        }
    }

    /// Leaves only the outermost scope, in which none of so many `names` is bound.
    fn restart(&mut self, names: usize) {
        self.bound.clear();
        self.bound.push(NameSet::default());
        for row in [&mut self.numbers, &mut self.counts] {
            row.clear();
            row.resize(names, 0);
        }
        self.misplaced.clear();
        self.too_deep.clear();
    }

    /// Which binding of `name` the text of a node means, from 1 up, if there is one.
    #[inline]
    pub fn binding(&self, at: usize, name: NameId) -> Option<u32> {
        let scope = *self.of_nodes.get(at)? as usize;
        self.bound[scope].contains(name).then(|| self.numbers[scope * self.counts.len() + name])
    }

    /// For each name that statements bind, the number of its bindings.
    pub fn bindings(&self) -> &[u32] {
        &self.counts
    }

    pub fn is_sound(&self) -> bool {
        self.misplaced.is_empty() && self.too_deep.is_empty()
    }

    /// The first of [`misplaced`](Self::misplaced), and where it may stand, in words.
    pub fn first_misplaced(&self, expr: &Expr) -> Option<(usize, String)> {
        let (at, names) = (*self.misplaced.first()?, &expr.grammar().statements()?.names);
        let statement = expr.operator_at(at).statement.as_ref()?;
        let rules = [("inside", statement.inside), ("outside", statement.outside)];
        let rules = rules.into_iter().flat_map(|(side, set)| {
            set.iter().map(move |name| format!("{side} `{}`", names.get(name).text))
        });
        Some((at, format!("stands only {}", rules.collect::<Vec<String>>().join(" and "))))
    }

    /// Adds the next node, a statement. Returns the scope inside it, and the one after it.
    fn enter(&mut self, statement: &Statement, outer: Scope) -> [Scope; 2] {
        let &Statement { binds, declares, hides, .. } = statement;
        if !statement.may_stand_in(self.bound[outer as usize]) {
            self.misplaced.push(self.of_nodes.len());
        }
        (binds | declares).iter().for_each(|name| self.counts[name] += 1);
        let own = self.nested(outer, NameSet::default(), binds | declares);
        self.of_nodes.push(own);
        [self.nested(outer, hides, binds), self.nested(outer, NameSet::default(), declares)]
    }

    /// `outer` without the `hidden` names, and with the latest binding of each `added` one.
    fn nested(&mut self, outer: Scope, hidden: NameSet, added: NameSet) -> Scope {
        if (hidden | added).is_empty() {
            return outer;
        }
        let (width, row) = (self.counts.len(), self.numbers.len());
        self.numbers.extend_from_within(outer as usize * width..(outer as usize + 1) * width);
        added.iter().for_each(|name| self.numbers[row + name] = self.counts[name]);
        self.bound.push((self.bound[outer as usize] - hidden) | added);
        self.bound.len() as Scope - 1
    }
}

impl Open {
    /// The scope and the nesting of the next operand, given the scope after the last statement.
    fn next_operand(&mut self, expr: &Expr, after_last: Scope) -> (Scope, usize) {
        let place = self.operands_done;
        self.operands_done += 1;
        match expr.operator_at(self.at).statement.as_deref() {
            Some(it) if it.is_sequence && place == 0 => (self.outer, self.nesting),
            Some(it) if it.is_sequence => (after_last, self.nesting),
            Some(it) if it.has_in_scope(place) => (self.inner, self.nesting + 1),
            _ => (self.outer, self.nesting + 1),
        }
    }
}

impl Expr {
    /// The number of its statements, which is 0 unless it is a program. A
    /// [sequence](crate::Operator::is_sequence) is not one.
    pub fn statements(&self) -> usize {
        let operators = (0..self.size()).map(|at| self.operator_at(at));
        operators.filter(|op| op.is_statement() && !op.is_sequence()).count()
    }

    /// The inputs that a program names where no statement binds them, some more than once.
    pub(super) fn collect_free_names(&self, inputs: &mut Vec<Label>, scopes: &mut Scopes) {
        let Some(statements) = self.grammar().statements() else { return };
        scopes.rebuild(self);
        for (at, label) in self.labels(0..self.size()).enumerate() {
            let op = self.grammar().op(label.op);
            let used = op.names_used(label.payload).iter();
            let is_free = |&&name: &&NameId| scopes.binding(at, name).is_none();
            if op.is_input() {
                inputs.extend(used.clone().all(|name| is_free(&name)).then_some(label));
            } else {
                let free = used.filter(is_free).filter_map(|&it| statements.names.get(it).input);
                inputs.extend(free.map(|(op, payload)| Label { op, payload }));
            }
        }
    }
}
