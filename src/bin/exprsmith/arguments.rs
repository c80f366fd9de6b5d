//! Arguments that several commands share.

use std::hash::{BuildHasher, RandomState};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use annotate_snippets::Level;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use exprsmith::{Defined, Grammar, Notation, Options, Parens, Profile, Renderer};

use crate::failure::{Failure, diagnose, note};
use crate::numbers::{self, Weights};

/// A file, `-` for stdin, or else a bundled name. Warnings are shown.
pub fn load_grammar(name: &Path) -> Result<Grammar, Failure> {
    let is_word =
        |text: &&str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let grammar = match name.to_str() {
        Some("-") => Grammar::read("<stdin>", std::io::stdin())?,
        text => match text.filter(is_word).filter(|_| !name.is_file()) {
            // The tests see to it that these have nothing to warn of.
            Some(bundled) => return Ok(Grammar::bundled(bundled)?),
            None => Grammar::load(name)?,
        },
    };
    for warning in grammar.warnings().iter().chain(&grammar.idiom_warnings()) {
        diagnose(Level::WARNING, warning);
    }
    Ok(grammar)
}

/// Which trees there are.
#[derive(Args)]
pub struct Selection {
    /// A grammar file, `-` for stdin, or a bundled name [default: arithmetic]
    grammar: Option<PathBuf>,

    /// Nodes in an expression: N, or A..B with both ends included [default: the grammar's, or 1..31]
    #[arg(short, long, value_name = "N|A..B", value_parser = numbers::sizes, group = "extent")]
    size: Option<RangeInclusive<usize>>,

    /// Exactly these operators, as ARITY:COUNT; the leaves are inferred
    #[arg(long, value_name = "1:1,2:3", value_parser = numbers::profile, group = "extent")]
    profile: Option<Profile>,

    /// Exactly these outdegrees, leaves included; with no grammar, the trees are bare shapes
    #[arg(long, value_name = "0,0,2", value_parser = numbers::degrees, group = "extent")]
    degrees: Option<Profile>,

    /// Statements in a program, for a grammar that has them: N, or A..B [default: the grammar's]
    #[arg(long, value_name = "N|A..B", value_parser = numbers::sizes)]
    statements: Option<RangeInclusive<usize>>,

    /// Set an entry's weight; 0 turns it off. Several may be joined by commas
    #[arg(long, value_name = "NAME=W", value_parser = numbers::weights, allow_hyphen_values = true)]
    weight: Vec<Weights>,

    /// Only trees at most this deep, in place of the grammar's bound; a leaf has depth 1
    #[arg(long, value_name = "D", value_parser = numbers::positive)]
    max_depth: Option<usize>,

    /// Only expressions of this sort
    #[arg(long, value_name = "NAME")]
    sort: Option<String>,
}

impl Selection {
    pub fn grammar(&self) -> Result<Grammar, Failure> {
        match (&self.grammar, &self.degrees) {
            (Some(name), _) => load_grammar(name),
            (None, None) => Ok(Grammar::bundled("arithmetic")?),
            (None, Some(degrees)) => {
                let entries = degrees.counts().map(|(arity, _)| format!("{arity} = {arity}\n"));
                let entries: String = entries.collect();
                let text = format!("notation = 'degrees'\n[operators]\n{entries}");
                Ok(Grammar::read("--degrees", text.as_bytes())?)
            }
        }
    }

