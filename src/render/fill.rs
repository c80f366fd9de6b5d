//! Fills in a form's `each`, `expect` or `test` for one expression.

use std::io::Write;

use super::Renderer;
use super::code::Code;
use super::lines::{drop_blank_lines, last_margin};
use super::temporaries::Temporaries;
use crate::error::Error;
use crate::eval::Results;
use crate::expr::{Expr, Label};
use crate::grammar::{Form, Input, LiteralPart, Part, Placeholder, Script, Section, ValueType};
use crate::limits::HELD_BYTES;
use crate::value::Scalar;

pub(super) struct Filler<'a> {
    expr: &'a Expr,
    index: u64,
    form: &'a Form,
    /// The distinct lists of input values.
    lists: usize,
    inputs: Vec<(Label, &'a Input)>,
    temporaries: Temporaries,
    /// Whether the code is not the expression's own text. The code writer is then prepared.
    is_rewritten: bool,
    results: Option<Results>,
}

/// A section that is being repeated.
#[derive(Clone, Copy)]
struct Open {
    section: Section,
    start: usize,
    item: usize,
    count: usize,
    /// Where its text starts in the output.
    text_start: usize,
}

impl<'a> Filler<'a> {
    /// `script` is one of the expression's form.
    pub fn write(
        renderer: &mut Renderer,
        expr: &'a Expr,
        index: u64,
        script: &Script,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let (form, grammar) = (expr.form_in_use(), expr.grammar());
        let input = |label: Label| Some((label, grammar.op(label.op).input.as_deref()?));
        let inputs: Vec<(Label, &Input)> =
            expr.input_labels().into_iter().filter_map(input).collect();
        let has_code = [
            Placeholder::Expr,
            Placeholder::Quoted,
            Placeholder::For(Section::Temporaries),
            Placeholder::For(Section::Hoisted),
        ];
        let is_rewritten = (form.name.is_some() || !inputs.is_empty() || grammar.has_statements())
            && has_code.iter().any(|&it| script.has(it));
        let temporaries =
            is_rewritten.then(|| Temporaries::new(expr, renderer.code.prepare(expr), form));
        let results = script.shows_values().then(|| Results::new(form, &expr.values()?)).flatten();
        let (lists, temporaries) = (expr.lists(), temporaries.unwrap_or_default());
        Self { expr, index, form, lists, inputs, temporaries, is_rewritten, results }
            .run(renderer, script, out)
    }

    fn run(
        &self,
        renderer: &mut Renderer,
        script: &Script,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let (start, mut at, mut open): (usize, usize, Vec<Open>) = (out.len(), 0, Vec::new());
        let mut source = start..start;
        while let Some(part) = script.parts.get(at) {
            let is_last = open.last().is_some_and(|it| it.item + 1 == it.count);
            match *part {
                Part::Text(ref text) => out.extend_from_slice(text.as_bytes()),
                Part::Hole(Placeholder::For(section)) => match self.count(section, script, &open) {
                    0 => at = script.ends[at],
                    count => open.push(Open {
                        section,
                        start: at,
                        item: 0,
                        count,
                        text_start: out.len(),
                    }),
                },
                Part::Hole(Placeholder::Between | Placeholder::End) if is_last => {
                    if let Some(ended) = open.pop().filter(|it| it.section == Section::Source) {
                        source = ended.text_start..out.len();
                    }
                    at = at.max(script.ends[at]);
                }
                // Sections multiply the text, which the expression's own length does not show.
                Part::Hole(Placeholder::End | Placeholder::QuotedSource)
                    if out.len() - start > HELD_BYTES =>
                {
                    return Err(Error::TextOverLimit((out.len() - start) as u64));
                }
                Part::Hole(Placeholder::End) => {
                    if let Some(innermost) = open.last_mut() {
                        (innermost.item, at) = (innermost.item + 1, innermost.start);
                    }
                }
                Part::Hole(Placeholder::QuotedSource) => {
                    let quoted = quoted(&out[source.clone()]);
                    out.extend_from_slice(quoted.as_bytes());
                }
                Part::Hole(placeholder) => self.replace(placeholder, &open, renderer, out)?,
            }
            at += 1;
        }
        Ok(())
    }

