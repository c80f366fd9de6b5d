//! The value of a whole tree, for each list of input values.

use std::ops::Range;

use super::program::Interpreter;
use super::{Outcome, Results, leaf_value, subtree_outcome};
use crate::expr::{Expr, InputValue, Label};
use crate::grammar::ValueType;
use crate::options::Defined;
use crate::value::{Scalar, Value};

const FINE: Outcome = Outcome { value: 0, defined: true };

impl Expr {
    /// The value, unless an evaluated operation is undefined or an entry has no `eval` or `value`.
    ///
    /// That of a program is the checksum of what it shows and of its variables at the end.
    ///
    /// With inputs, it is that for their first list of values. A float or a `u128` is no [`Value`];
    /// [`values`](Self::values) has those.
    ///
    /// ```
    /// use exprsmith::{Generator, Grammar, Options};
    ///
    /// let grammar = Grammar::parse(
    ///     "sorts.int = 'i8'\n[operators]\n'*' = { arity = 2, eval = 'mul' }\n'10' = 0",
    /// )?;
    /// let value = |size| -> Result<_, exprsmith::Error> {
    ///     Ok(Generator::new(&grammar, &Options::new().size(size))?.get(0)?.value())
    /// };
    /// assert_eq!(value(3)?.map(|value| value.to_i128()), Some(100));
    /// assert_eq!(value(5)?, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn value(&self) -> Option<Value> {
        Value::new(self.first_value()?)
    }

    /// The value for each list of input values, or the only one if there is no input.
    ///
    /// ```
    /// use exprsmith::{Grammar, Parser};
    ///
    /// let expr = Parser::new(&Grammar::bundled("c-opt")?).parse("1.0f / -0.0f")?;
    /// assert_eq!(expr.values().unwrap()[0].to_f64(), Some(f64::NEG_INFINITY));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn values(&self) -> Option<Vec<Scalar>> {
        self.values_in(0..self.lists())
    }

    /// Whether it has no undefined operation that `defined` rules out, in any list of input values.
    ///
    /// ```
    /// use exprsmith::{Defined, ExprBuilder, Grammar};
    ///
    /// let grammar = Grammar::parse(
    ///     "sorts.int = 'i32'
    ///     [operators]
    ///     '&&' = { arity = 2, eval = 'logical_and' }
    ///     '/' = { arity = 2, eval = 'div' }
    ///     '0' = 0",
    /// )?;
    /// let mut builder = ExprBuilder::new(&grammar);
    /// builder.operator("&&")?.operator("0")?.operator("/")?.operator("0")?.operator("0")?;
    /// let expr = builder.finish()?;
    /// assert!(expr.is_defined(Defined::WhereEvaluated) && !expr.is_defined(Defined::Everywhere));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_defined(&self, defined: Defined) -> bool {
        let are_defined = |outcomes: &[Outcome]| outcomes.iter().all(|outcome| outcome.defined);
        defined == Defined::Unchecked
            || self
                .evaluate(0..self.lists(), defined, &mut Vec::new(), |_, _| {})
                .is_some_and(are_defined)
    }

    /// Whether what its program prints changes if the lowest bit of the value of node number `node`
    /// is flipped: that is, whether a miscompilation there would be seen. Overflow after the fault
    /// wraps. The value of a statement is what it stores.
    pub fn reveals_fault_at(&self, node: usize) -> bool {
        let (form, mut stack) = (self.form_in_use(), Vec::new());
        let mut shown = |fault: Option<usize>| {
            let flip = |at: usize, outcomes: &mut [Outcome]| {
                outcomes.iter_mut().for_each(|it| it.value ^= i128::from(fault == Some(at)));
            };
            let outcomes = self.evaluate(0..self.lists(), Defined::Unchecked, &mut stack, flip)?;
            let Results { each, overall } = Results::new(form, &self.scalars(outcomes)?)?;
            Some(if form.reduce.is_some() { vec![overall] } else { each })
        };
        shown(None) != shown(Some(node))
    }

    /// The value of a leaf of this expression's grammar, in its first list of input values.
    #[inline(always)]
    pub(crate) fn leaf_value(&self, leaf: Label) -> Option<i128> {
        let op = self.grammar().op(leaf.op);
        match op.is_input().then(|| self.input_value(leaf, 0)) {
            Some(InputValue::Known(value)) => Some(value),
            _ => leaf_value(op, leaf.payload),
        }
    }

    pub(crate) fn first_value(&self) -> Option<Scalar> {
        self.values_in(0..1)?.pop()
    }

    /// That of the subtree at `at`, with one list of input values. In a program, it is what an
    /// expression comes to when it first runs.
    pub(crate) fn value_at(&self, at: usize, list: usize) -> Option<Scalar> {
        if !self.operator_at(0).is_statement() {
            return self.part(at..self.subtree_end(at)).values_in(list..list + 1)?.pop();
        }
        let value_type = self.grammar().sort(self.sort_at(at)).value_type;
        let (value_type, mut first) = (value_type.filter(|it| !it.is_pointer())?, None);
        self.evaluate(list..list + 1, Defined::WhereEvaluated, &mut Vec::new(), |node, it| {
            first = first.or(it.first().copied().filter(|_| node == at));
        })?;
        first.filter(|it| it.defined).map(|it| Scalar { raw: it.value, value_type })
    }

    fn values_in(&self, lists: Range<usize>) -> Option<Vec<Scalar>> {
        let mut stack = Vec::new();
        let outcomes = self.evaluate(lists, Defined::WhereEvaluated, &mut stack, |_, _| {})?;
        self.scalars(outcomes).filter(|_| outcomes.iter().all(|outcome| outcome.defined))
    }

    fn scalars(&self, outcomes: &[Outcome]) -> Option<Vec<Scalar>> {
        let sort = self.grammar().sort(self.sort_at(0));
        let own = sort.value_type.filter(|it| !it.is_pointer());
        let value_type = if sort.is_statement { ValueType::CHECKSUM } else { own? };
        Some(outcomes.iter().map(|outcome| Scalar { raw: outcome.value, value_type }).collect())
    }

    /// The root's outcome for each of `lists`. `visit` sees those of each node, and may change
    /// them. In a program, it sees them each time that the node runs.
    ///
    /// A node is done for all lists at once, so its operator is looked up and predicted only once.
    pub(crate) fn evaluate<'s>(
        &self,
        lists: Range<usize>,
        defined: Defined,
        stack: &'s mut Vec<Outcome>,
        mut visit: impl FnMut(usize, &mut [Outcome]),
    ) -> Option<&'s [Outcome]> {
        if self.grammar().has_statements() {
            stack.clear();
            let has_meaning = self.nodes().all(|node| node.operator().semantics.is_some());
            let lists = lists.filter(|_| has_meaning);
            stack.extend(lists.map(|list| Interpreter::run(self, list, defined, &mut visit)));
            return has_meaning.then_some(stack);
        }
        // The stack has rows of this width. The lowest says whether all temporaries are defined.
        let (width, setting) = (lists.len(), self.setting());
        stack.clear();
        stack.resize(width, FINE);
        // Backwards, so a node's operands are on the stack, with the first on top.
        for at in (0..self.size()).rev() {
            let (op, label, top) = (self.operator_at(at), self.label(at), stack.len());
            let row = top.checked_sub(op.arity() * width)?;
            if op.arity() > 0 {
                // Any row will do for an operand past the arity.
                let rows = [1, 2, 3].map(|up| if up <= op.arity() { top - up * width } else { 0 });
                // An operand that is written twice may be bound first, even where `op` is skipped.
                for &place in &op.doubled {
                    (0..width).for_each(|list| {
                        stack[list].defined &= stack[rows.get(place).unwrap_or(&0) + list].defined
                    });
                }
                for list in 0..width {
                    let operands =
                        [stack[rows[0] + list], stack[rows[1] + list], stack[rows[2] + list]];
                    stack[row + list] = subtree_outcome(op, 0, &operands, defined)?;
                }
                stack.truncate(row + width);
            } else if let Some(place) = op.is_input().then(|| setting.place_of(label)).flatten() {
                for list in lists.clone() {
                    let InputValue::Known(value) = setting.list(list)[place] else { return None };
                    stack.push(Outcome { value, defined: true });
                }
            } else {
                stack.resize(
                    row + width,
                    Outcome { value: leaf_value(op, label.payload)?, defined: true },
                );
            }
            visit(at, &mut stack[row..]);
        }
        let (temporaries, root) = stack.split_at_mut(width);
        root.iter_mut().zip(temporaries).for_each(|(own, other)| own.defined &= other.defined);
        Some(root)
    }
}
