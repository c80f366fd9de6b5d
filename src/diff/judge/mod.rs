//! What the responses to one program amount to.

mod crash;
mod numbers;
mod signature;

use regex_lite::Regex;

use super::criteria::Criteria;
use super::run::{Alarm, ERROR, Response, Responses};
use super::{DiffError, Ending, Kind};
use crate::grammar::{ANY_TEXT, Grammar};
use crash::CrashReader;
use numbers::Tolerance;
pub(super) use signature::{Failure, Signature, Unsteady};

#[derive(Clone)]
pub(super) struct Judge {
    tolerance: Option<Tolerance>,
    skip: Vec<Regex>,
    crashes: CrashReader,
    /// Only among rows is a line that starts with [`ERROR`] a failure.
    has_rows: bool,
    /// For a lone target that prints nothing, as a compiler that only compiles.
    pub ignores_output: bool,
}

/// What one response says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Opinion<'a> {
    /// All that the target printed.
    Answer(&'a [u8]),
    Failure(Kind),
    /// It matches `--skip`, or has too many rows to compare.
    Abstention,
}

#[derive(Clone, Default)]
pub(super) struct Verdict {
    /// One expression can show a failure in one target, and a wrong answer in another.
    pub faults: Vec<Signature>,
    /// There are two answers, or that of a lone target. The known value counts as an answer.
    pub is_compared: bool,
    /// There is no answer, and a target rejected it.
    pub is_rejected: bool,
    pub has_abstention: bool,
}

impl Verdict {
    pub fn shows(&self, fault: &Signature) -> bool {
        self.faults.iter().any(|shown| shown.matches(fault))
    }

    /// The faults that are not [excused](Failure::is_excused).
    pub fn findings(&self) -> impl Iterator<Item = &Signature> {
        self.faults.iter().filter(|fault| !fault.is_excused())
    }
}

impl Judge {
    /// The words of `grammar` do not tell one crash from another, as a message may quote its input.
    pub fn new(criteria: &Criteria, grammar: Option<&Grammar>) -> Result<Self, DiffError> {
        let tolerance = |amount| Tolerance { amount, exact_integers: criteria.exact_integers };
        Ok(Self {
            tolerance: criteria.tolerance.map(tolerance),
            skip: compile(&criteria.skip)?,
            crashes: CrashReader::new(&criteria.crash, grammar)?,
            has_rows: criteria.rows,
            ignores_output: false,
        })
    }

