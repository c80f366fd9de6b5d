//! The plain renderer, which defines the output. [`stacked`](super::stacked) gives the same bytes.

use crate::expr::Expr;
use crate::grammar::OpId;
use crate::syntax::{Layout, fuses};

/// An operator whose operands are being written.
#[derive(Clone, Copy)]
struct Frame {
    op: OpId,
    /// The operands that are done.
    done: u16,
    parenthesised: bool,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    frames: Vec<Frame>,
    literal: Vec<u8>,
}

/// Appends `expr`, whose operands are in the order they are written. `extra` is asked once for
/// each node whether to add needless parentheses. `drain` may take text off the front of an `out`
/// that began empty, and says whether to go on.
pub(super) fn render(
    layout: &Layout,
    expr: &Expr,
    mut extra: impl FnMut() -> bool,
    scratch: &mut Scratch,
    out: &mut Vec<u8>,
    mut drain: impl FnMut(&mut Vec<u8>) -> bool,
) {
    let start = out.len();
    let mut write = |text: &[u8]| {
        if layout.separates_tokens && fuses(&out[start..], text) {
            out.push(b' ');
        }
        out.extend_from_slice(text);
        drain(out)
    };
    let Scratch { frames, literal } = scratch;
    for label in expr.labels(0..expr.size()) {
        let opening = layout.start(label, literal);
        let place = frames.last().map_or(layout.root, |parent| {
            layout.syntax(parent.op).places[usize::from(parent.done)]
        });
        let parenthesised = extra() | place.needs_parentheses(layout.binding(label.op, opening));
        if !(write(if parenthesised { b"(" } else { b"" }) && write(opening)) {
            return frames.clear();
        }

        // Close the nodes that are complete, up to one that has an operand to go.
        let mut frame = Frame { op: label.op, done: 0, parenthesised };
        while usize::from(frame.done) == layout.syntax(frame.op).places.len() {
            write(if frame.parenthesised { b")" } else { b"" });
            let Some(parent) = frames.pop() else {
                return;
            };
            frame = Frame { done: parent.done + 1, ..parent };
            write(layout.syntax(frame.op).template.pieces[usize::from(frame.done)].as_bytes());
        }
        frames.push(frame);
    }
}
