//! `Display` for expressions, with a renderer that is kept from call to call.
//!
//! Each thread keeps its own. A renderer holds its grammar, so if the grammar held the renderer,
//! neither would ever be freed; and a lock or a cell inside `Expr` would make it a doubtful key.

use std::cell::Cell;
use std::fmt;

use super::Renderer;
use crate::expr::Expr;
use crate::syntax::Parens;

/// The grammars that a thread keeps a renderer for, and so keeps alive.
const KEPT_GRAMMARS: usize = 4;

/// A renderer that wrote more nodes than this is dropped, as its buffers have grown with them.
const KEPT_NODES: usize = 1 << 16;

thread_local! {
    /// The one that was used last is at the end.
    static RECENT: Cell<Vec<Renderer>> = const { Cell::new(Vec::new()) };
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grammar = self.grammar();
        // While a thread ends, its list may be gone already.
        let mut recent = RECENT.try_with(Cell::take).unwrap_or_default();
        let mut renderer = match recent.iter().rposition(|it| it.layout.grammar == *grammar) {
            Some(place) => recent.remove(place),
            None => Renderer::untuned(grammar, grammar.notation(), Parens::Minimal),
        };
        let text = renderer.render(self);
        recent.extend((self.size() <= KEPT_NODES).then_some(renderer));
        recent.drain(..recent.len().saturating_sub(KEPT_GRAMMARS));
        let _ = RECENT.try_with(|list| list.set(recent));
        f.pad(&text)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Weak};

    use super::*;
    use crate::syntax::Layout;
    use crate::{AllTrees, Grammar, Options};

    /// Prints the one leaf of a grammar, and returns the layout that did it.
    fn print(leaf: usize) -> Weak<Layout> {
        let grammar = Grammar::parse(&format!("operators.{leaf} = 0")).unwrap();
        let expr = AllTrees::new(&grammar, &Options::new()).unwrap().next().unwrap();
        assert_eq!(expr.to_string(), leaf.to_string());
        let recent = RECENT.take();
        let layout = Arc::downgrade(&recent.last().unwrap().layout);
        RECENT.set(recent);
        layout
    }

    #[test]
    fn a_layout_is_used_again_until_other_grammars_push_it_out() {
        let first = print(0);
        (1..KEPT_GRAMMARS).for_each(|leaf| drop(print(leaf)));
        assert!(print(0).ptr_eq(&first));
        (1..=KEPT_GRAMMARS).for_each(|leaf| drop(print(leaf)));
        assert!(first.upgrade().is_none());
    }
}
