//! The writer for all that a walk from left to right cannot do: statements, an operand that is
//! written twice, and other text in place of a subtree, such as a temporary's name, an input's
//! value or a pattern's hole.
//!
//! With `min = "{0} < {1} ? {0} : {1}"`, the tree `min(min(a, b), c)` is:
//!
//! | | text |
//! | --- | --- |
//! | with `t1` for the inner `min` | `t1 < c ? t1 : c` |
//! | with no name | `min(a, b) < c ? min(a, b) : c` |
//!
//! Inside an operand that is written twice, no other is, so the text stays linear.

use super::lines::{Lines, Margin, Numbers};
use crate::expr::{Expr, Scopes, Structure};
use crate::syntax::{Binding, Layout, Place};

pub(crate) struct CodeWriter<'a> {
    layout: &'a Layout,
    expr: &'a Expr,
    structure: &'a Structure,
    scopes: Scopes,
    /// If not, an operator whose template names an operand twice is always a call.
    expands: bool,
    margin: Margin,
}

enum Task<'a> {
    ClosingParenthesis,
    /// A piece of the template of the node `at`, which started on a line with this margin.
    Piece {
        text: &'a str,
        at: usize,
        margin: Margin,
    },
    Node {
        at: usize,
        place: Place,
        expands: bool,
        may_be_wrapped: bool,
    },
}

impl<'a> CodeWriter<'a> {
    pub fn new(
        layout: &'a Layout,
        expr: &'a Expr,
        structure: &'a Structure,
        expands: bool,
    ) -> Self {
        let scopes = if layout.is_indented { Scopes::new(expr) } else { Scopes::default() };
        Self { layout, expr, structure, scopes, expands, margin: 0..0 }
    }

    /// For a program that starts on a line of the output with this margin.
    pub fn with_margin(self, margin: Margin) -> Self {
        Self { margin, ..self }
    }

    /// Appends the subtree at `root`. `stand_in` may fill a buffer with the text for a node, and
    /// says whether it has. `extra` says whether to add needless parentheses.
    pub fn write(
        &self,
        root: usize,
        stand_in: impl Fn(usize, &mut Vec<u8>) -> bool,
        mut extra: impl FnMut() -> bool,
        out: &mut Vec<u8>,
    ) {
        let (layout, separates_tokens) = (self.layout, self.layout.separates_tokens);
        let mut lines =
            Lines { start: out.len(), out, separates_tokens, margin: self.margin.clone() };
        let (mut buffer, mut operands) = (Vec::new(), Vec::new());
        let (place, expands) = (layout.root, self.expands);
        let mut tasks = vec![Task::Node { at: root, place, expands, may_be_wrapped: true }];
        while let Some(task) = tasks.pop() {
            let (at, place, expands, may_be_wrapped) = match task {
                Task::Node { at, place, expands, may_be_wrapped } => {
                    (at, place, expands, may_be_wrapped)
                }
                Task::Piece { text, at, margin } => {
                    self.append(text.as_bytes(), at, &margin, &mut lines);
                    continue;
                }
                Task::ClosingParenthesis => {
                    lines.plain(b")");
                    continue;
                }
            };
            let (label, op) = (self.expr.label(at), self.expr.operator_at(at));
            let call = layout.syntax(label.op);
            let syntax = call.expansion.as_deref().filter(|_| expands).unwrap_or(call);
            buffer.clear();
            let is_replaced = stand_in(at, &mut buffer);
            let (opening, binding) = match (is_replaced, op.arity()) {
                (true, 0) => (&buffer[..], layout.binding(label.op, &buffer)),
                (true, _) => (&buffer[..], Binding::Atom),
                (false, 0) => {
                    let text = layout.start(label, &mut buffer);
                    (text, layout.binding(label.op, text))
                }
                (false, _) => (syntax.template.pieces[0].as_bytes(), syntax.binding),
            };
            if !op.is_statement() && (may_be_wrapped && extra()) | place.needs_parentheses(binding)
            {
                lines.plain(b"(");
                tasks.push(Task::ClosingParenthesis);
            }
            let margin = lines.margin.clone();
            self.append(opening, at, &margin, &mut lines);
            if is_replaced {
                continue;
            }
            // An operand of a statement may be a name that it declares, which takes no parentheses.
            let may_be_wrapped = !op.is_statement();
            operands.clear();
            operands.extend(self.structure.operands(at));
            for (written, &operand) in syntax.template.order.iter().enumerate().rev() {
                let (place, expands) = (syntax.places[written], expands && !op.doubles(operand));
                let text = &syntax.template.pieces[written + 1];
                if !text.is_empty() {
                    tasks.push(Task::Piece { text, at, margin: margin.clone() });
                }
                tasks.push(Task::Node { at: operands[operand], place, expands, may_be_wrapped });
            }
        }
    }

    #[inline]
    fn append(&self, text: &[u8], at: usize, margin: &Margin, lines: &mut Lines<'_>) {
        let Some(statements) = self.layout.grammar.statements().filter(|_| self.layout.is_indented)
        else {
            return lines.plain(text);
        };
        let used = self.expr.operator_at(at).names_used(self.expr.label(at).payload);
        let has_bound_name = used.iter().any(|&name| self.scopes.binding(at, name).is_some());
        let numbers = Numbers { names: &statements.names, scopes: &self.scopes, at };
        lines.of_node(text, margin, has_bound_name.then_some(numbers));
    }
}
