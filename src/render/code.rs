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

use super::lines::{Lines, Margin};
use crate::expr::{Expr, Scopes, Structure};
use crate::syntax::{Binding, Layout, Place, Syntax};

/// It keeps its buffers from tree to tree.
#[derive(Clone, Default)]
pub(crate) struct CodeWriter {
    structure: Structure,
    scopes: Scopes,
    tasks: Vec<Task>,
    buffer: Vec<u8>,
    operands: Vec<usize>,
}

/// What is written.
pub(crate) struct Code<'a> {
    pub layout: &'a Layout,
    pub expr: &'a Expr,
    pub root: usize,
    /// If not, an operator whose template names an operand twice is always a call.
    pub expands: bool,
    /// That of the line of the output on which it starts.
    pub margin: Margin,
    /// What follows each name of a program.
    pub suffix: &'a str,
}

impl<'a> Code<'a> {
    /// The own text of `expr`.
    pub fn new(layout: &'a Layout, expr: &'a Expr) -> Self {
        Self { layout, expr, root: 0, expands: layout.expands, margin: 0..0, suffix: "" }
    }

    fn syntax(&self, node: Pending) -> &'a Syntax {
        let call = self.layout.syntax(self.expr.ops[node.at]);
        call.expansion.as_deref().filter(|_| node.expands).unwrap_or(call)
    }
}

#[derive(Clone, Copy)]
struct Pending {
    at: usize,
    expands: bool,
    /// It is in a statement that repeats an operand. Each copy must have the same text.
    is_repeated: bool,
}

#[derive(Clone)]
enum Task {
    /// A node in its place, and whether it may get needless parentheses.
    Node(Pending, Place, bool),
    /// A piece of a node's template, by its number, and the margin at the start of that node.
    Piece(Pending, usize, Margin),
    ClosingParenthesis,
}

impl CodeWriter {
    /// The text of a tree, with new buffers. `stand_in` is as for [`write`](Self::write).
    pub fn text(code: &Code<'_>, stand_in: impl Fn(usize, &mut Vec<u8>) -> bool) -> String {
        let (mut writer, mut text) = (Self::default(), Vec::new());
        writer.prepare(code.expr);
        writer.write(code, stand_in, || false, &mut text);
        String::from_utf8_lossy(&text).into_owned()
    }

    /// This comes before any part of `expr` is written.
    pub fn prepare(&mut self, expr: &Expr) -> &Structure {
        self.scopes.rebuild(expr);
        self.structure.rebuild(expr);
        &self.structure
    }

    /// Appends `code`. `stand_in` may fill a buffer with the text for a node, and says whether it
    /// has. `extra` says whether to add needless parentheses.
    pub fn write(
        &mut self,
        code: &Code<'_>,
        stand_in: impl Fn(usize, &mut Vec<u8>) -> bool,
        mut extra: impl FnMut() -> bool,
        out: &mut Vec<u8>,
    ) {
        let Self { structure, scopes, tasks, buffer, operands } = self;
        let (layout, expr) = (code.layout, code.expr);
        let mut lines = Lines::new(code, scopes, out);
        let root = Pending { at: code.root, expands: code.expands, is_repeated: false };
        tasks.push(Task::Node(root, layout.root, true));
        while let Some(task) = tasks.pop() {
            let (node, place, may_be_wrapped) = match task {
                Task::Node(node, place, may_be_wrapped) => (node, place, may_be_wrapped),
                Task::Piece(node, piece, margin) => {
                    let text = &code.syntax(node).template.pieces[piece];
                    lines.of_node(node.at, text.as_bytes(), &margin);
                    continue;
                }
                Task::ClosingParenthesis => {
                    lines.plain(b")");
                    continue;
                }
            };
            let (label, op, syntax) =
                (expr.label(node.at), expr.operator_at(node.at), code.syntax(node));
            buffer.clear();
            let is_replaced = stand_in(node.at, buffer);
            let (opening, binding) = match (is_replaced, op.arity()) {
                (true, 0) => (&buffer[..], layout.binding(label.op, buffer)),
                (true, _) => (&buffer[..], Binding::Atom),
                (false, 0) => {
                    let text = layout.start(label, buffer);
                    (text, layout.binding(label.op, text))
                }
                (false, _) => (syntax.template.pieces[0].as_bytes(), syntax.binding),
            };
            let is_expression = !op.is_statement();
            if is_expression && (may_be_wrapped && extra()) | place.needs_parentheses(binding) {
                lines.plain(b"(");
                tasks.push(Task::ClosingParenthesis);
            }
            let margin = lines.margin();
            lines.of_node(node.at, opening, &margin);
            if is_replaced || op.arity() == 0 {
                continue;
            }
            operands.clear();
            operands.extend(structure.operands(node.at));
            let is_repeated =
                node.is_repeated || !is_expression && syntax.template.order.len() > op.arity();
            for (written, &operand) in syntax.template.order.iter().enumerate().rev() {
                if !syntax.template.pieces[written + 1].is_empty() {
                    tasks.push(Task::Piece(node, written + 1, margin.clone()));
                }
                let expands = node.expands && !op.doubles(operand);
                // An operand of a statement may be assigned to, and `(x) = 1` is seldom legal.
                let below = Pending { at: operands[operand], expands, is_repeated };
                let may_be_wrapped = is_expression && !is_repeated;
                tasks.push(Task::Node(below, syntax.places[written], may_be_wrapped));
            }
        }
    }
}
