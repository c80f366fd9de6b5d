//! What the responses to one program amount to.

use super::numbers;
use crate::diff::target::Response;
use crate::diff::{Ending, Kind};

/// Every target's response to one expression or program, and the right output if that is known.
#[derive(Clone)]
pub(super) struct Hearing {
    pub responses: Vec<Response>,
    pub expected: Option<String>,
}

impl Hearing {
    pub fn has_timeout(&self) -> bool {
        self.responses.iter().any(|response| response.ending == Ending::Timeout)
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum Verdict {
    Agreed,
    RejectedByAll,
    Fault(Signature),
}

/// What shrinking must keep, and what tells one fault from another before it is shrunk.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Signature {
    pub kind: Kind,
    /// One for each target, and then one for the known value if the kind is `Output`.
    pub sides: Vec<Side>,
    /// Numbers differ in their last digits only. That is common, and must not hide worse.
    pub is_rounding: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    /// It says what the voice with this number says, which is the first to do so.
    With(usize),
    Killed(i32),
    AtFault,
    Bystander,
}

impl Signature {
    /// A fault of the targets for which `at_fault` yields true.
    pub fn blaming(kind: Kind, at_fault: impl Iterator<Item = bool>) -> Self {
        let side = |at_fault| if at_fault { Side::AtFault } else { Side::Bystander };
        Self { kind, sides: at_fault.map(side).collect(), is_rounding: false }
    }
}

/// How responses are compared.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub tolerance: Option<f64>,
    /// For a lone target that prints nothing, as a compiler that only compiles.
    pub ignores_output: bool,
}

impl Rules {
    /// A line for each expression, if the response is regular: status 0 and exactly `count` lines.
    pub fn lines(self, response: &Response, count: usize) -> Option<Vec<&[u8]>> {
        let lines: Vec<&[u8]> = match self.ignores_output {
            true => vec![&[]; count],
            false => response.stdout.split_inclusive(|&byte| byte == b'\n').collect(),
        };
        (response.ending == Ending::Exit(0) && lines.len() == count).then_some(lines)
    }

    /// All that the target printed, unless it failed or printed nothing.
    pub fn answer(self, response: &Response) -> Option<&[u8]> {
        match &response.stdout[..] {
            _ if response.ending != Ending::Exit(0) => None,
            _ if self.ignores_output => Some(&[]),
            [] => None,
            [text @ .., b'\n'] | text => Some(text),
        }
    }

    /// Why the response is no answer, if it is none.
    pub fn failure(self, response: &Response) -> Option<Kind> {
        match response.ending {
            Ending::Signal(_) => Some(Kind::Crash),
            Ending::Timeout => Some(Kind::Timeout),
            Ending::Flood => Some(Kind::Flood),
            Ending::Exit(_) => self.answer(response).is_none().then_some(Kind::Reject),
        }
    }

    /// For each target, whether it did something else the second time.
    pub fn changes(self, first: &Hearing, second: &Hearing) -> impl Iterator<Item = bool> {
        first.responses.iter().zip(&second.responses).map(move |(first, second)| {
            match (self.answer(first), self.answer(second)) {
                (Some(first), Some(second)) => !self.same(first, second),
                _ => self.failure(first) != self.failure(second),
            }
        })
    }

    pub fn verdict(self, Hearing { responses, expected }: &Hearing) -> Verdict {
        let failures = responses.iter().map(|response| self.failure(response));
        // The kinds are ordered gravest first.
        let Some(kind) = failures.clone().flatten().min() else {
            let answers = responses.iter().filter_map(|response| self.answer(response));
            let voices: Vec<&[u8]> =
                answers.chain(expected.as_deref().map(str::as_bytes)).collect();
            return self.compare(&voices, expected.is_some());
        };
        if kind == Kind::Reject && expected.is_none() && failures.clone().all(|it| it.is_some()) {
            return Verdict::RejectedByAll;
        }
        let mut signature = Signature::blaming(kind, failures.map(|failure| failure == Some(kind)));
        for (side, response) in signature.sides.iter_mut().zip(responses) {
            if let Ending::Signal(signal) = response.ending {
                *side = Side::Killed(signal);
            }
        }
        Verdict::Fault(signature)
    }

    pub fn shows(self, fault: &Signature, hearing: &Hearing) -> bool {
        matches!(self.verdict(hearing), Verdict::Fault(signature) if signature == *fault)
    }

    fn compare(self, voices: &[&[u8]], is_exact: bool) -> Verdict {
        let with_first = |like: &dyn Fn(&[u8], &[u8]) -> bool| {
            voices.iter().skip(1).all(|voice| like(voices[0], voice))
        };
        if with_first(&|first, voice| self.same(first, voice)) {
            return Verdict::Agreed;
        }
        let ally = |voice: &&[u8]| voices.iter().take_while(|it| !self.same(it, voice)).count();
        Verdict::Fault(Signature {
            kind: Kind::Output,
            sides: voices.iter().map(ally).map(Side::With).collect(),
            is_rounding: !is_exact && with_first(&numbers::differ_by_rounding),
        })
    }

    fn same(self, left: &[u8], right: &[u8]) -> bool {
        left == right || self.tolerance.is_some_and(|it| numbers::within(it, left, right))
    }
}
