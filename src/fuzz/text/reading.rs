//! The fragments of each input, kept: a fuzzer mutates one input thousands of times, and to parse
//! it can take longer than to run it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::Grammar;
use crate::parse::{Fragment, Parser};

/// Past about this many bytes, all that is kept is dropped.
const KEPT_BYTES: usize = 32 << 20;

/// A fragment with the vectors of its tree, and a node in those.
const FRAGMENT_BYTES: usize = 160;
const NODE_BYTES: usize = 10;

#[derive(Clone)]
pub(super) struct Readings {
    pub parser: Parser,
    kept: FxHashMap<Box<[u8]>, Arc<[Fragment]>>,
    bytes: usize,
}

impl Readings {
    pub fn new(grammar: &Grammar) -> Self {
        Self { parser: Parser::new(grammar), kept: FxHashMap::default(), bytes: 0 }
    }

    pub fn of(&mut self, text: &[u8]) -> Arc<[Fragment]> {
        if let Some(fragments) = self.kept.get(text) {
            return Arc::clone(fragments);
        }
        if self.bytes > KEPT_BYTES {
            self.kept.clear();
            self.bytes = 0;
        }
        let fragments: Arc<[Fragment]> = self.parser.fragments(text).into();
        let trees = fragments.iter().map(|it| FRAGMENT_BYTES + NODE_BYTES * it.expr.size());
        self.bytes += FRAGMENT_BYTES + text.len() + trees.sum::<usize>();
        self.kept.insert(text.into(), Arc::clone(&fragments));
        fragments
    }
}
