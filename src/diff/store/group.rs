//! Findings that are likely one fault, and the groups of several runs put together.

use std::collections::BTreeSet;
use std::io;
use std::path::{Component, Path};

use super::record::{NamedGroup, Record, RecordError};
use super::{Finding, Saved};
use crate::diff::TargetResult;

/// Findings that are likely one fault.
#[derive(Clone, Debug, Default)]
pub struct Group {
    pub(in crate::diff) findings: Vec<Saved>,
    pub(in crate::diff) count: u64,
    pub(in crate::diff) patterns: Vec<String>,
}

impl Group {
    /// All the findings in a folder, grouped over all the runs into it. Nothing is run.
    pub fn all(findings: impl AsRef<Path>) -> Result<Vec<Self>, RecordError> {
        let (path, records) = (findings.as_ref(), Record::all(&findings)?);
        let unreadable =
            |cause| RecordError::Read { path: path.into(), cause: io::Error::other(cause) };
        let folders = Finding::folders(path).map_err(unreadable)?;
        let mut groups = Vec::new();
        for record in records.iter().rev() {
            groups.extend(Self::of(record)?);
        }
        let superseded = records.iter().flat_map(|it| it.progress.superseded.clone());
        let listed = groups.iter().flat_map(|it| &it.findings).map(Saved::name);
        let told: BTreeSet<String> = listed.chain(superseded).collect();
        for path in folders {
            let saved = Saved::open(path)?;
            if !told.contains(&saved.name()) {
                groups.push(Self { findings: vec![saved], ..Self::default() });
            }
        }
        Ok(Self::merge(groups))
    }

    /// The smallest first. One run gives one to four, or more if the group is very varied.
    pub fn findings(&self) -> &[Saved] {
        &self.findings
    }

    /// How many suspects were traced to this group.
    pub fn count(&self) -> u64 {
        self.count.max(1)
    }

    /// The lines with which a later run would [ignore](crate::diff::Campaign::ignore) it. There are
    /// none for a fault that was not shrunk, or for a group that was [read](Self::all).
    pub fn patterns(&self) -> &[String] {
        &self.patterns
    }

    /// Those of one run, without the findings that have been deleted since.
    pub(in crate::diff) fn of(record: &Record) -> Result<Vec<Self>, RecordError> {
        let is_name = |name: &&String| {
            matches!(Vec::from_iter(Path::new(name).components())[..], [Component::Normal(_)])
        };
        let group = |NamedGroup { findings, seen }: &NamedGroup| {
            let paths = findings.iter().filter(is_name).map(|name| record.findings().join(name));
            let findings = paths.filter(|path| path.is_dir()).map(Saved::open);
            Ok(Self {
                findings: findings.collect::<Result<_, _>>()?,
                count: *seen,
                patterns: Vec::new(),
            })
        };
        Ok(Self::merge(record.progress.groups.iter().map(group).collect::<Result<_, _>>()?))
    }

    /// Joins the groups that have a finding or a fault in common. The unshrunk ones go last.
    pub(in crate::diff) fn merge(groups: Vec<Self>) -> Vec<Self> {
        let mut merged: Vec<Self> = Vec::new();
        for mut group in groups.into_iter().filter(|it| !it.findings.is_empty()) {
            let place = merged.iter().position(|other| other.is_like(&group));
            let alike = Vec::from_iter(merged.extract_if(.., |other| other.is_like(&group)));
            for other in alike {
                group.absorb(other);
            }
            merged.insert(place.unwrap_or(merged.len()), group);
        }
        merged.sort_by_key(|group| !group.findings[0].finding().is_shrunk());
        merged
    }

    fn is_like(&self, other: &Self) -> bool {
        let is_same_fault = |own: &Finding, other: &Finding| {
            let [commands, others] =
                [own, other].map(|it| it.results.iter().map(TargetResult::target));
            own.fault.as_ref().zip(other.fault.as_ref()).is_some_and(|(a, b)| a.is_same(b))
                && commands.eq(others)
                && own.grammar == other.grammar
        };
        let mut pairs =
            self.findings.iter().flat_map(|a| other.findings.iter().map(move |b| (a, b)));
        pairs.any(|(a, b)| a.path() == b.path() || is_same_fault(a.finding(), b.finding()))
    }

    fn absorb(&mut self, other: Self) {
        self.count = self.count.saturating_add(other.count);
        self.findings.extend(other.findings);
        self.findings.sort_by_cached_key(|it| (it.rank(), it.name()));
        self.findings.dedup_by_key(|it| it.name());
        let own = std::mem::replace(&mut self.patterns, other.patterns);
        for pattern in own {
            if !self.patterns.contains(&pattern) {
                self.patterns.push(pattern);
            }
        }
    }
}
