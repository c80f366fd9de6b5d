//! What is worked out for a grammar in advance, and how it is packed.

use crate::render::numbering::PayloadRange;
use crate::syntax::{Edge, Place};

/// The bytes of a snippet. The last holds the length of the text, which is in the others.
pub(super) const WIDTH: usize = 16;
pub(super) type Snippet = [u8; WIDTH];
pub(super) const TOO_LONG: Snippet = [u8::MAX; WIDTH];

/// An operand that is still to be written.
///
/// Bits 0 to 15 are the number of its context's first rule, so adding a kind gives the number of
/// that kind's rule. The higher bits are its tail, `closing parentheses * separators + separator`,
/// times the number of leaf spellings. So adding a leaf's spelling gives the number of a snippet.
pub(super) type Slot = u64;

/// A node in its slot: the number of its rule in bits 0 to 15, and of its snippet in the rest.
pub(super) type Resolved = u64;

/// The bits of a slot, or of a resolved node, that number a rule.
pub(super) const RULE: u64 = 0xffff;
pub(super) const SNIPPET_SHIFT: u32 = 16;

/// Past every snippet, which sends the node to the slow path.
pub(super) const NO_SNIPPET: Resolved = 1 << 63;

/// What comes after an operand and its closing parentheses.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Separator {
    /// The end of the expression.
    Nothing,
    /// The rest of an operator that ends in text, as `a[b]` does, and then that operator's tail.
    EndOfOperator,
    Between(String),
}

/// The pushes and the rules, in columns that have a row for any 16-bit number. So a look-up needs
/// no check and no shift, and the pages that are not used are never touched.
pub(super) struct Tables(Box<[u64; 6 * COLUMN]>);

/// A little more than 2^16, so that the columns do not compete for the same lines of the cache.
const COLUMN: usize = (1 << 16) + 72;

/// What a kind does to the stack of slots, in any context.
pub(super) struct Push {
    /// The slots of the operands before the last, the first operand on top.
    pub slots: [Slot; 2],
    /// The arity less one, wrapped.
    pub growth: usize,
}

/// The same for a kind that the hot loop cannot push.
pub(super) struct IrregularPush {
    pub slots: Vec<Slot>,
    /// Whether it ends in text, and so keeps its tail from its last operand.
    pub keeps_tail: bool,
}

/// What one kind does in one context. The node is resolved as `(slot & mask) + snippet`.
pub(super) struct Rule {
    /// A leaf keeps the whole slot, as its snippet includes the tail. An operator keeps only the
    /// rule, as its last operand will write the tail.
    pub mask: Slot,
    /// The number of its snippet with no tail, shifted into place.
    pub snippet: Resolved,
    /// Adding this to the slot gives the last operand's: a new context, and perhaps one more `)`.
    pub to_last: Slot,
}

impl Tables {
    pub fn new(pushes: &[Push], rules: impl Iterator<Item = Rule>) -> Option<Self> {
        let mut words: Box<[u64; 6 * COLUMN]> = vec![0; 6 * COLUMN].try_into().ok()?;
        for (at, rule) in rules.enumerate() {
            (words[at], words[COLUMN + at], words[2 * COLUMN + at]) =
                (rule.mask, rule.snippet, rule.to_last);
        }
        for (at, push) in pushes.iter().enumerate() {
            words[3 * COLUMN + at] = push.growth as u64;
            [words[4 * COLUMN + at], words[5 * COLUMN + at]] = push.slots;
        }
        Some(Self(words))
    }

    /// The rule of a resolved node, or of a slot to which a kind has been added.
    #[inline]
    pub fn rule(&self, slot: Slot) -> Rule {
        let word = |column: usize| self.0[column * COLUMN + (slot & RULE) as usize];
        Rule { mask: word(0), snippet: word(1), to_last: word(2) }
    }

    #[inline]
    pub fn push(&self, kind: u16) -> Push {
        let at = usize::from(kind);
        let slots = std::array::from_fn(|slot| self.0[(4 + slot) * COLUMN + at]);
        Push { slots, growth: self.0[3 * COLUMN + at] as usize }
    }
}

/// Where a node stands, as far as its parentheses and the space before it depend on that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub place: Place,
    /// The class of the character before it.
    pub before: Edge,
}

/// All that the hot loops look up.
pub(in crate::render) struct Compiled {
    /// By operator. Empty if each operator is its own kind.
    pub(super) ranges: Vec<PayloadRange>,
    pub(super) tables: Tables,
    /// The number of regular kinds, which come first.
    pub(super) regular_kinds: usize,
    pub(super) irregular_pushes: Vec<IrregularPush>,
    /// Whether any kind has three operands or more.
    pub(super) is_ternary: bool,
    /// The openings of operators; then, tail by tail, the leaves.
    pub(super) snippets: Vec<Snippet>,
    pub(super) contexts: Vec<Context>,
    pub(super) separators: Vec<Separator>,
    /// What a separator's number is multiplied by in a slot.
    pub(super) tail_unit: Slot,
}

impl Compiled {
    #[inline]
    pub(super) fn place(&self, node: Resolved) -> Place {
        let kinds = self.regular_kinds + self.irregular_pushes.len();
        self.contexts[(node & RULE) as usize / kinds].place
    }

    /// The closing parentheses and the separator of a leaf, or of an operator that ends in text.
    #[inline]
    pub(super) fn tail(&self, node: Resolved) -> (usize, &Separator) {
        let tail = (node - self.tables.rule(node).snippet) / self.tail_unit;
        let separators = self.separators.len() as Slot;
        ((tail / separators) as usize, &self.separators[(tail % separators) as usize])
    }
}
