//! Why a request cannot be met.

use std::ops::RangeInclusive;

use crate::limits;

/// A request that the grammar cannot meet, or that is past a [limit](crate::limits).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No expression has a size in the range.
    #[error("no expression has {}{}{}", counted(asked, "node"), within(*max_depth), nearest(*below, *above))]
    #[non_exhaustive]
    ImpossibleSize {
        /// The sizes asked for.
        asked: RangeInclusive<usize>,
        /// The depth bound, if it may be the cause.
        max_depth: Option<usize>,
        /// The nearest possible size below.
        below: Option<usize>,
        /// The nearest possible size above.
        above: Option<usize>,
    },

    /// The range of sizes is empty.
    #[error("the sizes {} to {} are an empty range; put the lower end first", .0.start(), .0.end())]
    EmptyRange(RangeInclusive<usize>),

    /// The size is over [`limits::SIZE`].
    #[error("an expression or a program has at most {} nodes", limits::SIZE)]
    SizeOverLimit,

    /// No program has a number of statements in the range.
    #[error("no program has {}{}", counted(asked, "statement"), nearest(*below, *above))]
    #[non_exhaustive]
    ImpossibleStatements {
        /// The numbers asked for.
        asked: RangeInclusive<usize>,
        /// The nearest possible number below.
        below: Option<usize>,
        /// The nearest possible number above.
        above: Option<usize>,
    },

    /// The number of statements is over [`limits::STATEMENTS`].
    #[error("a program has at most {} statements", limits::STATEMENTS)]
    StatementsOverLimit,

    /// The counting tables for this many statements would be past [`limits::TABLE_BYTES`] or
    /// [`limits::STEPS`].
    #[error(
        "counting programs of {0} statements takes over {steps:.0e} steps or {megabytes} MB; ask \
         for fewer statements",
        steps = limits::STEPS as f64,
        megabytes = limits::TABLE_BYTES >> 20
    )]
    StatementsTooCostly(usize),

    /// A number of statements was asked for, and the trees are expressions.
    #[error(
        "there are no statements to count: the grammar has no `[statements]`, or the sort is one of expressions"
    )]
    NoStatements,

    /// The outdegrees have too few or too many leaves to make a tree.
    #[error("{}: its operators need {needed}, and it has {given}", imbalance(*needed, *given))]
    #[non_exhaustive]
    Unbalanced {
        /// The leaves that the other nodes need.
        needed: usize,
        /// The leaves given.
        given: usize,
    },

    /// The profile has an arity that no operator in use has.
    #[error("the profile needs an operator of arity {0}, and the grammar has none in use")]
    MissingArity(usize),

    /// The sorts or the depth bound rule out every tree of the profile.
    #[error("no well-sorted expression has this profile{}", within(*max_depth))]
    #[non_exhaustive]
    ImpossibleProfile {
        /// The depth bound, if it may be the cause.
        max_depth: Option<usize>,
    },

    /// A weight was given for a name that the grammar does not have.
    #[error("the grammar has no entry `{name}`; {help}")]
    #[non_exhaustive]
    UnknownEntry {
        /// The name given.
        name: String,
        /// The closest name, or the choices.
        help: String,
    },

    /// The grammar has no such sort.
    #[error("the grammar has no sort `{name}`; {help}")]
    #[non_exhaustive]
    UnknownSort {
        /// The name given.
        name: String,
        /// The closest name, or the choices.
        help: String,
    },

    /// The grammar has no such form.
    #[error("the grammar has no form `{name}`; {help}")]
    #[non_exhaustive]
    UnknownForm {
        /// The name given.
        name: String,
        /// The closest name, or the choices.
        help: String,
    },

    /// The form with this name takes none of the root sorts.
    #[error("the form `{0}` takes no expression of this sort")]
    FormExcludesSort(String),

    /// The option with this name is not within 0 and 1.
    #[error("`{0}` must be a share from 0 to 1")]
    InvalidRate(&'static str),

    /// Temporaries were asked for, and the grammar does not say how to declare one.
    #[error("no form of the grammar has a {{for temporaries}} section to declare them in")]
    NoTemporaries,

    /// Idioms were asked for, and the grammar has none.
    #[error("the grammar has no `[idioms]`")]
    NoIdioms,

    /// A sweep was asked for, and the trees are programs.
    #[error("only expressions are swept, and these are programs")]
    SweepOfPrograms,

    /// One of the examples for [near misses](crate::Options::near) does not suit the request.
    #[error("example {} cannot be used: {reason}", index + 1)]
    #[non_exhaustive]
    UnfitExample {
        /// Its place among them, from 0.
        index: usize,
        /// Why not.
        reason: String,
    },

    /// A weight is neither 0 nor within [`limits::WEIGHTS`].
    #[error(
        "the weight of `{name}` must be 0, or a positive number from {:e} to {:e}",
        limits::WEIGHTS.start(),
        limits::WEIGHTS.end()
    )]
    #[non_exhaustive]
    InvalidWeight {
        /// The entry.
        name: String,
    },

    /// The weights turn off every way to finish an expression.
    #[error("with these weights the grammar has no finite expression; leave a leaf turned on")]
    NoExpression,

    /// The counting tables would be past [`limits::TABLE_BYTES`] or [`limits::STEPS`].
    #[error(
        "counting trees of {size} nodes{} takes about {:.1e} steps and {} MB, and the limits are \
         {:.0e} steps and {} MB; ask for a smaller size{}",
        within(*max_depth),
        *steps as f64,
        bytes >> 20,
        limits::STEPS as f64,
        limits::TABLE_BYTES >> 20,
        if max_depth.is_some() { " or a depth bound as large as the size" } else { "" }
    )]
    #[non_exhaustive]
    TooCostly {
        /// The largest size asked for.
        size: usize,
        /// The depth bound, if it adds to the cost.
        max_depth: Option<usize>,
        /// The estimated work.
        steps: u64,
        /// The estimated memory.
        bytes: u64,
    },

    /// Values are needed, and these entries have no `eval`, `value` or `does`.
    #[error("these entries have no `eval`, `value` or `does`: {}", .0.join(", "))]
    MissingValues(Vec<String>),

    /// No labels made a sampled tree defined, in a bounded number of tries.
    #[error(
        "found no defined expression for index {index}; ask for a smaller size, or add an \
         operator that is always defined beside each that is not"
    )]
    #[non_exhaustive]
    NothingDefined {
        /// The expression asked for.
        index: u64,
    },

    /// A [`Parser`](crate::Parser) was asked for a notation that does not name the operators.
    #[error("only infix, Polish, Lisp and RPN can be read")]
    UnreadableNotation,

    /// An expression's text would have this many bytes, which is past [`limits::HELD_BYTES`].
    #[error(
        "the text of an expression takes {} MB, and the limit in memory is {} MB; ask for a \
         smaller size, or for plain text on stdout, which is streamed",
        .0 >> 20,
        limits::HELD_BYTES >> 20
    )]
    TextOverLimit(u64),

    /// The grammar's `[program]` needs the value of an expression that has none.
    #[error("the program needs each expression's value; ask for defined expressions")]
    NoValue,

    /// A share is below [`limits::LEAST_SHARE`], or brings the total to all of the nodes.
    #[error(
        "the share of `{name}` must be at least {}, and all shares together below 100%",
        percent(limits::LEAST_SHARE)
    )]
    #[non_exhaustive]
    InvalidShare {
        /// The entry.
        name: String,
    },

    /// Two shares are asked for the same operator.
    #[error("`{name}` has a share already; give each entry one")]
    #[non_exhaustive]
    RepeatedShare {
        /// The later of the two names.
        name: String,
    },

    /// No weights were found that give an entry its share.
    #[error(
        "found no weights that give `{name}` {} of the nodes: {}",
        percent(*asked),
        shortfall(*asked, *nearest, obstacle.as_deref())
    )]
    #[non_exhaustive]
    UnreachableShare {
        /// The entry.
        name: String,
        /// The share asked for, as a part of 1.
        asked: f64,
        /// The nearest share that was seen.
        nearest: f64,
        /// How generating failed with weights that went further, if it did.
        obstacle: Option<Box<Error>>,
    },
}

