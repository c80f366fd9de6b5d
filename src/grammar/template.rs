//! Text with placeholders.

use crate::limits::MENTIONS;

/// A stretch of plain text, or a placeholder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part<P> {
    Text(String),
    Hole(P),
}

/// Splits `text` at each `{name}` that `known` accepts. Other braces are plain text.
pub(super) fn split<P>(text: &str, known: impl Fn(&str) -> Option<P>) -> Vec<Part<P>> {
    let mut parts = Vec::new();
    let mut plain_from = 0;
    let mut last_open: Option<usize> = None;
    for (at, brace) in text.match_indices(['{', '}']) {
        if brace == "{" {
            last_open = Some(at);
        } else if let Some(open) = last_open.take()
            && let Some(hole) = known(&text[open + 1..at])
        {
            parts.extend([Part::Text(text[plain_from..open].to_owned()), Part::Hole(hole)]);
            plain_from = at + 1;
        }
    }
    parts.push(Part::Text(text[plain_from..].to_owned()));
    parts
}

/// How an operator is written: `pieces[0]`, operand `order[0]`, `pieces[1]`, and so on. An
/// operand may be in `order` more than once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Template {
    pub pieces: Vec<String>,
    pub order: Vec<usize>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum TemplateFault {
    #[error("the template names operand {{{operand}}}, but the arity is {arity}")]
    Missing { operand: usize, arity: usize },
    #[error("the template leaves out operand {{{0}}}")]
    LeftOut(usize),
    #[error("the template names operand {{{0}}} more than {MENTIONS} times")]
    OftenRepeated(usize),
    #[error("the template has {{...}} twice")]
    RepeatedRest,
}

/// What a placeholder of an operator's template stands for.
pub(super) enum Operand {
    Numbered(usize),
    Rest,
}

impl Operand {
    pub fn named(name: &str) -> Option<Self> {
        if name == "..." {
            return Some(Self::Rest);
        }
        let is_number = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit());
        is_number.then(|| Self::Numbered(name.parse().unwrap_or(usize::MAX)))
    }
}

impl Template {
    /// `open`, the operands in order with `between` between them, and `close`.
    pub fn joined(open: &str, between: &str, close: &str, arity: usize) -> Self {
        let mut pieces = vec![between.to_owned(); arity + 1];
        pieces[0] = open.to_owned();
        pieces[arity] = if arity == 0 { [open, close].concat() } else { close.to_owned() };
        Self { pieces, order: (0..arity).collect() }
    }

    /// The operands that it names more than once, each one time less than it does.
    pub fn doubled(&self) -> Vec<usize> {
        let mut order = self.order.clone();
        order.sort_unstable();
        order.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect()
    }

    /// Checks that `parts` names each operand. `{...}` is the others, joined by `between`.
    pub(super) fn new(
        parts: &[Part<Operand>],
        arity: usize,
        between: &str,
    ) -> Result<Self, TemplateFault> {
        let mut mentions: Vec<usize> = vec![0; arity];
        let mut has_rest = false;
        for part in parts {
            match *part {
                Part::Hole(Operand::Numbered(operand)) => match mentions.get_mut(operand) {
                    None => return Err(TemplateFault::Missing { operand, arity }),
                    Some(&mut MENTIONS) => return Err(TemplateFault::OftenRepeated(operand)),
                    Some(count) => *count += 1,
                },
                Part::Hole(Operand::Rest) if has_rest => return Err(TemplateFault::RepeatedRest),
                Part::Hole(Operand::Rest) => has_rest = true,
                Part::Text(_) => {}
            }
        }
        let rest: Vec<usize> = (0..arity).filter(|&operand| mentions[operand] == 0).collect();
        if let (false, Some(&operand)) = (has_rest, rest.first()) {
            return Err(TemplateFault::LeftOut(operand));
        }

        let mut pieces = vec![String::new(); mentions.iter().sum::<usize>() + rest.len() + 1];
        let mut order = Vec::with_capacity(arity);
        for part in parts {
            match part {
                Part::Text(text) => pieces[order.len()].push_str(text),
                Part::Hole(Operand::Numbered(operand)) => order.push(*operand),
                Part::Hole(Operand::Rest) => {
                    for (place, &operand) in rest.iter().enumerate() {
                        pieces[order.len()].push_str(if place > 0 { between } else { "" });
                        order.push(operand);
                    }
                }
            }
        }
        Ok(Self { pieces, order })
    }
}
