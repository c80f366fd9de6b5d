use exprsmith::fuzz::{Decoder, Encoder, Limits};
use exprsmith::{Defined, Expr, Generator, Grammar, Options};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

/// Sorts with no leaf, a smallest tree that is not the shallowest, and every kind of literal.
pub const AWKWARD: &str = "start = ['top', 'pair']
    [operators]
    wide = { args = ['low', 'low', 'low', 'low'], result = 'top' }
    deep = { args = ['middle'], result = 'top' }
    both = { args = ['top', 'top'], result = 'pair' }
    first = { args = ['pair'], result = 'low' }
    lift = { args = ['low'], result = 'middle' }
    sum = { arity = [2, 3, 5], result = 'low' }
    signed = { range = [-9223372036854775808, 9223372036854775807], result = 'low' }
    unsigned = { range = [0, '18446744073709551615'], result = 'low' }
    narrow = { range = [7, 9], result = 'low' }
    word = { values = ['a', 'b', 'a'], result = 'low' }";

/// A grammar with limits, in the forms that the generator and the decoder take.
pub struct Case {
    pub grammar: Grammar,
    pub decoder: Decoder,
    pub encoder: Encoder,
    max_size: usize,
    max_depth: usize,
    defined: Defined,
}

/// Every bundled grammar and [`AWKWARD`], under tight and loose limits and each way to be defined.
pub fn cases() -> Vec<Case> {
    let bundled = Grammar::bundled_names().map(|name| Grammar::bundled(name).unwrap());
    let mut cases = Vec::new();
    for grammar in bundled.chain([Grammar::parse(AWKWARD).unwrap()]) {
        for (max_size, max_depth, defined) in [
            (7, 7, Defined::Unchecked),
            (20, 3, Defined::Unchecked),
            (60, 60, Defined::Unchecked),
            (20, 4, Defined::WhereEvaluated),
            (40, 40, Defined::Everywhere),
        ] {
            let limits = Limits::new().max_size(max_size).max_depth(max_depth).defined(defined);
            let decoder = match Decoder::new(&grammar, &limits) {
                Err(exprsmith::Error::MissingValues(_)) => continue,
                decoder => decoder.unwrap(),
            };
            let (grammar, encoder) = (grammar.clone(), Encoder::new(&grammar));
            cases.push(Case { grammar, decoder, encoder, max_size, max_depth, defined });
        }
    }
    cases
}

impl Case {
    pub fn samples(&self, count: u64) -> Vec<Expr> {
        let options = Options::new().sizes(1..=self.max_size).max_depth(self.max_depth);
        let mut exprs = if self.grammar.has_statements() {
            // The limits are on a whole program, and the options on each expression in it.
            let options = Options::new().sizes(1..=3).statements_in(2..=self.max_size / 7 + 2);
            let mut programs = samples(&self.grammar, &options, 10 * count);
            programs.retain(|it| it.size() <= self.max_size && it.depth() <= self.max_depth);
            programs.truncate(count as usize);
            programs
        } else {
            samples(&self.grammar, &options.defined(self.defined), count)
        };
        // Bytes hold no setting, and a tree need not be defined for its inputs' default values.
        exprs.iter_mut().for_each(|expr| *expr = expr.without_setting());
        exprs.retain(|expr| expr.is_defined(self.defined));
        assert!(exprs.len() as u64 > count / 4);
        exprs
    }

    #[track_caller]
    pub fn assert_valid(&self, expr: &Expr) {
        assert!(expr.size() <= self.max_size && expr.depth() <= self.max_depth, "{expr:?}");
        assert!(expr.is_defined(self.defined), "{expr:?}");
        assert!(self.defined == Defined::Unchecked || expr.values().is_some(), "{expr:?}");
        let mut open = 1;
        for node in expr.nodes() {
            assert!(open > 0, "{expr:?} goes on past its end");
            open = open - 1 + node.operator().arity();
        }
        assert_eq!(open, 0, "{expr:?} lacks operands");
    }
}

pub fn samples(grammar: &Grammar, options: &Options, count: u64) -> Vec<Expr> {
    let mut generator = Generator::new(grammar, options).unwrap();
    (0..count).map(|index| generator.get(index).unwrap().clone()).collect()
}

pub fn decoder(grammar: &str, limits: &Limits) -> Decoder {
    Decoder::new(&Grammar::parse(grammar).unwrap(), limits).unwrap()
}

/// The entries and literals in prefix order, which can be compared across grammars.
pub fn words(expr: &Expr) -> Vec<String> {
    let word = |node: exprsmith::Node<'_>| {
        let op = node.operator();
        format!("{}/{}{}", op.entry(), op.arity(), node.literal().unwrap_or_default())
    };
    expr.nodes().map(word).collect()
}

pub struct Noise(ChaCha8Rng);

impl Noise {
    pub fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(1))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn bytes(&mut self, longest: usize) -> Vec<u8> {
        (0..self.below(longest + 1)).map(|_| self.below(256) as u8).collect()
    }
}

/// What `change` leaves of `input` in a buffer like libFuzzer's: as long as the larger size, with
/// stale bytes at its end.
pub fn in_buffer(
    input: &[u8],
    max_size: usize,
    change: impl FnOnce(&mut [u8]) -> usize,
) -> Vec<u8> {
    let mut data = input.to_vec();
    data.resize(max_size.max(input.len()), 0xa5);
    let size = change(&mut data);
    assert!(size <= max_size);
    data[..size].to_vec()
}

/// libFuzzer's loop for `-minimize_crash`: 255 tries a round, in runs of five on one buffer.
/// `shorten` gets the buffer, the size of the crash and a seed.
pub fn minimised(
    crash: Vec<u8>,
    crashes: impl Fn(&[u8]) -> bool,
    mut shorten: impl FnMut(&mut [u8], usize, u32) -> usize,
) -> Vec<u8> {
    let mut seeds = 0..;
    let round = |crash: &Vec<u8>| {
        let mut data = Vec::new();
        (0..255).find_map(|attempt| {
            if attempt % 5 == 0 {
                data.clone_from(crash);
            }
            let size = shorten(&mut data, crash.len(), seeds.next()?);
            crashes(&data[..size]).then(|| data[..size].to_vec())
        })
    };
    std::iter::successors(Some(crash), round).last().unwrap()
}
