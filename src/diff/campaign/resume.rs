//! Keeping a run's record, and going on from one.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::ledger::Ledger;
use super::worker::Worker;
use super::{Campaign, Tally};
use crate::diff::store::{Identity, NamedGroup, Progress, RecordFile};
use crate::diff::{DiffError, Finding, Group, Kind, Record, RecordError, Saved};
use crate::{Error, Expr};

/// The most expressions, and about the most nodes, whose hash stands for the options.
const SAMPLE: usize = 256;
const SAMPLE_NODES: usize = 1 << 15;

/// Writing the record takes at most one part in this many of a job's time.
const RECORD_RATIO: u32 = 50;

/// What a run takes over from its record.
#[derive(Debug)]
pub(super) struct Resumed {
    file: RecordFile,
    progress: Progress,
    groups: Vec<Group>,
    /// The findings of those, to learn their patterns from.
    pub findings: Vec<(Finding, Vec<Expr>)>,
}

impl Campaign {
    /// Keeps a [`Record`] of the run in the folder of findings, from which it can be resumed.
    pub fn keep_record(self) -> Self {
        Self { keeps_record: true, ..self }
    }

    /// Goes on from `record`, with its groups and counts, and keeps that record up to date.
    ///
    /// The run tests the indices that are left. So it repeats only the batches that were running
    /// when the earlier one ended, and the suspects that were not yet examined.
    ///
    /// Call this last. It fails unless the grammar, the targets, the seed, the first index and the
    /// options that choose expressions are those of the record.
    pub fn resume(self, record: Record) -> Result<Self, RecordError> {
        let (theirs, own) = (&record.identity, self.identity().or(Err(RecordError::OtherOptions))?);
        if theirs.grammar != own.grammar {
            return Err(RecordError::OtherGrammar);
        } else if theirs.targets != own.targets {
            return Err(RecordError::OtherTargets(theirs.targets.clone()));
        } else if *theirs != own {
            return Err(RecordError::OtherOptions);
        }
        let (file, record) = RecordFile::take_over(record)?;
        let (mut groups, folder) = (Group::of(&record)?, record.findings().to_owned());
        let mut progress = record.progress;
        // Its suspect gets another turn, and would otherwise be told twice.
        let is_superseded = |saved: &mut Saved| {
            let finding = saved.finding();
            let is_leftover = !finding.is_shrunk() && finding.kind() != Kind::Flaky;
            is_leftover
                && finding.texts().count() == 1
                && progress.suspects.contains(&finding.index())
        };
        for group in &mut groups {
            progress
                .superseded
                .extend(group.findings.extract_if(.., is_superseded).map(|it| it.name()));
        }
        groups.retain(|group| !group.findings.is_empty());

        let mut findings = Vec::new();
        for saved in groups.iter().flat_map(Group::findings) {
            let exprs = saved.finding().exprs(self.source.generator.grammar());
            let exprs =
                exprs.map_err(|cause| RecordError::Finding { path: saved.path().into(), cause })?;
            findings.extend(
                exprs.iter().all(|it| self.can_judge(it)).then(|| (saved.finding().clone(), exprs)),
            );
        }
        let resumed = Some(Resumed { file, progress, groups, findings });
        Ok(Self { resumed, findings: folder, ..self })
    }

    fn identity(&self) -> Result<Identity, Error> {
        let (mut source, mut renderer) = (self.source.clone(), self.renderer.clone());
        let indices = match source.given {
            Some(_) => 0..source.len(),
            None => 0..(SAMPLE_NODES / source.largest()).clamp(1, SAMPLE) as u64,
        };
        let mut sample = Xxh3::new();
        for index in indices {
            sample.update(renderer.program(&source.exprs(&[index])?)?.as_bytes());
        }
        Ok(Identity {
            seed: self.seed,
            start: self.start,
            targets: self.targets.iter().map(|target| target.command().to_owned()).collect(),
            grammar: format!("{:016x}", xxh3_64(source.generator.grammar().text().as_bytes())),
            sample: format!("{:016x}", sample.digest()),
        })
    }

