//! Crashes that end with an ordinary status, read from stderr.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use regex_lite::Regex;

use super::compile;
use crate::diff::DiffError;
use crate::diff::result::error_line;
use crate::diff::run::SANITIZER_REPORTS;
use crate::{Grammar, Parens, Renderer};

/// They go on from [`SANITIZER_REPORTS`].
const REPORTS: &[(&str, &str)] = &[
    ("internal compiler error", "internal compiler error"),
    ("panicked at", r"thread .* panicked at "),
    ("Assertion", r"Assertion .*failed"),
    ("UNREACHABLE", "UNREACHABLE executed"),
    ("error in backend", "error in backend"),
    ("LLVM ERROR", "LLVM ERROR: "),
    ("frontend command failed", "frontend command failed"),
    ("PLEASE submit", "PLEASE submit a bug report"),
    ("INTERNAL Error", "INTERNAL Error: "),
    ("Fatal", r"^(Fatal Python error: |# Fatal error in )"),
];

/// A line of the compiler's own source, and failing that a pass of gcc or LLVM.
const PLACES: &[&str] =
    &[r"[\w./+-]+\.[A-Za-z]\w*:\d+", r#"during \w+ pass: \S+|Running pass ('[^']*'|"[^"]*")"#];

/// Words of a message that count. Those after them tend to describe the input.
const MOST_WORDS: usize = 12;

/// What stays the same when one bug is reached by two inputs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::diff) struct CrashSite {
    place: Option<String>,
    words: String,
}

impl fmt::Display for CrashSite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.words)?;
        self.place.iter().try_for_each(|place| write!(f, ", {place}"))
    }
}

pub(super) struct CrashReport {
    pub message: String,
    pub site: CrashSite,
}

#[derive(Clone)]
pub(super) struct CrashReader {
    reports: Vec<(&'static str, Regex)>,
    places: Vec<Regex>,
    /// The words that expressions are written with.
    vocabulary: Arc<HashSet<String>>,
}

impl CrashReader {
    /// The user's `patterns` come after the built-in ones.
    pub fn new(patterns: &[String], grammar: Option<&Grammar>) -> Result<Self, DiffError> {
        let (hints, built_in): (Vec<&str>, Vec<&str>) =
            SANITIZER_REPORTS.iter().chain(REPORTS).copied().unzip();
        let own = compile(patterns)?.into_iter().map(|pattern| ("", pattern));
        let mut vocabulary = HashSet::new();
        if let Some(grammar) = grammar {
            let renderer = Renderer::untuned(grammar, grammar.notation(), Parens::Minimal);
            for text in (0..).take(grammar.operators().len()).flat_map(|op| renderer.texts(op)) {
                vocabulary.extend(words(&text).map(str::to_owned));
            }
        }
        Ok(Self {
            reports: hints.into_iter().zip(compile(&built_in)?).chain(own).collect(),
            places: compile(PLACES)?,
            vocabulary: vocabulary.into(),
        })
    }

    pub fn read(&self, stderr: &[u8]) -> Option<CrashReport> {
        let stderr = String::from_utf8_lossy(stderr);
        let lines: Vec<&str> = stderr.lines().map(str::trim).collect();
        let at = self.reports.iter().find_map(|(hint, report)| {
            lines.iter().position(|line| line.contains(hint) && report.is_match(line))
        })?;
        // Rust and V8 have the place on one line, and the reason on the next.
        let goes_on = lines[at].ends_with(':') || lines[at].starts_with("# Fatal error in ");
        let last = at + usize::from(goes_on && at + 1 < lines.len());
        let message = lines[at..=last].join(" ");

        let mut in_message = self.places[0].find_iter(&message).map(|it| it.as_str());
        let pass = || self.places[1].find_iter(&stderr).last().map(|it| it.as_str());
        let place = in_message.find(|place| !is_scratch(place)).or_else(pass).map(str::to_owned);
        let site = CrashSite { place, words: self.steady_words(&message) };
        Some(CrashReport { message, site })
    }

    /// That of any error, whether it reports a crash or not.
    pub fn site(&self, error: &[u8]) -> CrashSite {
        let plain = || CrashSite { place: None, words: self.gist(error) };
        self.read(error).map_or_else(plain, |report| report.site)
    }