    fn count(&self, section: Section, script: &Script, open: &[Open]) -> usize {
        let input = || Some(self.inputs[item_of(Section::Inputs, open)?]);
        let entry = |(label, _): (Label, _)| self.expr.grammar().op(label.op).entry_id;
        match section {
            Section::Inputs => self.inputs.len(),
            Section::Lists => self.list_count(),
            Section::Temporaries | Section::Hoisted => self.temporaries.roots.len(),
            Section::Cells => input().map_or(0, |(_, input)| input.cells.len().max(1)),
            Section::If(place) => {
                input().is_some_and(|it| script.choices[place].contains(&entry(it))).into()
            }
            Section::Source => 1,
        }
    }

    fn list_count(&self) -> usize {
        self.form.length.unwrap_or(self.lists)
    }

    fn replace(
        &self,
        placeholder: Placeholder,
        open: &[Open],
        renderer: &mut Renderer,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let item = |section| item_of(section, open);
        let [input, list, cell] = [Section::Inputs, Section::Lists, Section::Cells].map(item);
        let temporary = item(Section::Temporaries).or(item(Section::Hoisted));
        let value = || {
            let results = self.results.as_ref().ok_or(Error::NoValue)?;
            Ok(list.map_or(results.overall, |list| results.each[list]))
        };
        let (input, root) =
            (input.map(|it| self.inputs[it]), temporary.map(|it| self.temporaries.roots[it]));
        // Writing to a vector cannot fail.
        let _ = match (placeholder, input) {
            (Placeholder::Expr | Placeholder::Code, _) => {
                self.code(root, renderer, out);
                Ok(())
            }
            (Placeholder::Quoted, _) => {
                let mut code = Vec::new();
                self.code(None, renderer, &mut code);
                out.write_all(quoted(&code).as_bytes())
            }
            (Placeholder::Index, _) => write!(out, "{}", self.index),
            (Placeholder::Value, _) => write!(out, "{}", value()?),
            (Placeholder::Unsigned, _) => write!(out, "{}", value()?.to_bits()),
            (Placeholder::Hex, _) => write_hex(value()?, out),
            (Placeholder::Result, _) => {
                let result = value()?;
                self.spell(&result.to_string(), self.expr.sort(), Some(result), out);
                Ok(())
            }
            (Placeholder::Count, _) => write!(out, "{}", self.list_count()),
            (Placeholder::List, _) => write!(out, "{}", list.unwrap_or(0)),
            (Placeholder::Number, _) => {
                write!(out, "{}", item(Section::Inputs).or(temporary).unwrap_or(0) + 1)
            }
            (Placeholder::Name, Some((label, input))) => {
                write!(out, "{}{}", input.names[label.payload as usize], self.suffix())
            }
            (Placeholder::Literal | Placeholder::LiteralHex, Some((label, _))) => {
                let (list, cell) = (list.unwrap_or(0) % self.lists, cell.unwrap_or(0));
                let is_hex = placeholder == Placeholder::LiteralHex;
                if let Some(value) = is_hex.then(|| self.expr.cell(label, list, cell)).flatten() {
                    write_hex(value, out)
                } else {
                    self.literal(label, list, cell, out);
                    Ok(())
                }
            }
            (Placeholder::Type, Some((_, input))) => out.write_all(input.type_name.as_bytes()),
            (Placeholder::Type, None) => {
                let sort = self.expr.sort_at(root.unwrap_or(0));
                out.write_all(self.expr.grammar().sort(sort).name.as_bytes())
            }
            (Placeholder::Sort, _) => out.write_all(self.expr.sort().as_bytes()),
            _ => Ok(()),
        };
        Ok(())
    }

