//! What tells one fault from another before it is shrunk, and so what shrinking must keep.

use super::crash::CrashSite;
use crate::diff::{Ending, Kind};

const SIGFPE: i32 = rustix::process::Signal::FPE.as_raw();

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::diff) enum Signature {
    Failure(Failure),
    Output {
        /// For each target, and then the known value: the first voice that says the same.
        /// `None` for one that gave no answer.
        sides: Vec<Option<usize>>,
        /// Numbers differ in their last digits only. That is common, and must not hide worse.
        is_rounding: bool,
    },
}

/// A target gave no answer, or not one line for each expression.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::diff) struct Failure {
    pub target: usize,
    pub kind: Kind,
    /// Only if there is no `site`, which says more.
    pub signal: Option<i32>,
    pub site: Option<CrashSite>,
    /// It is an abstention, or a lone target's rejection: no finding, but it costs a process.
    pub is_excused: bool,
}

impl Failure {
    pub(super) fn excused(target: usize) -> Self {
        Self { target, kind: Kind::Reject, signal: None, site: None, is_excused: true }
    }
}

impl From<Failure> for Signature {
    fn from(failure: Failure) -> Self {
        Self::Failure(failure)
    }
}

impl Signature {
    pub fn kind(&self) -> Kind {
        self.failure().map_or(Kind::Output, |failure| failure.kind)
    }

    pub fn failure(&self) -> Option<&Failure> {
        match self {
            Self::Failure(failure) => Some(failure),
            Self::Output { .. } => None,
        }
    }

    pub fn is_excused(&self) -> bool {
        self.failure().is_some_and(|failure| failure.is_excused)
    }

    /// Equal, but for voices that answered only once.
    pub fn matches(&self, other: &Self) -> bool {
        let (
            Self::Output { sides, is_rounding },
            Self::Output { sides: others, is_rounding: also },
        ) = (self, other)
        else {
            return self == other;
        };
        let common = || sides.iter().zip(others).filter_map(|(&own, &other)| own.zip(other));
        let mut pairs = common().flat_map(|first| common().map(move |second| (first, second)));
        is_rounding == also
            && pairs.clone().any(|(first, second)| first.0 != second.0)
            && pairs.all(|(first, second)| (first.0 == second.0) == (first.1 == second.1))
    }

    /// Whether all its findings are one fault, whatever their expressions.
    pub fn names_one_fault(&self) -> bool {
        match self {
            Self::Failure(failure) => failure.site.is_some(),
            Self::Output { is_rounding, .. } => *is_rounding,
        }
    }

    /// Whether a fault in an operand could lead to this one: a wrong value becomes a divisor of
    /// zero, or a last digit decides a comparison.
    pub fn may_follow(&self) -> bool {
        match self {
            Self::Failure(failure) => failure.signal == Some(SIGFPE),
            Self::Output { is_rounding, .. } => !is_rounding,
        }
    }

    /// For a fault that [may follow](Self::may_follow) from another, whether `cause` is such a one.
    pub fn may_follow_from(&self, cause: &Self) -> bool {
        match self {
            Self::Failure(_) => cause.failure().is_none(),
            Self::Output { sides, .. } => {
                cause.matches(&Self::Output { sides: sides.clone(), is_rounding: true })
            }
        }
    }
}

/// A target that did two things with one program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::diff) struct Unsteady {
    target: usize,
    /// Status 0 only if both runs had it.
    pub ending: Ending,
}

impl Unsteady {
    pub fn new(target: usize, first: Ending, second: Ending) -> Self {
        Self { target, ending: if first == Ending::Exit(0) { second } else { first } }
    }
}

/// What the targets said, as far as that hints at the cause.
#[derive(Clone, Default)]
pub(in crate::diff) struct Symptom {
    /// For each target, the words that it gave in place of a number, such as `syntax error`.
    pub(super) messages: Vec<Option<String>>,
    /// The answers are integers past 2^53 that are one double, as when doubles are printed badly.
    pub is_one_double: bool,
}

impl Symptom {
    /// They are of two faults, however alike the expressions are: a target names an error in one
    /// and not in the other, or only one is about large doubles.
    pub fn rules_out(&self, other: &Self) -> bool {
        self.is_one_double != other.is_one_double || !self.has_errors_of(other)
    }

    /// Each target names the same error in both, or none.
    pub fn has_errors_of(&self, other: &Self) -> bool {
        self.errors().eq(other.errors())
    }

    /// A target names the same error in both, or says the same while no other says two things.
    pub fn shares_message(&self, other: &Self) -> bool {
        let pairs = self.messages.iter().zip(&other.messages);
        let mut pairs = pairs.filter_map(|(own, other)| own.as_ref().zip(other.as_ref()));
        self.errors().any(|own| other.errors().any(|other| own == other))
            || pairs.clone().next().is_some() && pairs.all(|(own, other)| own == other)
    }

    fn errors(&self) -> impl Iterator<Item = (usize, &String)> {
        let messages = self
            .messages
            .iter()
            .enumerate()
            .filter_map(|(target, it)| Some((target, it.as_ref()?)));
        messages.filter(|(_, message)| message.to_lowercase().contains("error"))
    }

    /// They share a message, or neither has any.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.shares_message(other)
            || self.messages.iter().chain(&other.messages).all(Option::is_none)
    }
}