    pub fn opinion<'a>(&self, response: &'a Response) -> Opinion<'a> {
        let answer = response.stdout.strip_suffix(b"\n").unwrap_or(&response.stdout);
        let (is_well, error) = (response.has_ended_well(), self.error(response));
        let kind = match response.ending {
            _ if is_well && self.ignores_output => return Opinion::Answer(&[]),
            _ if is_well && self.is_skipped(answer) => return Opinion::Abstention,
            _ if error.is_some_and(|it| self.crashes.read(it).is_some()) => Kind::Crash,
            _ if error.is_some() => Kind::Reject,
            _ if is_well && !response.stdout.is_empty() => return Opinion::Answer(answer),
            _ if self.is_skipped(&response.stderr) => return Opinion::Abstention,
            Ending::Exit(_) if response.alarm.is_some() => Kind::Crash,
            Ending::Exit(_) if self.crashes.read(&response.stderr).is_none() => Kind::Reject,
            Ending::Exit(_) | Ending::Signal(_) => Kind::Crash,
            Ending::Timeout => Kind::Timeout,
            // A correct join of a few small tables can have that many rows.
            Ending::Flood if self.has_rows => return Opinion::Abstention,
            Ending::Flood => Kind::Flood,
        };
        Opinion::Failure(kind)
    }

    pub fn verdict(&self, responses: &Responses) -> Verdict {
        let mut answers: Vec<Option<&[u8]>> = vec![None; responses.by_target.len()];
        let expected = responses.expected.as_deref().map(str::as_bytes);
        let (mut verdict, mut failures) = (Verdict::default(), Vec::new());
        for (target, response) in responses.given() {
            match self.opinion(response) {
                Opinion::Answer(answer) => answers[target] = Some(answer),
                Opinion::Failure(kind) => failures.push(self.failure(target, kind, response)),
                Opinion::Abstention => {
                    verdict.has_abstention = true;
                    if !response.has_ended_well() {
                        verdict.faults.push(Failure::excused(target).into());
                    }
                }
            }
        }
        let asked = answers.len() + expected.iter().count();
        let heard = answers.iter().flatten().count() + expected.iter().count();
        verdict.is_compared = heard >= asked.min(2);
        if heard == 0 {
            verdict.is_rejected =
                !failures.is_empty() && failures.iter().all(|it| it.kind == Kind::Reject);
            failures.retain(|failure| failure.kind != Kind::Reject);
            if verdict.is_rejected && asked == 1 {
                failures.push(Failure::excused(0));
            }
        }
        // An extra line spoils a batch as a crash does, so it too is one target's failure.
        let is_one_line = |text: &[u8]| !text.contains(&b'\n');
        if responses.numbers.end - responses.numbers.start == 1
            && answers.iter().chain([&expected]).flatten().any(|it| is_one_line(it))
        {
            for (target, response) in responses.given() {
                if answers[target].take_if(|it| !is_one_line(it)).is_some() {
                    failures.push(self.failure(target, Kind::Output, response));
                }
            }
        }
        let error_of = |it: &Failure| self.error(responses.by_target[it.target].as_ref()?);
        verdict.faults.extend(failures.into_iter().map(|it| match error_of(&it) {
            Some(error) => Signature::Error(Failure { site: Some(self.crashes.site(error)), ..it }),
            None => Signature::Failure(it),
        }));
        verdict.faults.extend(self.disagreement(&answers, expected));
        verdict
    }

    /// The message that a target has printed in place of the rows of an expression.
    fn error<'a>(&self, response: &'a Response) -> Option<&'a [u8]> {
        let is_possible = self.has_rows && response.has_ended_well();
        is_possible
            .then(|| response.lines().find_map(|line| line.strip_prefix(ERROR.as_bytes())))?
    }

    pub fn failure(&self, target: usize, kind: Kind, response: &Response) -> Failure {
        let report = self.crashes.read(&response.stderr).filter(|_| kind == Kind::Crash);
        let signal = match (response.ending, response.alarm) {
            _ if report.is_some() || kind != Kind::Crash => None,
            (Ending::Signal(signal), _) | (_, Some(Alarm::Signal(signal))) => Some(signal),
            _ => None,
        };
        Failure { target, kind, signal, site: report.map(|it| it.site), is_excused: false }
    }

    /// The line in which a target reports its crash.
    pub fn crash_message(&self, fault: &Signature, responses: &Responses) -> Option<String> {
        let target = fault.failure_or_error().filter(|failure| failure.site.is_some())?.target;
        let response = responses.by_target[target].as_ref()?;
        self.crash_in(self.error(response).unwrap_or(&response.stderr))
    }

    pub fn crash_in(&self, stderr: &[u8]) -> Option<String> {
        self.crashes.read(stderr).map(|report| report.message)
    }

    /// What stays the same in a message from one input to the next.
    pub fn steady_words(&self, message: &str) -> String {
        self.crashes.steady_words(message)
    }

    /// The error that a target names: on stderr if it rejects, or else in place of its answer.
    pub fn message(&self, fault: &Signature, responses: &Responses) -> Option<String> {
        if let Some(failure) = fault.failure_or_error() {
            let response = responses.by_target[failure.target].as_ref()?;
            let is_unnamed = failure.kind == Kind::Reject && failure.site.is_none();
            return is_unnamed.then(|| self.crashes.gist(&response.stderr));
        }
        responses.given().find_map(|(target, response)| {
            let line = str::from_utf8(&response.stdout).ok()?;
            let is_words = line.chars().all(|c| c.is_alphabetic() || c.is_whitespace() || c == ':');
            let is_error = line.contains("rror") || line.split_whitespace().count() > 2;
            (is_words && is_error).then(|| format!("{target} {line}"))
        })
    }

    /// The targets that did something else the second time.
    pub fn changes(&self, first: &Responses, second: &Responses) -> Vec<usize> {
        let has_changed = |&(target, first): &(usize, &Response)| {
            let second = second.by_target[target].as_ref().map(|it| self.opinion(it));
            second.is_some_and(|second| match (self.opinion(first), second) {
                (Opinion::Answer(first), Opinion::Answer(second)) => !self.same(first, second),
                (first, second) => first != second,
            })
        };
        first.given().filter(has_changed).map(|(target, _)| target).collect()
    }

    /// How each of those is unsteady.
    pub fn unsteadiness(&self, first: &Responses, second: &Responses) -> Vec<Unsteady> {
        let ending = |it: &Responses, target: usize| Some(it.by_target[target].as_ref()?.ending);
        let unsteady = |it| Some(Unsteady::new(it, ending(first, it)?, ending(second, it)?));
        self.changes(first, second).into_iter().filter_map(unsteady).collect()
    }

    /// The first line of a program on which the answers differ.
    pub fn differing_line(&self, responses: &Responses) -> Option<usize> {
        let answers = responses.given().filter_map(|(_, response)| match self.opinion(response) {
            Opinion::Answer(answer) => Some(answer),
            _ => None,
        });
        let answers: Vec<Vec<&[u8]>> = answers.map(|it| lines(it).collect()).collect();
        let expected: Option<Vec<&[u8]>> =
            responses.expected.as_ref().map(|it| lines(it.as_bytes()).collect());
        let is_agreed = |line: usize| {
            let Some(first) = answers[0].get(line) else { return false };
            answers.iter().all(|it| it.get(line).is_some_and(|it| self.same(first, it)))
                && expected.iter().all(|it| it.get(line).is_some_and(|it| self.fulfils(first, it)))
        };
        let longest = answers.iter().map(Vec::len).max()?;
        (0..longest.max(expected.as_ref().map_or(0, Vec::len))).find(|&line| !is_agreed(line))
    }

    /// `answers` has one place for each target.
    fn disagreement(
        &self,
        answers: &[Option<&[u8]>],
        expected: Option<&[u8]>,
    ) -> Option<Signature> {
        let mut others = answers.iter().flatten();
        let first = others.next()?;
        if others.clone().all(|other| self.same(first, other))
            && expected.is_none_or(|line| self.fulfils(first, line))
        {
            return None;
        }
        let first_that =
            |agrees: &dyn Fn(&[u8]) -> bool| answers.iter().position(|it| it.is_some_and(agrees));
        let allies =
            answers.iter().map(|own| own.and_then(|own| first_that(&|it| self.same(it, own))));
        let ally_of_expected =
            expected.map(|line| first_that(&|it| self.fulfils(it, line)).or(Some(answers.len())));
        Some(Signature::Output {
            sides: allies.chain(ally_of_expected).collect(),
            is_rounding: expected.is_none()
                && others.all(|other| numbers::differ_by_rounding(first, other)),
        })
    }

    fn same(&self, left: &[u8], right: &[u8]) -> bool {
        left == right || self.tolerance.is_some_and(|tolerance| tolerance.allows(left, right))
    }

    /// Whether `answer` is what is `expected`, in which a line may end with `{any}`.
    fn fulfils(&self, answer: &[u8], expected: &[u8]) -> bool {
        let fits = |(line, wanted): (&[u8], &[u8])| match wanted.strip_suffix(ANY_TEXT.as_bytes()) {
            Some(start) => line.starts_with(start),
            None => self.same(line, wanted),
        };
        self.same(answer, expected)
            || lines(answer).count() == lines(expected).count()
                && lines(answer).zip(lines(expected)).all(fits)
    }

    fn is_skipped(&self, text: &[u8]) -> bool {
        let matches =
            |skip: &Regex| String::from_utf8_lossy(text).lines().any(|it| skip.is_match(it));
        self.skip.iter().any(matches)
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b'\n')
}

fn compile(patterns: &[impl AsRef<str>]) -> Result<Vec<Regex>, DiffError> {
    let compile = |pattern: &str| {
        Regex::new(pattern).map_err(|cause| DiffError::Regex {
            pattern: pattern.into(),
            reason: cause.to_string(),
        })
    };
    patterns.iter().map(|pattern| compile(pattern.as_ref())).collect()
}