fn counted(numbers: &RangeInclusive<usize>, noun: &str) -> String {
    match numbers.clone().into_inner() {
        (1, 1) => format!("1 {noun}"),
        (min, max) if min == max => format!("{min} {noun}s"),
        (min, max) => format!("{min} to {max} {noun}s"),
    }
}

fn within(max_depth: Option<usize>) -> String {
    max_depth.map(|depth| format!(" within depth {depth}")).unwrap_or_default()
}

fn nearest(below: Option<usize>, above: Option<usize>) -> String {
    match (below, above) {
        (Some(below), Some(above)) => format!("; the nearest sizes are {below} and {above}"),
        (Some(size), None) | (None, Some(size)) => format!("; the nearest size is {size}"),
        (None, None) => String::new(),
    }
}

/// To three decimals at most.
fn percent(share: f64) -> String {
    format!("{}%", (share * 1e5).round() / 1e3)
}

fn shortfall(asked: f64, nearest: f64, obstacle: Option<&Error>) -> String {
    let about = format!("about {:.*}%", if nearest < 0.01 { 3 } else { 1 }, 100.0 * nearest);
    match obstacle {
        Some(error) => {
            format!("the nearest is {about}, and beyond that generating fails ({error})")
        }
        None if nearest == 0.0 => "it occurs in no expression of these sizes and sorts".to_owned(),
        None if nearest < asked => {
            format!("the most that these sizes and options allow is {about}")
        }
        None => format!("the least that these sizes and options allow is {about}"),
    }
}

fn imbalance(needed: usize, given: usize) -> String {
    let difference = needed.abs_diff(given);
    let leaves = if difference == 1 { "leaf" } else { "leaves" };
    if given < needed {
        format!("the profile lacks {difference} {leaves}")
    } else {
        format!("the profile has {difference} {leaves} too many")
    }
}