    /// The steady words of the line that most likely says why a program was rejected.
    pub fn gist(&self, stderr: &[u8]) -> String {
        self.steady_words(error_line(&String::from_utf8_lossy(stderr)).unwrap_or_default())
    }

    /// Without numbers, addresses, paths and the words of the expression.
    pub fn steady_words(&self, message: &str) -> String {
        let is_steady = |token: &&str| {
            !token.contains('/') && !token.contains("0x") && !self.places[0].is_match(token)
        };
        let steady = message.split_whitespace().filter(is_steady).flat_map(words);
        let own = steady.filter(|word| !self.vocabulary.contains(*word));
        own.take(MOST_WORDS).collect::<Vec<&str>>().join(" ")
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let all = text.split(|c: char| !c.is_alphanumeric());
    all.filter(|word| !word.is_empty() && word.chars().all(char::is_alphabetic))
}

/// Whether a place is in the generated program, or in assembly made from it.
fn is_scratch(place: &str) -> bool {
    let file = place.rsplit('/').next().unwrap_or(place);
    file.starts_with("program.") || file.contains(".s:")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn site(stderr: &str) -> Option<CrashSite> {
        let grammar = Grammar::bundled("c").unwrap();
        let reader = CrashReader::new(&["^BUG".to_owned()], Some(&grammar)).unwrap();
        reader.read(stderr.as_bytes()).map(|report| report.site)
    }

    #[test]
    fn a_site_is_the_same_for_other_inputs_and_differs_between_bugs() {
        // `@` stands for what changes with the input.
        let reports = [
            "program.c:@:1: internal compiler error: in fold_binary, at fold-const.cc:101",
            "program.c:@:1: internal compiler error: in fold_binary, at fold-const.cc:202",
            "during RTL pass: expand\nprogram.c:@:1: internal compiler error: Segmentation fault",
            "during GIMPLE pass: vrp\nprogram.c:@:1: internal compiler error: Segmentation fault",
            "==@==ERROR: AddressSanitizer: SEGV on 0xa@\nSUMMARY: AddressSanitizer: SEGV a.c:3:1 in f",
            "==@==ERROR: AddressSanitizer: SEGV on 0xa@\nSUMMARY: AddressSanitizer: SEGV a.c:9:1 in h",
            "vm.c:7:2: runtime error: signed integer overflow: @ * 3 cannot be represented",
            "thread 'main' (@) panicked at src/eval.rs:5:9:\ncannot fold @ % zero",
            "thread 'main' (@) panicked at src/eval.rs:5:9:\nindex out of bounds: the len is @",
            "fatal error: error in backend: Cannot select: t@: i32 = rotl t2, t3",
            "4.\tRunning pass 'GVN' on f@\nclang: error: clang frontend command failed with exit code 139",
            "4.\tRunning pass 'SROA' on f@\nclang: error: clang frontend command failed with exit code 139",
            "PLEASE submit a bug report\n2.\tRunning pass \"gvn<>\" on function \"f@\"",
            "PLEASE submit a bug report\n2.\tRunning pass \"sroa\" on function \"f@\"",
            "#\n# Fatal error in , line 0\n# Check failed: index < size (@ vs. 2).\n#",
            "#\n# Fatal error in , line 0\n# unreachable code\n#",
            "BUG: bad register r@",
        ];
        let sites = |number| reports.map(|report| site(&report.replace("@", number)).unwrap());
        assert_eq!(
            sites("3").iter().collect::<std::collections::BTreeSet<_>>().len(),
            reports.len()
        );
        for (report, (first, second)) in reports.iter().zip(sites("3").iter().zip(sites("47"))) {
            assert_eq!(*first, second, "{report}");
        }
    }

    #[test]
    fn an_ordinary_error_is_no_crash() {
        for stderr in [
            "program.c:3:1: error: expected ';' before '}' token",
            "lua: runtime error: attempt to compare two nil values",
            "AssertionError: no BUG here",
        ] {
            assert_eq!(site(stderr), None, "{stderr}");
        }
    }
}
