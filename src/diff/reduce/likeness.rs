//! Whether a minimal expression is a known pattern in disguise.
//!
//! Shrinking keeps clear of `_ % 0` once that is known, so the same fault then ends as
//! `1 % (2 - 2)`. One *shortcut*, from `2 - 2` to `0`, leads back to the pattern. The targets
//! themselves say whether that shortcut keeps the value: they are given both parts alone.

use std::collections::{HashMap, HashSet};

use super::job::Reducer;
use super::lockstep::Answer;
use super::pattern::Pattern;
use crate::expr::{Expr, Structure};

/// Shortcuts that are compared by value.
const MOST_SHORTCUTS: usize = 64;

/// A kind of value, such as a string with a sign, is rare if at most this many leaves have it.
const RARE_KIND: usize = 2;

/// One shortcut from the expression lies the pattern of a known reproducer.
#[derive(Clone, Copy)]
pub(in crate::diff) struct Likeness {
    pub reproducer: usize,
    /// The shortcut keeps an operand's value, or its rare kind, so this is only a variant of that
    /// reproducer.
    pub is_variant: bool,
}

struct Shortcut {
    part: Expr,
    replacement: Expr,
    reproducer: usize,
    /// It makes a leaf of an operation, as an operand that the known pattern needs.
    folds_operand: bool,
}

/// What the targets print for one expression.
#[derive(PartialEq, Eq, Hash)]
struct Printed {
    lines: String,
    is_at_fault: bool,
}

impl Printed {
    /// The last word of each line without its digits: `"-"` for `"-12"` and for `object "-1.5"`.
    /// A plain number has no kind.
    fn kind(&self) -> Option<String> {
        let words = self.lines.lines().filter_map(|line| line.rsplit(' ').next());
        let is_number = words.clone().all(|word| word.parse::<f64>().is_ok());
        (!is_number)
            .then(|| words.flat_map(str::chars).filter(|c| !matches!(c, '0'..='9' | '.')).collect())
    }
}

impl Reducer<'_> {
    pub async fn likeness(&self, pattern: &Pattern) -> Option<Likeness> {
        let shortcuts = self.shortcuts(pattern);
        let is_comparable = |shortcut: &&Shortcut| {
            self.can_run(&shortcut.part) && self.can_run(&shortcut.replacement)
        };
        let compared: Vec<&Shortcut> =
            shortcuts.iter().filter(is_comparable).take(MOST_SHORTCUTS).collect();
        let leaves = compared
            .first()
            .into_iter()
            .flat_map(|shortcut| self.tools.fillers.leaves(shortcut.part.sort_at(0)));
        let leaves = leaves.map(|leaf| pattern.example().with_labels([leaf]));
        let leaves: Vec<Expr> =
            leaves.filter(|it| self.can_run(it) && !self.hits_are_costly()).collect();
        let parts = compared.iter().flat_map(|shortcut| [&shortcut.part, &shortcut.replacement]);
        let printed = self.printed(parts.chain(&leaves).cloned().collect()).await;

        let of_leaves = || leaves.iter().filter_map(|leaf| printed.get(leaf));
        // Targets that say the same of everything show nothing.
        let sound = printed.values().filter(|it| !it.is_at_fault);
        let tells_apart = sound.collect::<HashSet<_>>().len() > 1;
        let is_rare = |kind: &String| {
            let alike = of_leaves().filter(|leaf| leaf.kind().as_ref() == Some(kind));
            (1..=RARE_KIND).contains(&alike.count())
        };
        let keeps_value = |shortcut: &&Shortcut| {
            let (part, replacement) =
                (printed.get(&shortcut.part)?, printed.get(&shortcut.replacement)?);
            let kind = part.kind().filter(|_| shortcut.part.size() > 1 && !part.is_at_fault);
            let has_rare_kind = kind == replacement.kind() && kind.as_ref().is_some_and(is_rare);
            // Two faults can give one wrong answer by chance, so such a reproducer is still saved.
            let likeness =
                Likeness { reproducer: shortcut.reproducer, is_variant: !part.is_at_fault };
            (tells_apart && part == replacement || has_rare_kind).then_some(likeness)
        };
        let folds = shortcuts.iter().filter(|shortcut| shortcut.folds_operand);
        let folds =
            folds.map(|shortcut| Likeness { reproducer: shortcut.reproducer, is_variant: false });
        compared.iter().filter_map(keeps_value).chain(folds).min_by_key(|it| !it.is_variant)
    }

    /// Each way to put a leaf or a descendant in place of a subtree that gives a known pattern.
    fn shortcuts(&self, pattern: &Pattern) -> Vec<Shortcut> {
        let (expr, known) = (pattern.example(), self.known());
        let structure = Structure::new(expr);
        let subtree = |at| expr.part(structure.subtree(at));
        let mut shortcuts = Vec::new();
        for at in (0..expr.size()).filter(|_| expr.size() > 1) {
            let (nodes, sort) = (structure.subtree(at), expr.sort_at(at));
            let leaves = self.tools.fillers.leaves(sort).map(|it| expr.with_labels([it]));
            let descendants =
                nodes.clone().skip(1).filter(|&it| expr.sort_at(it) == sort).map(subtree);
            for replacement in descendants.chain(leaves) {
                let changed =
                    expr.replaced(nodes.clone(), replacement.labels(0..replacement.size()));
                if let Some((found, root)) = known.find(&self.signature, &changed)
                    && !pattern.has_free_operator_beyond(&found.pattern)
                {
                    let folds_operand = root < at && nodes.len() > 1;
                    shortcuts.push(Shortcut {
                        part: subtree(at),
                        replacement,
                        reproducer: found.reproducer,
                        folds_operand,
                    });
                }
            }
        }
        shortcuts
    }

    /// For each expression on which some target prints something.
    async fn printed(&self, exprs: Vec<Expr>) -> HashMap<Expr, Printed> {
        let answers = self.ask(0, exprs.clone(), false).await;
        let printed = exprs.into_iter().zip(answers).filter_map(|(expr, answer)| {
            let Answer { responses, verdict } = &*answer?;
            let lines: String =
                responses.given().map(|(_, it)| String::from_utf8_lossy(&it.stdout)).collect();
            (!lines.is_empty())
                .then_some((expr, Printed { lines, is_at_fault: !verdict.faults.is_empty() }))
        });
        printed.collect()
    }
}
