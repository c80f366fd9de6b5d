//! Names for operators and literals that do not depend on the rest of the grammar.

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::record::{Record, TAG_BITS};
use crate::expr::Label;
use crate::grammar::{Grammar, IntegerRange, Literal, OpId, Operator};

/// The low bits of a tag are its *class*: the arity, or 3 for any more. A tag that is damaged
/// elsewhere still gives the tree the same shape.
pub(super) const CLASS_BITS: u32 = 2;

pub(super) const CLASSES: usize = 1 << CLASS_BITS;

pub(super) fn class(tag: u32) -> usize {
    tag as usize % CLASSES
}

pub(super) struct Tags {
    grammar: Grammar,
    /// By operator. Those that are turned off have one too, so that weights move no tag.
    tags: Vec<u32>,
    /// By operator; empty unless it has `values`.
    strings: Vec<Strings>,
}

/// The numbers of the strings of a `values` leaf.
#[derive(Default)]
struct Strings {
    by_payload: Vec<u32>,
    /// Numbers with their payloads, in rising order.
    sorted: Vec<(u32, u64)>,
}

impl Tags {
    pub fn new(grammar: &Grammar) -> Self {
        let mut taken = Taken::default();
        let tag = |op: &Operator| {
            let name = format!("{}\0{}\0{}", op.entry, op.row, op.arity());
            let class = op.arity().min(CLASSES - 1) as u32;
            taken.claim(&name, 0, |hash| hash >> CLASS_BITS << CLASS_BITS | class).0
        };
        let strings = |op: &Operator| match &op.literal {
            Some(Literal::Values(texts)) => Strings::new(texts),
            _ => Strings::default(),
        };
        Self {
            grammar: grammar.clone(),
            tags: grammar.operators().iter().map(tag).collect(),
            strings: grammar.operators().iter().map(strings).collect(),
        }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn tag(&self, op: OpId) -> u32 {
        self.tags[usize::from(op)]
    }

    /// How well `op` stands in for `tag`. The highest wins (rendezvous hashing), so the operators
    /// get equal shares of the unknown tags, and a new one leaves all but its own share alone.
    #[inline]
    pub fn affinity(&self, op: OpId, tag: u32) -> u64 {
        xxh3_64(&(u64::from(self.tag(op)) << 32 | u64::from(tag)).to_le_bytes())
    }

    pub fn record(&self, label: Label) -> Record {
        let number = match &self.grammar.op(label.op).literal {
            None => 0,
            Some(Literal::Range(range)) => zigzag(range.integer(label.payload)),
            Some(Literal::Values(_)) => {
                self.strings[usize::from(label.op)].by_payload[label.payload as usize].into()
            }
        };
        Record { tag: self.tag(label.op), number }
    }

    /// The payload that `number` names for `op`. Every number names one.
    #[inline]
    pub fn payload(&self, op: OpId, number: u128) -> u64 {
        match &self.grammar.op(op).literal {
            None => 0,
            Some(Literal::Range(range)) => integer_within(range, number) as u64,
            Some(Literal::Values(_)) => self.strings[usize::from(op)].payload(number as u32),
        }
    }
}

impl Strings {
    fn new(texts: &[String]) -> Self {
        let mut taken = Taken::default();
        // A string that is listed again goes on from its last seed, which keeps this linear.
        let mut next_seeds = std::collections::HashMap::<&str, u64>::new();
        let mut by_payload = Vec::new();
        for text in texts {
            let next_seed = next_seeds.entry(text).or_default();
            let (number, seed) = taken.claim(text, *next_seed, |hash| hash);
            *next_seed = seed + 1;
            by_payload.push(number);
        }
        let mut sorted: Vec<(u32, u64)> = by_payload.iter().copied().zip(0..).collect();
        sorted.sort_unstable();
        Self { by_payload, sorted }
    }

    fn payload(&self, number: u32) -> u64 {
        let search = |number: u32| self.sorted.binary_search_by_key(&number, |&(known, _)| known);
        // An unknown number goes to the string next above its hash, so a new string takes few.
        let place = search(number).or_else(|_| search(short(xxh3_64(&number.to_le_bytes()))));
        self.sorted[place.unwrap_or_else(|above| above % self.sorted.len())].1
    }
}

/// Hashes that are in use.
#[derive(Default)]
struct Taken(FxHashSet<u32>);

impl Taken {
    /// The first free hash of `name`, and its seed: of two names that collide, the later moves on.
    fn claim(&mut self, name: &str, mut seed: u64, adjust: impl Fn(u32) -> u32) -> (u32, u64) {
        loop {
            let hash = adjust(short(xxh3_64_with_seed(name.as_bytes(), seed)));
            if self.0.insert(hash) {
                return (hash, seed);
            }
            seed += 1;
        }
    }
}

fn short(hash: u64) -> u32 {
    (hash % (1 << TAG_BITS)) as u32
}

/// 0, -1, 1, -2 are 0, 1, 2, 3: a simpler integer is never longer, whatever its range.
fn zigzag(integer: i128) -> u128 {
    (integer << 1 ^ integer >> 127) as u128
}

fn integer_within(range: &IntegerRange, number: u128) -> i128 {
    let integer = (number >> 1) as i128 ^ -((number & 1) as i128);
    if (range.low..=range.high).contains(&integer) {
        return integer;
    }
    range.low + (number % (range.high - range.low + 1) as u128) as i128
}
