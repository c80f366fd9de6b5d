//! Mutation and crossover of text, which need not be an expression.

mod editor;
mod reading;
mod tokens;

use std::fmt;

use editor::{Scope, TextEditor};
use tokens::NearMiss::{self, *};

use super::Decoder;
use super::compared::{Builtin, Compared, draw_word};
use super::tree::{self, put};
use crate::mutation::Mutation;
use crate::random::{Purpose, Stream};

/// Changes to try for one that applies and fits, before giving up.
const TRIES: usize = 32;

/// The most that libFuzzer's own mutators may add to an input at once.
const BYTE_GROWTH: usize = 32;

/// Of the mutants that come straight back, one in this many is mutated further.
const STACKED_EVERY: u64 = 8;

/// A text may be stretched to one byte for this many mutations so far. Long inputs are slow, so
/// they come late, as under the length control that libFuzzer drops for a custom mutator.
const MUTATIONS_A_BYTE: usize = 50;

#[derive(Clone, Copy)]
enum Change {
    Tree(&'static [Mutation]),
    RegrowOperand,
    WrapOperand,
    HoistOperand,
    AddArgument,
    Near(NearMiss),
    /// Puts in a string that the target has compared with.
    LearnWord,
    /// libFuzzer's own mutators.
    Bytes,
}

/// With their weights.
const USUAL: &[(Change, f64)] = &[
    (Change::Tree(tree::USUAL), 26.0),
    (Change::RegrowOperand, 10.0),
    (Change::WrapOperand, 4.0),
    (Change::HoistOperand, 6.0),
    (Change::AddArgument, 8.0),
    (Change::Near(Drop), 3.0),
    (Change::Near(Insert), 2.0),
    (Change::Near(Replace), 8.0),
    (Change::Near(Join), 3.0),
    (Change::Near(Swap), 1.0),
    (Change::Near(Repeat), 3.0),
    (Change::Near(Stretch), 0.5),
    (Change::Near(Truncate), 1.0),
    (Change::LearnWord, 8.0),
    (Change::Bytes, 16.0),
];

/// For an input that is too long, as every input of `cargo fuzz tmin` is.
const SHORTENING: &[(Change, f64)] = &[
    (Change::Tree(tree::SHORTENING), 45.0),
    (Change::HoistOperand, 15.0),
    (Change::Near(Drop), 25.0),
    (Change::Near(Truncate), 5.0),
    (Change::Bytes, 10.0),
];

/// Changes fuzz inputs that are text. [`text_mutators!`](super::text_mutators) gives one to
/// libFuzzer.
///
/// An expression in the input is changed as a tree, within the decoder's limits, and the text round
/// it is kept. Other mutants are near misses, such as one with a token dropped, and no limit but
/// the size in bytes holds for those. Any bytes will do as an input.
///
/// ```
/// use exprsmith::Grammar;
/// use exprsmith::fuzz::{Decoder, Limits, TextMutator};
///
/// let decoder = Decoder::new(&Grammar::bundled("arithmetic")?, &Limits::new())?;
/// let (mut mutator, input) = (TextMutator::new(&decoder), b"print(x + 1);");
/// let mut mutants = (0..1000).map(|seed| {
///     let mut data = [0; 64];
///     data[..input.len()].copy_from_slice(input);
///     let size = mutator.mutate(&mut data, input.len(), 64, seed);
///     data[..size].to_vec()
/// });
/// assert!(mutants.any(|mutant| mutant == b"print(1 + x);"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct TextMutator {
    editor: TextEditor,
    history: History,
}

/// Kept while libFuzzer is the caller.
#[derive(Clone, Default)]
struct History {
    last: Option<Step>,
    mutations: usize,
}

#[derive(Clone)]
struct Step {
    parent: Vec<u8>,
    mutant: Vec<u8>,
}

impl TextMutator {
    /// For the grammar of `decoder`, in that grammar's notation.
    pub fn new(decoder: &Decoder) -> Self {
        Self { editor: TextEditor::new(decoder), history: History::default() }
    }

    /// Changes the input `data[..size]` in place, and returns its new size, at most `max_size`. The
    /// result depends on the arguments alone.
    ///
    /// An input that is longer than that is shortened. If no change fits, the size is 0. Both sizes
    /// are in bytes, and are cut to `data.len()`.
    pub fn mutate(&mut self, data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
        self.history = History::default();
        let size = self.mutate_with(data, size, max_size, seed, |_, _, _| 0);
        self.history = History::default();
        size
    }

