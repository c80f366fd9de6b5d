//! What is printed for one expression.

use clap::ValueEnum;
use exprsmith::fuzz::Encoder;
use exprsmith::{Error, Expr, Renderer, Scalar};

use crate::failure::Failure;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// One expression a line; programs have a blank line after each
    Text,
    /// One JSON object a line: index, size, depth, text, and any statements, value, form and inputs
    Jsonl,
    /// The grammar's program, which prints a line for each expression
    Program,
    /// The bytes that a fuzz target decodes, for its corpus
    Fuzz,
}

impl Format {
    /// Fails if a line of this format might not be a whole expression. The user can have a
    /// file for each by `remedy`.
    pub fn check_one_a_line(self, renderer: &Renderer, remedy: &str) -> Result<(), Failure> {
        match renderer.multiline_operator() {
            _ if self == Self::Fuzz => Err(Failure::new(format_args!(
                "--format fuzz makes a file for each expression; use {remedy}"
            ))),
            Some(op) if self == Self::Text && !renderer.is_indented() => {
                Err(Failure::new(format_args!(
                    "the text of {:?} has a line break, so a line would not be an expression; \
                     use --format jsonl or {remedy}",
                    op.name()
                )))
            }
            _ => Ok(()),
        }
    }

    /// Appends the record of `expr`.
    #[inline]
    pub fn append(
        self,
        renderer: &mut Renderer,
        encoder: &Encoder,
        expr: &Expr,
        index: u64,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        if self != Self::Fuzz {
            renderer.check_length(expr)?;
        }
        match self {
            Self::Text => {
                renderer.render_into(expr, out);
                out.push(b'\n');
                if renderer.is_indented() {
                    out.push(b'\n');
                }
            }
            Self::Jsonl => out.extend_from_slice(json_line(renderer, expr, index).as_bytes()),
            Self::Program => renderer.add_to_program(expr, index, out)?,
            Self::Fuzz => out.extend(encoder.encode(expr)),
        }
        Ok(())
    }

    /// What goes before the records, and what after.
    pub fn frame(self, renderer: &Renderer) -> (Vec<u8>, Vec<u8>) {
        let (mut header, mut footer) = (Vec::new(), Vec::new());
        if self == Self::Program {
            renderer.begin_program(&mut header);
            renderer.end_program(&mut footer);
        }
        (header, footer)
    }
}

fn json_line(renderer: &mut Renderer, expr: &Expr, index: u64) -> String {
    let (size, depth) = (expr.size(), expr.depth());
    let text = serde_json::Value::from(renderer.render(expr));
    let mut line = format!("{{\"index\":{index},\"size\":{size},\"depth\":{depth},\"text\":{text}");
    if expr.grammar().has_statements() {
        line += &format!(",\"statements\":{}", expr.statements());
    }
    let values: Vec<String> = expr.values().into_iter().flatten().map(json_value).collect();
    line.extend(values.first().map(|value| format!(",\"value\":{value}")));
    line.extend(expr.form().map(|form| format!(",\"form\":{}", serde_json::Value::from(form))));
    let inputs = expr.inputs().map(|(name, values)| (name.to_owned(), values.into()));
    let inputs: serde_json::Map<String, serde_json::Value> = inputs.collect();
    if !inputs.is_empty() {
        line += &format!(",\"inputs\":{}", serde_json::Value::from(inputs));
        line.extend((!values.is_empty()).then(|| format!(",\"values\":[{}]", values.join(","))));
    }
    line + "}\n"
}

/// JSON has no number for an infinity or a NaN.
fn json_value(value: Scalar) -> String {
    match value.to_f64() {
        Some(float) if !float.is_finite() => format!("\"{value}\""),
        _ => value.to_string(),
    }
}
