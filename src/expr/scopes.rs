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
#[derive(Clone, Copy, Default)]
struct Open {
    at: usize,
    operands_done: usize,
    /// The statements round it.
    nesting: usize,
    /// Where it stands, in its `scope`, and after it.
    outer: Scope,
    inner: Scope,
    after: Scope,
    /// That of the operand at hand.
    given: Scope,
    /// Only the names that its binders have declared so far.
    collected: Scope,
    /// It is a binder of the statement round it, or in a block that is one.
    is_binder: bool,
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
            let at = self.of_nodes.len();
            let (outer, nesting, is_binder) = self.next_operand(expr, after_last);
            let op = expr.operator_at(at);
            match op.statement.as_deref() {
                None => self.of_nodes.resize(expr.subtree_end(at), outer),
                Some(statement) => {
                    let has_block = || !statement.is_sequence && expr.grammar().has_block(op);
                    let is_too_deep = statements.max_nesting == Some(nesting) && has_block();
                    self.too_deep.extend(is_too_deep.then_some(at));
                    let [inner, after] = self.enter(statement, outer);
                    let open = Open { at, nesting, outer, inner, after, ..Open::default() };
                    self.open.push(Open { is_binder, ..open });
                }
            }
            let is_done = |it: &mut Open| it.operands_done == expr.operator_at(it.at).arity();
            while let Some(mut done) = self.open.pop_if(is_done) {
                self.collect(&mut done, expr, after_last);
                self.of_nodes[done.at] = self.with_all_of(self.of_nodes[done.at], done.collected);
                if !expr.operator_at(done.at).is_sequence() {
                    let passed_on = if done.is_binder { done.collected } else { 0 };
                    after_last = self.with_all_of(done.after, passed_on);
                }
            }
        }
    }

    /// The scope and the nesting of the next node, and whether it is a binder. `after_last` is the
    /// scope after the operand before it.
    fn next_operand(&mut self, expr: &Expr, after_last: Scope) -> (Scope, usize, bool) {
        let Some(mut parent) = self.open.pop() else { return (0, 0, false) };
        self.collect(&mut parent, expr, after_last);
        let (place, deeper) = (parent.operands_done, parent.nesting + 1);
        let next = match expr.operator_at(parent.at).statement.as_deref() {
            Some(it) if !it.is_sequence => {
                let scope = if it.has_in_scope(place) { parent.inner } else { parent.outer };
                let is_binder = place < it.binders;
                let collected = if is_binder { 0 } else { parent.collected };
                (self.with_all_of(scope, collected), deeper, is_binder)
            }
            _ if place == 0 => (parent.outer, parent.nesting, parent.is_binder),
            _ => (after_last, parent.nesting, parent.is_binder),
        };
        self.open.push(Open { operands_done: place + 1, given: next.0, ..parent });
        next
    }

    /// If the last operand of `open` was a binder, notes what is new in the scope `after` it.
    fn collect(&mut self, open: &mut Open, expr: &Expr, after: Scope) {
        let binders = expr.operator_at(open.at).statement.as_ref().map_or(0, |it| it.binders);
        if (1..=binders).contains(&open.operands_done) {
            let is_new = |&name: &NameId| self.number(after, name) != self.number(open.given, name);
            let declared = self.bound[after as usize].iter().filter(is_new).collect();
            open.collected = self.nested(open.collected, NameSet::default(), declared, after);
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
        self.number(*self.of_nodes.get(at)?, name)
    }

    #[inline]
    fn number(&self, scope: Scope, name: NameId) -> Option<u32> {
        let scope = scope as usize;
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
        let (none, named) = (NameSet::default(), binds | declares);
        let own = self.nested(outer, none, named, outer);
        for name in named.iter() {
            self.counts[name] += 1;
            self.numbers[own as usize * self.counts.len() + name] = self.counts[name];
        }
        self.of_nodes.push(own);
        [self.nested(outer, hides, binds, own), self.nested(outer, none, declares, own)]
    }

    /// `outer` without the `hidden` names, and with the `added` ones as `source` has them.
    fn nested(&mut self, outer: Scope, hidden: NameSet, added: NameSet, source: Scope) -> Scope {
        if (hidden | added).is_empty() {
            return outer;
        }
        let (width, row) = (self.counts.len(), self.numbers.len());
        self.numbers.extend_from_within(outer as usize * width..(outer as usize + 1) * width);
        for name in added.iter() {
            self.numbers[row + name] = self.numbers[source as usize * width + name];
        }
        self.bound.push((self.bound[outer as usize] - hidden) | added);
        self.bound.len() as Scope - 1
    }

    fn with_all_of(&mut self, outer: Scope, source: Scope) -> Scope {
        self.nested(outer, NameSet::default(), self.bound[source as usize], source)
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