    /// What the temporary at `defined` is bound to, or else the whole expression.
    fn code(&self, defined: Option<usize>, renderer: &mut Renderer, out: &mut Vec<u8>) {
        if !self.is_rewritten {
            return renderer.render_into(self.expr, out);
        }
        // A program may assign to an input, so there it stays a name.
        let inlines_inputs = !self.form.declares_inputs && !self.expr.grammar().has_statements();
        let stand_in = |at: usize, text: &mut Vec<u8>| {
            if let Some(number) = self.temporaries.number_of(at).filter(|_| defined != Some(at)) {
                let pieces = &self.expr.grammar().program().temporary;
                text.extend_from_slice(pieces.join(itoa::Buffer::new().format(number)).as_bytes());
                return true;
            }
            if self.form.hoists && self.expr.operator_at(at).is_hoisted() {
                return defined != Some(at);
            }
            let is_inlined = inlines_inputs && self.expr.operator_at(at).is_input();
            if is_inlined {
                self.literal(self.expr.label(at), 0, 0, text);
            }
            is_inlined
        };
        let layout = &renderer.layout_of(self.expr);
        let margin = if layout.is_indented { last_margin(out) } else { 0..0 };
        let (root, suffix, start) = (defined.unwrap_or(0), &self.suffix(), out.len());
        let code = Code { layout, expr: self.expr, root, expands: true, margin, suffix };
        let extra = renderer.extra_parentheses(self.expr, defined);
        renderer.code.write(&code, stand_in, extra, out);
        if self.form.hoists && layout.is_indented {
            drop_blank_lines(out, start);
        }
    }

    /// What follows each name of the program. The first of a file has none, as a finding is that.
    fn suffix(&self) -> String {
        let is_unique = self.expr.grammar().statements().is_some_and(|it| it.has_unique_names);
        if is_unique && self.index > 0 { format!("_p{}", self.index) } else { String::new() }
    }

    /// The value of `label`, an input, or of one of its cells.
    fn literal(&self, label: Label, list: usize, cell: usize, out: &mut Vec<u8>) {
        let Some(input) = &self.expr.grammar().op(label.op).input else { return };
        if let Some(value) = self.expr.cell(label, list, cell).filter(|_| input.is_array) {
            let own = ValueType::NAMES.iter().find(|(_, it)| *it == value.value_type);
            let type_name = own.map_or("", |(name, _)| name);
            return self.spell(&value.to_string(), type_name, Some(value), out);
        }
        let (text, scalar) = self.expr.spell(label, self.expr.input_value(label, list));
        self.spell(&text, &input.type_name, scalar, out);
    }

    /// A value as the grammar's `[literals]` write it.
    fn spell(&self, text: &str, type_name: &str, scalar: Option<Scalar>, out: &mut Vec<u8>) {
        let literals = &self.expr.grammar().program().literals;
        let Some(parts) = [text, type_name, "other"].into_iter().find_map(|key| literals.get(key))
        else {
            return out.extend_from_slice(text.as_bytes());
        };
        for part in parts {
            let _ = match (part, scalar) {
                (Part::Text(plain), _) => out.write_all(plain.as_bytes()),
                (Part::Hole(LiteralPart::Type), _) => out.write_all(type_name.as_bytes()),
                (Part::Hole(LiteralPart::Value), _) | (_, None) => out.write_all(text.as_bytes()),
                (Part::Hole(LiteralPart::Unsigned), Some(it)) => write!(out, "{}", it.to_bits()),
                (Part::Hole(LiteralPart::Hex), Some(it)) => write_hex(it, out),
                (Part::Hole(LiteralPart::High), Some(it)) => {
                    write!(out, "{:x}", it.to_bits() >> 64)
                }
                (Part::Hole(LiteralPart::Low), Some(it)) => {
                    write!(out, "{:x}", it.to_bits() as u64)
                }
            };
        }
    }
}

fn item_of(section: Section, open: &[Open]) -> Option<usize> {
    open.iter().find(|it| it.section == section).map(|it| it.item)
}

/// As a JSON string.
fn quoted(code: &[u8]) -> String {
    serde_json::Value::from(String::from_utf8_lossy(code)).to_string()
}

/// At the full width of its type.
fn write_hex(value: Scalar, out: &mut Vec<u8>) -> std::io::Result<()> {
    let digits = value.value_type.bits().div_ceil(4) as usize;
    write!(out, "{:0digits$x}", value.to_bits())
}
