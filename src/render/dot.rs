//! A tree as a Graphviz picture, on one line.

use std::io::{self, Write};

use crate::expr::Expr;

pub(super) fn write(expr: &Expr, out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"digraph { ordering=out;")?;
    // Each operator that has operands to come, with their number.
    let mut parents: Vec<(u32, u32)> = Vec::new();
    for (at, node) in (0_u32..).zip(expr.nodes()) {
        write!(out, " {at} [label=\"")?;
        write_label(node.literal().as_deref().unwrap_or(node.operator().name()), out)?;
        out.write_all(b"\"];")?;
        if let Some((parent, left)) = parents.pop() {
            write!(out, " {parent} -> {at};")?;
            parents.extend((left > 1).then(|| (parent, left - 1)));
        }
        let arity = node.operator().arity() as u32;
        parents.extend((arity > 0).then_some((at, arity)));
    }
    out.write_all(b" }")
}

/// Graphviz gives a meaning to backslashes and to `&name;` in a label.
fn write_label(text: &str, out: &mut impl Write) -> io::Result<()> {
    text.chars().try_for_each(|c| match c {
        '"' | '\\' => write!(out, "\\{c}"),
        '&' => out.write_all(b"&amp;"),
        '\n' => out.write_all(b"\\n"),
        _ if c.is_control() => write!(out, "\\\\x{:02x}", u32::from(c)),
        _ => out.write_all(c.encode_utf8(&mut [0; 4]).as_bytes()),
    })
}
