//! Patterns as people write them, one a line, for faults that need no finding.

use std::collections::BTreeSet;

use super::{Feature, Matcher, Pattern};
use crate::diff::judge::Signature;
use crate::expr::{Expr, Label};
use crate::grammar::{Grammar, Literal, Operator, Space};
use crate::parse::PatternNode;
use crate::{ParseError, Parser};

const CRASH: &str = "crash";
const ROUNDING: &str = "rounding";

#[derive(Clone, Debug, Default)]
pub(in crate::diff) struct Ignored {
    patterns: Vec<Pattern>,
    /// Each is a part of a crash site.
    crashes: Vec<String>,
    has_rounding: bool,
}

impl Ignored {
    /// `parser` is [for patterns](Parser::for_patterns).
    pub fn read(
        &mut self,
        text: &str,
        parser: &mut Parser,
        space: &Space,
    ) -> Result<(), ParseError> {
        let lines = text.trim_start_matches('\u{feff}').lines().flat_map(|it| it.split('\r'));
        for (number, line) in (1..).zip(lines) {
            // A language may have a `#` of its own, so the longest reading wins.
            let is_comment = line.split_whitespace().next() == Some("#");
            let cuts = line.match_indices('#').map(|(at, _)| at).chain([line.len()]);
            let mut outcome = Ok(());
            for end in Vec::from_iter(cuts).into_iter().rev().filter(|_| !is_comment) {
                outcome = self.read_line(line[..end].trim_end(), parser, space);
                if outcome.is_ok() {
                    break;
                }
            }
            outcome.map_err(|error| error.on_line(number))?;
        }
        Ok(())
    }

    fn read_line(
        &mut self,
        line: &str,
        parser: &mut Parser,
        space: &Space,
    ) -> Result<(), ParseError> {
        let grammar = space.grammar();
        let keyword =
            line.trim_start().strip_prefix('@').map(|it| it.split_once(' ').unwrap_or((it, "")));
        match keyword {
            _ if line.is_empty() => {}
            Some((ROUNDING, "")) => self.has_rounding = true,
            Some((CRASH, site)) if !site.is_empty() && !site.contains(" #") => {
                self.crashes.push(site.trim().to_owned());
            }
            Some((kind, _)) if Feature::KINDS.contains(&kind) => {
                let named =
                    line.trim_start()[1..].split(" @").map(|it| feature(it.trim(), line, grammar));
                self.patterns
                    .push(Pattern::of_features(named.collect::<Result<Vec<_>, _>>()?, space));
            }
            _ => {
                let matcher = |node: PatternNode| match node {
                    PatternNode::Fixed(label) => spelled_as(label, grammar),
                    PatternNode::Hole { .. } => Matcher::AnyBut(Vec::new()),
                };
                let tree = parser.parse_pattern(line, None)?.into_iter().map(matcher).collect();
                self.patterns.push(Pattern { trees: vec![tree], form: None });
            }
        }
        Ok(())
    }

    pub fn covers<'a>(
        &self,
        signature: &Signature,
        exprs: impl IntoIterator<Item = &'a Expr>,
    ) -> bool {
        let site = signature.site().map(ToString::to_string);
        self.has_rounding && signature.is_rounding()
            || site.is_some_and(|site| self.crashes.iter().any(|part| site.contains(part)))
            || exprs.into_iter().any(|expr| self.patterns.iter().any(|pattern| pattern.is_in(expr)))
    }

    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    /// The line for a fault that its signature names.
    pub fn line_for_signature(signature: &Signature) -> Option<String> {
        let crash = signature.site().map(|site| format!("@{CRASH} {site}"));
        crash.or(signature.is_rounding().then(|| format!("@{ROUNDING}")))
    }

    pub fn line_for_features(features: &BTreeSet<Feature>, grammar: &Grammar) -> Option<String> {
        let names = features.iter().map(|feature| feature.name(grammar));
        let words: Vec<String> = names.map(|(kind, name)| format!("@{kind} {name}")).collect();
        (!words.is_empty()).then(|| words.join(" "))
    }
}

/// `words` are a part of `line`, such as `entry add`.
fn feature(words: &str, line: &str, grammar: &Grammar) -> Result<Feature, ParseError> {
    let (kind, name) = words.split_once(' ').unwrap_or((words, ""));
    let is_named = |feature: &Feature| feature.name(grammar) == (kind, name.trim().to_owned());
    Feature::all(grammar).find(is_named).ok_or_else(|| {
        let start = line.find(words).unwrap_or(0);
        let message = format!("the grammar has no {kind} `{}`", name.trim());
        ParseError::in_line(line, start..start + words.len(), message)
    })
}

/// Every node that is written as `label` is, whatever its sorts. An input may have any name.
fn spelled_as(label: Label, grammar: &Grammar) -> Matcher {
    let own = grammar.op(label.op);
    let text = own.text(label.payload);
    let payload = |op: &Operator| match (&op.literal, &own.literal) {
        (Some(Literal::Values(texts)), _) => Some(texts.iter().position(|it| *it == text)? as u64),
        (Some(Literal::Range(range)), Some(Literal::Range(same))) => {
            range.payload(same.integer(label.payload)).filter(|&it| op.text(it) == text)
        }
        (Some(Literal::Range(_)), _) => None,
        (None, _) => {
            let [first, second] = [op, own].map(|it| (it.arity(), &it.infix, &it.lisp, &it.rpn));
            let has_template = own.infix.is_some() || own.lisp.is_some();
            (first == second && (has_template || op.symbol == text)).then_some(0)
        }
    };
    let operators = (0..).zip(grammar.operators());
    match own.is_input() {
        true => Matcher::Rooted(vec![label.op]),
        false => Matcher::OneOf(
            operators.filter_map(|(op, it)| Some(Label { op, payload: payload(it)? })).collect(),
        ),
    }
}