    pub fn options(&self, grammar: &Grammar) -> Options {
        let mut options = Options::new();
        if let Some(sizes) = &self.size {
            options = options.sizes(sizes.clone());
        }
        if let Some(profile) = self.profile.as_ref().or(self.degrees.as_ref()) {
            options = options.profile(profile.clone());
        }
        if let Some(counts) = &self.statements {
            options = options.statements_in(counts.clone());
        }
        if let Some(depth) = self.max_depth {
            options = options.max_depth(depth);
        }
        if let Some(sort) = &self.sort {
            options = options.sort(sort);
        }
        self.weight
            .iter()
            .flat_map(|it| it.in_grammar(grammar))
            .fold(options, |options, (name, weight)| options.weight(name, *weight))
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DefinedFlag {
    /// No undefined operation at all
    Everywhere,
    /// Undefined operations only in operands that are never evaluated
    Evaluated,
    /// Labels stay as sampled, whatever the grammar's default
    No,
}

impl From<DefinedFlag> for Defined {
    fn from(flag: DefinedFlag) -> Self {
        match flag {
            DefinedFlag::Everywhere => Self::Everywhere,
            DefinedFlag::Evaluated => Self::WhereEvaluated,
            DefinedFlag::No => Self::Unchecked,
        }
    }
}

/// Which trees to draw.
#[derive(Args)]
pub struct Sampling {
    #[command(flatten)]
    pub selection: Selection,

    /// The seed [default: random, and then printed]
    #[arg(long, value_name = "N", value_parser = numbers::whole::<u64>)]
    pub seed: Option<u64>,

    /// The first index; shards of one run join up byte for byte
    #[arg(long, value_name = "I", default_value = "0", value_parser = numbers::whole::<u64>)]
    pub start: u64,

    /// Use a random half of the entries for each block of 128 expressions
    #[arg(long)]
    swarm: bool,

    /// Only expressions with a defined value
    #[arg(long, value_name = "WHERE", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "everywhere")]
    defined: Option<DefinedFlag>,

    /// The chance that a subtree, an operator or a constant repeats a nearby one
    #[arg(long, value_name = "0..1", value_parser = numbers::real)]
    repeats: Option<f64>,

    /// The share of operators that a program binds to names; 1 gives SSA
    #[arg(long, value_name = "0..1", value_parser = numbers::real)]
    temporaries: Option<f64>,

    /// The share of expressions that hold a near miss of one of the grammar's idioms
    #[arg(long, value_name = "0..1", value_parser = numbers::real)]
    idioms: Option<f64>,

    /// The share of indices that go through the smallest cases, until each has had its turn
    #[arg(long, value_name = "0..1", value_parser = numbers::real)]
    sweep: Option<f64>,

    /// Only this one of the grammar's forms, such as `loop`
    #[arg(long, value_name = "NAME")]
    form: Option<String>,
}

impl Sampling {
    /// The seed that was given, or a new one for [`announce_seed`](Self::announce_seed).
    pub fn choose_seed(&self) -> u64 {
        // Short enough to retype, and exact as a JSON number.
        self.seed.unwrap_or_else(|| RandomState::new().hash_one(0) % 1_000_000_000_000)
    }

    pub fn announce_seed(&self, seed: u64) {
        if self.seed.is_none() {
            note(format_args!("seed: {seed}"));
        }
    }

    pub fn options(&self, grammar: &Grammar, seed: u64) -> Options {
        let mut options = self.selection.options(grammar).seed(seed).swarm(self.swarm);
        options = self.defined.map(Defined::from).into_iter().fold(options, Options::defined);
        options = self.repeats.into_iter().fold(options, Options::repeats);
        options = self.temporaries.into_iter().fold(options, Options::temporaries);
        options = self.idioms.into_iter().fold(options, Options::idioms);
        options = self.sweep.into_iter().fold(options, Options::sweep);
        self.form.iter().fold(options, Options::form)
    }
}

/// A flag's values, each with its help. The library's own types stay free of `clap`.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T, &'static str)],
) -> impl TypedValueParser<Value = T> {
    let values = choices.iter().map(|(name, _, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).try_map(move |given: String| {
        let found = choices.iter().find(|(name, ..)| name.eq_ignore_ascii_case(&given));
        found.map(|&(_, choice, _)| choice).ok_or("it is not one of the choices")
    })
}

/// The first four can be read too.
const NOTATIONS: &[(&str, Notation, &str)] = &[
    ("infix", Notation::Infix, "(x + 1) * -x"),
    ("polish", Notation::Polish, "* + x 1 neg x"),
    ("lisp", Notation::Lisp, "(* (+ x 1) (- x))"),
    ("rpn", Notation::Rpn, "x 1 + x neg *"),
    ("degrees", Notation::Degrees, "[2,2,0,0,1,0]"),
    ("dot", Notation::Dot, "A Graphviz picture, on one line"),
];

pub fn notations() -> impl TypedValueParser<Value = Notation> {
    one_of(NOTATIONS)
}

pub fn readable_notations() -> impl TypedValueParser<Value = Notation> {
    one_of(&NOTATIONS[..4])
}

fn parentheses() -> impl TypedValueParser<Value = Parens> {
    one_of(&[
        ("minimal", Parens::Minimal, "Only those that precedence needs, which tests a parser"),
        ("full", Parens::Full, "Round every operator but a call"),
        ("random", Parens::Random, "Those that are needed, and more round one node in four"),
    ])
}

/// How trees are written.
#[derive(Args)]
pub struct Style {
    /// How to write an expression [default: the grammar's]
    #[arg(long, ignore_case = true, value_parser = notations())]
    notation: Option<Notation>,

    /// Which parentheses infix has
    #[arg(long, ignore_case = true, default_value = "minimal", value_parser = parentheses())]
    pub parens: Parens,
}

impl Style {
    pub fn notation(&self, grammar: &Grammar) -> Notation {
        self.notation.unwrap_or(grammar.notation())
    }

    pub fn renderer(&self, grammar: &Grammar, seed: u64) -> Renderer {
        Renderer::with_style(grammar, self.notation(grammar), self.parens).seed(seed)
    }
}

/// How many threads to use.
#[derive(Args)]
pub struct Jobs {
    /// Threads to use [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = numbers::positive)]
    jobs: Option<usize>,
}

impl Jobs {
    pub fn get(&self) -> usize {
        const MOST: usize = 1024;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.jobs.unwrap_or_else(cores).min(MOST)
    }
}