    /// That of a new run, if it keeps one.
    pub(super) fn new_record(&self) -> Result<Option<RecordFile>, DiffError> {
        if !self.keeps_record || self.resumed.is_some() {
            return Ok(None);
        }
        let file = RecordFile::create(&self.findings, self.identity()?)
            .and_then(|file| file.write(Progress::default()).map(|()| file));
        file.map(Some).map_err(DiffError::writing_in(&self.findings))
    }

    /// With the indices that are left to test.
    pub(super) fn ledger(&self) -> Ledger {
        let end = self.start.saturating_add(self.count).min(self.source.len()).max(self.start);
        let mut ledger = Ledger::default();
        if let Some(Resumed { progress, groups, .. }) = &self.resumed {
            let findings = groups.iter().map(|group| group.findings.len() as u64).sum();
            // The suspects that are left will be counted when they show again.
            ledger.report.tally =
                Tally { suspects: progress.tally.examined, findings, ..progress.tally };
            (ledger.earlier, ledger.progress) = (groups.clone(), progress.clone());
        }
        let Progress { tested, suspects, .. } = &ledger.progress;
        let wanted = self.start..end;
        let again = suspects.iter().map(|it| it.start.max(self.start)..it.end.min(end));
        ledger.unclaimed = again.filter(|it| !it.is_empty()).chain(tested.gaps(&wanted)).collect();
        ledger
    }
}

/// Writes the record whenever the counts have changed, unless that would take too much of the time.
pub(super) struct Recorder<'a> {
    file: &'a RecordFile,
    started: Instant,
    /// The counts that were last written, and when the next may be.
    last: Mutex<(Tally, Instant)>,
}

impl<'a> Recorder<'a> {
    pub fn new(
        new: Option<&'a RecordFile>,
        resumed: Option<&'a Resumed>,
        started: Instant,
    ) -> Option<Self> {
        let file = new.or(resumed.map(|it| &it.file))?;
        Some(Self { file, started, last: Mutex::new((Tally::default(), started)) })
    }
}

impl Worker<'_> {
    pub fn update_record(&self, is_final: bool) {
        let Some(Recorder { file, started, last }) = self.recorder else { return };
        let (Ok(mut last), ledger, now) = (last.lock(), self.ledger(), Instant::now()) else {
            return;
        };
        let tally = ledger.report.tally;
        if is_final || tally != last.0 && now >= last.1 {
            let progress = ledger.to_record(started.elapsed());
            drop(ledger);
            // A full disk need not end the hunt. The record before is still whole.
            let written = file.write(progress).map_or(last.0, |()| tally);
            *last = (written, now + now.elapsed() * RECORD_RATIO);
        }
    }
}

impl Ledger {
    fn to_record(&self, elapsed: Duration) -> Progress {
        let names =
            |findings: &mut dyn Iterator<Item = &Saved>| findings.map(Saved::name).collect();
        let earlier = self
            .earlier
            .iter()
            .map(|it| NamedGroup { findings: names(&mut it.findings.iter()), seen: it.count });
        let own = self.saved_groups().into_iter().map(|(head, findings)| NamedGroup {
            findings: names(&mut findings.into_iter()),
            seen: self.seen(head),
        });
        let mut progress = self.progress.clone();
        let open = self.open_suspects.values().flatten();
        progress.suspects.extend(open.map(|&index| index..index + 1));
        let milliseconds = progress.milliseconds.saturating_add(elapsed.as_millis() as u64);
        Progress {
            milliseconds,
            tally: self.tally(),
            groups: earlier.chain(own).collect(),
            ..progress
        }
    }

    /// Makes the reproducers that were learnt from the earlier findings this run's own again.
    pub fn adopt_earlier_findings(&mut self) {
        for saved in self.earlier.iter().flat_map(Group::findings) {
            let finding = saved.finding();
            let own = self.catalogue.reproducers.iter_mut().enumerate().find(|(_, it)| {
                it.is_known
                    && it.text == finding.expression()
                    && it.key.signature.kind() == finding.kind()
            });
            if let Some((number, reproducer)) = own {
                (reproducer.is_known, reproducer.is_saved) = (false, true);
                self.saved.push((number, saved.clone()));
            }
        }
    }
}
