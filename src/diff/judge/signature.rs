//! What tells one fault from another before it is shrunk, and so what shrinking must keep.

use std::fmt;

use super::crash::CrashSite;
use crate::diff::{Ending, Kind};

const SIGFPE: i32 = rustix::process::Signal::FPE.as_raw();

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::diff) enum Signature {
    /// It has ended a process, which makes each repeat of it costly.
    Failure(Failure),
    /// A target has named an error in place of its rows, and gone on.
    Error(Failure),
    Output {
        /// For each target, and then the known value: the first of them that says the same.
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
        self.failure_or_error().map_or(Kind::Output, |failure| failure.kind)
    }

    pub fn failure(&self) -> Option<&Failure> {
        match self {
            Self::Failure(failure) => Some(failure),
            Self::Error(_) | Self::Output { .. } => None,
        }
    }

    pub fn failure_or_error(&self) -> Option<&Failure> {
        match self {
            Self::Failure(failure) | Self::Error(failure) => Some(failure),
            Self::Output { .. } => None,
        }
    }

    pub fn is_excused(&self) -> bool {
        self.failure().is_some_and(|failure| failure.is_excused)
    }

    /// Equal, but for targets that answered only once.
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

    pub fn site(&self) -> Option<&CrashSite> {
        self.failure_or_error()?.site.as_ref()
    }

    pub fn is_rounding(&self) -> bool {
        matches!(self, Self::Output { is_rounding: true, .. })
    }

    /// Whether all its findings are one fault, whatever their expressions.
    pub fn names_one_fault(&self) -> bool {
        self.site().is_some() || self.is_rounding()
    }

    /// Whether a fault in an operand could lead to this one: a wrong value becomes a divisor of
    /// zero, a last digit decides a comparison, or a small wrong value is added to a large one.
    pub fn may_follow(&self) -> bool {
        match self {
            Self::Failure(failure) | Self::Error(failure) => failure.signal == Some(SIGFPE),
            Self::Output { .. } => true,
        }
    }

    /// For a fault that [may follow](Self::may_follow) from another, whether `cause` is such a one.
    pub fn may_follow_from(&self, cause: &Self) -> bool {
        match self {
            Self::Failure(_) | Self::Error(_) => cause.failure().is_none(),
            Self::Output { sides, is_rounding } => {
                cause.matches(&Self::Output { sides: sides.clone(), is_rounding: !is_rounding })
            }
        }
    }
}

/// Findings keep this text, and are grouped by it.
impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failure(Failure { target, kind, signal, site, .. })
            | Self::Error(Failure { target, kind, signal, site, .. }) => {
                write!(f, "{kind} in target {}", target + 1)?;
                signal.iter().try_for_each(|signal| write!(f, ", signal {signal}"))?;
                site.iter().try_for_each(|site| write!(f, ", {site}"))
            }
            Self::Output { sides, is_rounding } => {
                f.write_str(if *is_rounding {
                    "rounding, with sides"
                } else {
                    "output, with sides"
                })?;
                sides.iter().try_for_each(|side| match side {
                    Some(side) => write!(f, " {}", side + 1),
                    None => f.write_str(" -"),
                })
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

impl fmt::Display for Unsteady {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "flaky in target {}, {}", self.target + 1, self.ending)
    }
}
