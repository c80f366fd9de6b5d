//! Writes a tree with other text in place of some subtrees: a temporary's name, an input's value,
//! or a pattern's hole. Unlike the other renderers, it can write an operand twice.
//!
//! With `min = "{0} < {1} ? {0} : {1}"`, the tree `min(min(a, b), c)` is:
//!
//! | | text |
//! | --- | --- |
//! | with `t1` for the inner `min` | `t1 < c ? t1 : c` |
//! | with no name | `min(a, b) < c ? min(a, b) : c` |
//!
//! Inside an operand that is written twice, no other is, so the text stays linear.

use crate::expr::{Expr, Structure};
use crate::syntax::{Binding, Layout, Place, fuses};

pub(crate) struct CodeWriter<'a> {
    pub layout: &'a Layout,
    pub expr: &'a Expr,
    pub structure: &'a Structure,
    /// If not, an operator whose template names an operand twice is always a call.
    pub expands: bool,
}

enum Task<'a> {
    Text(&'a str),
    Node { at: usize, place: Place, expands: bool },
}

impl CodeWriter<'_> {
    /// Appends the subtree at `root`. `stand_in` may fill a buffer with the text for a node, and
    /// says whether it has. `extra` says whether to add needless parentheses.
    pub fn write(
        &self,
        root: usize,
        stand_in: impl Fn(usize, &mut Vec<u8>) -> bool,
        mut extra: impl FnMut() -> bool,
        out: &mut Vec<u8>,
    ) {
        let (layout, start) = (self.layout, out.len());
        let mut append = |text: &[u8]| {
            if layout.separates_tokens && fuses(&out[start..], text) {
                out.push(b' ');
            }
            out.extend_from_slice(text);
        };
        let (mut buffer, mut operands) = (Vec::new(), Vec::new());
        let mut tasks = vec![Task::Node { at: root, place: layout.root, expands: self.expands }];
        while let Some(task) = tasks.pop() {
            let (at, place, expands) = match task {
                Task::Node { at, place, expands } => (at, place, expands),
                Task::Text(text) => {
                    append(text.as_bytes());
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
            if extra() | place.needs_parentheses(binding) {
                append(b"(");
                tasks.push(Task::Text(")"));
            }
            append(opening);
            if is_replaced {
                continue;
            }
            operands.clear();
            operands.extend(self.structure.operands(at));
            for (written, &operand) in syntax.template.order.iter().enumerate().rev() {
                let (place, expands) = (syntax.places[written], expands && !op.doubles(operand));
                tasks.push(Task::Text(&syntax.template.pieces[written + 1]));
                tasks.push(Task::Node { at: operands[operand], place, expands });
            }
        }
    }
}