    /// As [`mutate`](Self::mutate), for libFuzzer, whose own mutator is `builtin`. That gets a
    /// share of the inputs, and is asked for the integers and words that the target compares with.
    ///
    /// libFuzzer passes a mutant straight back if it reached nothing new. A near miss would then
    /// spoil all that follow, so this and [`crossover`](Self::crossover) mostly go back to its
    /// parent. The result also depends on the number of calls: very long mutants come only late.
    pub fn mutate_with(
        &mut self,
        data: &mut [u8],
        size: usize,
        max_size: usize,
        seed: u32,
        mut builtin: impl FnMut(&mut [u8], usize, usize) -> usize,
    ) -> usize {
        let mut compared = Compared::now_and_then(seed, &mut builtin);
        let stream = &mut Stream::new(seed.into(), Purpose::Mutation, None);
        let (size, max_size) = (size.min(data.len()), max_size.min(data.len()));
        let (menu, scope) =
            if size > max_size { (SHORTENING, Scope::Whole) } else { (USUAL, Scope::Part) };
        let parent = self.parent(&data[..size], scope, stream).to_vec();
        let mutant = first_fit(&parent, max_size, || match compared.pop() {
            Some(operand) => self.editor.learn(&parent, scope, operand, stream),
            None => {
                let (change, _) = menu[stream.weighted(menu.iter().map(|it| it.1))?];
                self.apply(change, &parent, scope, max_size, &mut builtin, stream)
            }
        });
        let Some(mutant) = mutant else { return 0 };
        self.history.mutations = self.history.mutations.saturating_add(1);
        put(&self.history.last.insert(Step { parent, mutant }).mutant, data)
    }

    /// Writes `first` or a part of it, with a subtree, an operand or a few tokens of `second` in
    /// it, and returns the size.
    ///
    /// The size is 0 if no such text differs from `first` and fits in `out`.
    pub fn crossover(&mut self, first: &[u8], second: &[u8], out: &mut [u8], seed: u32) -> usize {
        let stream = &mut Stream::new(seed.into(), Purpose::Mutation, None);
        let parent = self.parent(first, Scope::Part, stream).to_vec();
        let editor = &mut self.editor;
        let mutant = first_fit(&parent, out.len(), || {
            if stream.below(3) == 0 {
                return editor.splice_tree(&parent, second, stream);
            }
            let text = editor.focused(&parent, stream);
            editor.tokens(&text).splice(&editor.tokens(second), stream)
        });
        let Some(mutant) = mutant else { return 0 };
        let size = put(&mutant, out);
        if let Some(last) = &mut self.history.last {
            *last = Step { parent, mutant };
        }
        size
    }

    /// What to mutate when libFuzzer passes `input`.
    fn parent<'a>(&'a self, input: &'a [u8], scope: Scope, stream: &mut Stream) -> &'a [u8] {
        let Some(Step { parent, mutant }) = &self.history.last else { return input };
        let goes_back = match scope {
            Scope::Part => input == mutant && stream.below(STACKED_EVERY) > 0,
            // The minimiser passes the old size, and so the mutant with a stale tail.
            Scope::Whole => input.len() == parent.len() && input.starts_with(mutant),
        };
        if goes_back { parent } else { input }
    }

    fn apply(
        &mut self,
        change: Change,
        parent: &[u8],
        scope: Scope,
        max_size: usize,
        builtin: &mut impl Builtin,
        stream: &mut Stream,
    ) -> Option<Vec<u8>> {
        let editor = &mut self.editor;
        let text = match (change, scope) {
            // A change to a tree takes its own part, which saves parsing that.
            (Change::Tree(_), _) | (_, Scope::Whole) => parent.into(),
            (_, Scope::Part) => editor.focused(parent, stream),
        };
        match change {
            Change::Tree(menu) => {
                editor.mutate_tree(&text, scope, *stream.any(menu.iter())?, stream)
            }
            Change::RegrowOperand => editor.regrow_operand(&text, stream),
            Change::WrapOperand => editor.wrap_operand(&text, stream),
            Change::HoistOperand => editor.tokens(&text).hoist(stream),
            Change::AddArgument => editor.add_argument(&text, stream),
            Change::Near(miss) => {
                let stretched_size = max_size.min(self.history.mutations / MUTATIONS_A_BYTE);
                editor.near_miss(&text, miss, stretched_size, stream)
            }
            Change::LearnWord => {
                let (word, tokens) = (draw_word(builtin)?, editor.tokens(&text));
                match stream.below(2) {
                    0 => tokens.replace(&word, stream),
                    _ => Some(tokens.insert(&word, stream)),
                }
            }
            Change::Bytes => {
                let (mut size, room) = (text.len(), max_size.min(text.len() + BYTE_GROWTH));
                let mut bytes = text.into_owned();
                bytes.resize(size.max(room), 0);
                for _ in 0..=stream.below(2) {
                    size = builtin(&mut bytes, size, room).min(room);
                }
                bytes.truncate(size);
                Some(bytes)
            }
        }
    }
}

/// The first try that is new and has 1 to `max_size` bytes.
fn first_fit(
    parent: &[u8],
    max_size: usize,
    try_once: impl FnMut() -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    // libFuzzer's mutator aborts if it is given no room.
    let tries = std::iter::repeat_with(try_once).take(if max_size == 0 { 0 } else { TRIES });
    tries.flatten().find(|mutant| (1..=max_size).contains(&mutant.len()) && mutant != parent)
}

impl fmt::Debug for TextMutator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TextMutator").field("decoder", &self.editor.decoder).finish_non_exhaustive()
    }
}
