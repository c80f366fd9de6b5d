//! The numbers that decide seeded output. **They are frozen.**
//!
//! Most look like tuning, and other values would give the same distribution. But each decides
//! which random words a draw takes, so a change gives a seed other expressions, which
//! `docs/limits.md` promises not to do. The order of the draws is frozen likewise, and so are
//! [`STEPS`](crate::limits::STEPS) and [`TABLE_BYTES`](crate::limits::TABLE_BYTES) where they
//! choose between tables and drawing again. New draws take a new [`Purpose`].

// The random stream

/// What a stream is for. The purposes of one seed are independent of each other.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Expressions = 0,
    Swarm = 1,
    Pilot = 2,
    Parentheses = 3,
    Mutation = 4,
    Sweep = 5,
}

/// ChaCha makes this many 64-bit words at once.
pub(crate) const WORDS: usize = 32;

/// Later indices have no head, as one ChaCha stream has only 2^67 words.
pub(crate) const HEADS: u64 = 1 << 62;

/// The words of a head beyond those of the shuffle: for the size, the profile and leftover codes.
pub(crate) const SPARE_HEAD_WORDS: usize = 4;

// Profiles

/// No larger size has its profiles listed.
pub(crate) const LARGEST_LISTED: usize = 4096;

/// The counts to look at while listing, for all sizes together: about a millisecond's work.
pub(crate) const LISTING_BUDGET: usize = (1 << 17) - 1;

/// Rejection gives way to the recurrence after this many tries, plus the root of the largest size.
pub(crate) const LEAST_REJECTIONS: usize = 16;

/// Halvings in the search for the tilt of the Poisson means.
pub(crate) const TILT_BISECTIONS: usize = 56;

/// A Poisson draw starts again where the probabilities fall below this share of the mode's.
pub(crate) const POISSON_CUTOFF: f64 = 1e-20;

// Shuffles

/// The longest word that is shuffled by swaps.
pub(crate) const SHORT: usize = 256;

/// The most outcomes of the swaps that share a random word. Few words are then rejected.
pub(crate) const BATCH_OUTCOMES: u64 = 1 << 58;

/// Codes in a turn of a loop that the compiler makes into vector instructions.
pub(crate) const LANES: usize = 32;

/// Class `c` has the run of the 256 codes `c << 8 | byte`.
pub(crate) const CLASS_SHIFT: u32 = 8;

/// After those come the *mixed* codes, which the classes share out by how common they are.
pub(crate) const MIXED: usize = 1024;

/// The bits of a random word that a long shuffle uses to pick the nodes that it changes.
pub(crate) const PROBE_BITS: u32 = 60;

// Depth bounds

/// A depth bound is loose if, at each size tried, a tree fits within this many draws.
pub(crate) const LOOSE_WITHIN: usize = 16;

/// The same, where the tables for a tight bound would be past the limits.
pub(crate) const BEARABLE_WITHIN: usize = 512;

/// The nodes that a trial of a depth bound may draw at one size, and at all sizes together.
pub(crate) const PILOT_NODES: usize = 4_000_000;

/// The most sizes of a range at which a depth bound is tried.
pub(crate) const PILOT_SIZES: usize = 256;

/// A size at which this many trees in a row are too deep is taken to have none that fits.
pub(crate) const HOPELESS_AFTER: usize = 100_000;

// Swarms

/// Expressions that share a swarm's subset.
pub(crate) const SWARM_BLOCK: u64 = 128;

/// Subsets to try for a block, before it gets every entry.
pub(crate) const SWARM_TRIES: usize = 16;

// Defined expressions

/// Trees to sample for a defined expression, before giving up.
pub(crate) const DEFINE_TRIES: usize = 1000;

/// Other labels to try at a node, before the best so far will do.
pub(crate) const LABEL_TRIES: usize = 6;

/// Other leaves to try as an operand, before an undefined operator is given up. Without this,
/// shifts and signed multiplication would hardly occur.
pub(crate) const LEAF_TRIES: usize = 4;

/// A label that hides `n` nodes is kept with probability `(TOLERANCE / n)^2`.
pub(crate) const TOLERANCE: f64 = 1.5;

/// A program's checksum is multiplied by this before each value is added.
pub(crate) const CHECKSUM_FACTOR: u64 = 1_000_003;

// Repeats and inputs

/// The nodes after a subtree among which it finds one to repeat. At most 64.
pub(crate) const REPEAT_WINDOW: usize = 16;

/// One expression in this many has inputs only at the ends of its branches.
pub(crate) const CHAIN_ODDS: u64 = 3;

/// A rule for where inputs stand is passed over once in this many times.
pub(crate) const EXCEPTION_ODDS: u64 = 6;

/// Leaves to draw for an expression in a loop, until one uses its counter.
pub(crate) const BOUND_NAME_TRIES: usize = 24;

/// Times that the lists of input values that a form still lacks are drawn.
pub(crate) const LIST_ROUNDS: usize = 2;

// Near misses and the sweep

/// The number of edits to an idiom is one of these.
pub(crate) const EDIT_COUNTS: [usize; 10] = [0, 0, 0, 1, 1, 1, 1, 2, 2, 3];

/// Kinds of edit to try, until one changes the tree.
pub(crate) const EDIT_TRIES: usize = 4;

/// Near misses to try in one expression, until one has the asked size and is defined.
pub(crate) const PLANTING_TRIES: usize = 8;

/// One idiom in this many has another as an operand, and one has a part of a sampled expression.
pub(crate) const NESTING_ODDS: u64 = 5;

/// The most nodes of such a part.
pub(crate) const BORROWED_SIZE: usize = 7;

/// Times that an idiom's constants are drawn, until the grammar has a leaf for each.
pub(crate) const CONSTANT_TRIES: usize = 4;

/// Variables to draw for an operand, until one differs from the other operands.
pub(crate) const VARIABLE_TRIES: usize = 4;

/// Lists of input values to try, until a tree is defined as it is.
pub(crate) const SETTING_TRIES: usize = 8;

/// Times that the other operands of a case are drawn, until it is defined.
pub(crate) const CASE_TRIES: usize = 3;

/// Integers up to this size are in the sweep's first round.
pub(crate) const NEAR_ZERO: i128 = 2;

/// A prime that is larger than the number of cases in any round.
pub(crate) const SWEEP_STRIDE: u64 = 0x9e37_79b9_7f4a_7c55;

// Literals and text

/// The share of a `range`'s draws that are boundary values, unless the entry says.
pub(crate) const BOUNDARY_SHARE: f64 = 0.5;

/// With random parentheses, one node in this many gets a needless pair.
pub(crate) const NODES_PER_EXTRA_PARENS: u64 = 4;
