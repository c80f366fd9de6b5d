//! What a run amounts to: in words on stderr, and as JSON for scripts.

use std::time::Duration;

use exprsmith::Grammar;
use exprsmith::diff::{Group, Report, Saved, Tally, Target, TargetResult, Unsupported, Usage};
use serde_json::json;

use crate::failure::{note, warn};
use crate::processes::account;
use crate::text::{one_line, shell_word};

/// Rises when a script would misread the JSON. New keys alone do not change it.
const JSON_VERSION: u64 = 1;

/// Abstentions on more than one expression in this many get a warning.
const COMMON: u64 = 10;

/// Patterns are padded up to this many characters.
const PATTERN_WIDTH: usize = 40;

pub struct Summary<'a> {
    pub report: &'a Report,
    pub grammar: &'a Grammar,
    pub targets: &'a [Target],
    pub seed: u64,
    pub has_known: bool,
    pub elapsed: Duration,
}

impl Summary<'_> {
    pub fn status(&self) -> u8 {
        let Tally { findings, compared, masked, .. } = self.report.tally();
        if findings > 0 { 1 } else { 2 * u8::from(compared + masked == 0) }
    }

    fn noun(&self) -> &'static str {
        if self.grammar.has_statements() { "programs" } else { "expressions" }
    }

    pub fn tell(&self) {
        let Tally {
            tested, compared, rejected, abstained, skipped, dismissed, known, ignored, ..
        } = self.report.tally();
        note(format_args!(
            "{tested} {} in {:.1} s: {compared} compared, {rejected} rejected by all",
            self.noun(),
            self.elapsed.as_secs_f64()
        ));
        for (count, what) in [
            (abstained, "had a target that gave no opinion, by --skip or by too many rows"),
            (
                skipped,
                "more were skipped, as they look like a known hang, crash or rejection, \
                 and tested without that part",
            ),
            (dismissed, "suspects, such as time-outs, showed no fault when run again"),
            (known, "suspects are like the known findings"),
            (ignored, "suspects come down to a pattern of --ignore"),
        ] {
            if count > 0 {
                note(format_args!("{count} {what}"));
            }
        }
        for lack in self.report.unsupported() {
            note(format_args!(
                "{} rejects the {} `{}` in every use, so the run went on without that",
                one_line(self.targets[lack.target()].name(), 40),
                lack.kind(),
                lack.name()
            ));
        }
        self.tell_time();
        self.tell_patterns();
        self.tell_findings();
        self.warn_of_gaps();
    }

    fn tell_time(&self) {
        let (testing, shrinking) = (self.report.testing_time(), self.report.shrinking_time());
        note(format_args!(
            "time, over all jobs: {:.1} s on new {}, {:.1} s on suspects",
            testing.as_secs_f64(),
            self.noun(),
            shrinking.as_secs_f64()
        ));
        for (target, usage) in self.targets.iter().zip(self.report.usage()) {
            let start_up = usage.start_up.map(|it| format!(", the quickest {} ms", it.as_millis()));
            note(format_args!(
                "  {:.1} s in {}: {} processes{}",
                usage.time.as_secs_f64(),
                one_line(target.name(), 40),
                usage.processes,
                start_up.unwrap_or_default()
            ));
        }
    }

    /// As a file for `--ignore` has them.
    fn tell_patterns(&self) {
        let groups = self.report.groups();
        let lines = groups.iter().flat_map(|group| {
            let name = group.findings().first().and_then(|first| first.path().file_name());
            let name = name.unwrap_or_default().to_string_lossy();
            group.patterns().iter().map(move |pattern| (pattern, name.clone()))
        });
        let width = lines.clone().map(|(pattern, _)| pattern.chars().count()).max();
        if let Some(width) = width.map(|widest| widest.min(PATTERN_WIDTH)) {
            note("to be told no more of a group, put its lines in a file for --ignore:");
            lines.for_each(|(pattern, name)| note(format_args!("  {pattern:width$}  # {name}")));
        }
    }

    fn tell_findings(&self) {
        let Tally { suspects, examined, findings, .. } = self.report.tally();
        let (groups, new) = (self.report.groups(), if self.has_known { "new " } else { "" });
        match groups.first().and_then(|group| group.findings().first()) {
            Some(first) => note(format_args!(
                "{examined} of {suspects} suspects examined; findings: {findings}, groups: {}\n\
                 to replay one: sh {}",
                groups.len(),
                shell_word(&first.path().join("replay.sh").to_string_lossy())
            )),
            None if examined < suspects => warn(format_args!(
                "no {new}findings, but the run ended with {} suspects not examined",
                suspects - examined
            )),
            None if self.status() == 0 => {
                // It tells what a clean run has not tested.
                if !self.grammar.description().is_empty() {
                    note(format_args!(
                        "the grammar: {}",
                        one_line(self.grammar.description(), 200)
                    ));
                }
                note(format_args!("no {new}findings"));
            }
            None => {}
        }
    }

    fn warn_of_gaps(&self) {
        let Tally { tested, compared, abstained, masked, findings, .. } = self.report.tally();
        let (noun, rejection) = (self.noun(), self.report.rejection().map(account));
        let example = rejection.as_ref().map(|it| format!("; {it}")).unwrap_or_default();
        if let Some(outage) = self.report.outage() {
            warn(format_args!(
                "the run waited while a target failed even on a trivial program: {}",
                account(outage)
            ));
        }
        if abstained > tested / COMMON {
            warn(format_args!(
                "a target gave no opinion on {}% of the {noun}, which may hide faults",
                100 * abstained / tested.max(1)
            ));
        }
        if tested > 0 && !self.report.compares_answers() {
            note(
                "only crashes and hangs were sought: to find wrong results, add a second target, \
                 or use a grammar with known values or a program that checks itself",
            );
        }
        if tested == 0 && masked == 0 {
            warn("NOTHING WAS COMPARED: the run ended before its first batch");
        } else if compared + masked == 0 && findings == 0 {
            warn(format_args!(
                "NOTHING WAS COMPARED: none of {tested} {noun} had enough answers{example}"
            ));
        } else if compared + masked < tested.div_ceil(10) {
            warn(format_args!(
                "NEARLY NOTHING WAS COMPARED: only {compared} of {tested} {noun} had enough \
                 answers{example}"
            ));
        } else if let (Some(rejection), [_]) = (rejection, self.targets) {
            // With no other target to differ from, a crash of an unknown kind would pass unseen.
            note(format_args!(
                "one rejection, which --crash REGEX would make a finding: {rejection}"
            ));
        }
    }

    pub fn json(&self) -> String {
        let (report, tally) = (self.report, self.report.tally());
        let target = |(target, usage): (&Target, &Usage)| {
            json!({
                "name": target.name(),
                "command": target.command(),
                "processes": usage.processes,
                "seconds": usage.time.as_secs_f64(),
                "start_up_seconds": usage.start_up.map(|it| it.as_secs_f64()),
            })
        };
        let finding = |saved: &Saved| {
            let finding = saved.finding();
            json!({
                "path": saved.path().to_string_lossy(),
                "new": saved.is_new(),
                "kind": finding.kind(),
                "expression": finding.expression(),
                "pattern": finding.pattern(),
                "crash": finding.crash(),
                "shrunk": finding.is_shrunk(),
            })
        };
        let group = |group: &Group| {
            let findings = Vec::from_iter(group.findings().iter().map(finding));
            json!({ "seen": group.count(), "findings": findings, "ignore": group.patterns() })
        };
        let unsupported = |it: &Unsupported| {
            let target = self.targets[it.target()].name();
            json!({ "target": target, "kind": it.kind(), "name": it.name() })
        };
        let summary = json!({
            "version": JSON_VERSION,
            "status": self.status(),
            "seed": self.seed,
            "seconds": self.elapsed.as_secs_f64(),
            "testing_seconds": report.testing_time().as_secs_f64(),
            "shrinking_seconds": report.shrinking_time().as_secs_f64(),
            "tested": tally.tested,
            "compared": tally.compared,
            "compares_answers": report.compares_answers(),
            "rejected": tally.rejected,
            "abstained": tally.abstained,
            "skipped": tally.skipped,
            "masked": tally.masked,
            "suspects": tally.suspects,
            "examined": tally.examined,
            "dismissed": tally.dismissed,
            "known": tally.known,
            "ignored": tally.ignored,
            "findings": tally.findings,
            "unsupported": Vec::from_iter(report.unsupported().iter().map(unsupported)),
            "outage": report.outage().map(TargetResult::name),
            "targets": Vec::from_iter(self.targets.iter().zip(report.usage()).map(target)),
            "groups": Vec::from_iter(report.groups().into_iter().map(group)),
        });
        format!("{summary}\n")
    }
}
