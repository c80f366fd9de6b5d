//! The record of a run, from which it can be resumed: `.runs/SEED-START-N/record.json`.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rangemap::RangeSet;
use rustix::fs::{FlockOperation, flock};
use serde::{Deserialize, Serialize};

use super::FindingError;
use crate::diff::Tally;

/// Rises when an older reader would misread the file. New keys alone do not change it.
const VERSION: u64 = 1;

/// It is hidden, so that `findings/*` are all findings.
const RUNS_FOLDER: &str = ".runs";
const FILE_NAME: &str = "record.json";

const MOST_BYTES: u64 = 64 << 20;

/// Why a folder of findings cannot be read, or a run cannot be resumed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RecordError {
    /// A record or its folder cannot be read, or is not one that this release knows.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file or the folder.
        path: PathBuf,
        /// The reason.
        cause: io::Error,
    },

    /// One of the findings cannot be read.
    #[error("cannot read the finding {}: {cause}", path.display())]
    #[non_exhaustive]
    Finding {
        /// Its folder.
        path: PathBuf,
        /// The reason.
        cause: FindingError,
    },

    /// The text of the grammar has changed, or it is another grammar.
    #[error("that run had another grammar")]
    OtherGrammar,

    /// The run had these commands.
    #[error("that run had other targets: `{}`", .0.join("`, `"))]
    OtherTargets(Vec<String>),

    /// The seed, the first index or the options differ, so an index would mean another expression.
    #[error("that run had other options, which give other expressions")]
    OtherOptions,

    /// Another process holds the record.
    #[error("that run is still going")]
    Running,
}

/// What a run has tested and found so far; see [`Campaign::resume`](crate::diff::Campaign::resume).
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    version: u64,
    #[serde(flatten)]
    pub(in crate::diff) identity: Identity,
    #[serde(flatten)]
    pub(in crate::diff) progress: Progress,
    /// In milliseconds since 1970. A file's own time does not survive copying.
    written: u64,
    #[serde(skip)]
    folder: PathBuf,
}

/// What must be the same for a run to be resumed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::diff) struct Identity {
    pub seed: u64,
    pub start: u64,
    pub targets: Vec<String>,
    /// A hash of its text.
    pub grammar: String,
    /// A hash of the first programs, which stands for the options.
    pub sample: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::diff) struct Progress {
    pub tested: RangeSet<u64>,
    /// Indices among those whose suspects are not yet examined.
    pub suspects: RangeSet<u64>,
    pub milliseconds: u64,
    pub tally: Tally,
    pub groups: Vec<NamedGroup>,
    /// Findings that were left unshrunk, and whose suspects a resumed run took up again.
    pub superseded: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::diff) struct NamedGroup {
    /// The names of their folders.
    pub findings: Vec<String>,
    pub seen: u64,
}

impl Record {
    /// Those of all the runs into a folder of findings, the latest first.
    pub fn all(findings: impl AsRef<Path>) -> Result<Vec<Self>, RecordError> {
        let runs = findings.as_ref().join(RUNS_FOLDER);
        let folders: io::Result<Vec<PathBuf>> = match fs::read_dir(&runs) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            entries => entries.and_then(|all| all.map(|entry| Ok(entry?.path())).collect()),
        };
        let mut folders = folders.map_err(|cause| RecordError::Read { path: runs, cause })?;
        // A run may have been killed before its first record.
        folders.retain(|folder| folder.join(FILE_NAME).is_file());
        let mut records: Vec<Self> =
            folders.into_iter().map(Self::open).collect::<Result<_, _>>()?;
        records.sort_by(|a, b| (b.written, &b.folder).cmp(&(a.written, &a.folder)));
        Ok(records)
    }

    fn open(folder: PathBuf) -> Result<Self, RecordError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        let read = |path: &Path| {
            let mut json = Vec::new();
            File::open(path)?.take(MOST_BYTES).read_to_end(&mut json)?;
            match serde_json::from_slice::<Versioned>(&json)?.version {
                VERSION => Ok(serde_json::from_slice(&json)?),
                other => Err(io::Error::other(format!(
                    "it has format version {other}, and this release reads version {VERSION}"
                ))),
            }
        };
        let path = folder.join(FILE_NAME);
        Ok(Self { folder, ..read(&path).map_err(|cause| RecordError::Read { path, cause })? })
    }

    /// The seed of the run.
    pub fn seed(&self) -> u64 {
        self.identity.seed
    }

    /// Its first index.
    pub fn start(&self) -> u64 {
        self.identity.start
    }

    /// Its counts.
    pub fn tally(&self) -> Tally {
        self.progress.tally
    }

    /// How long it has run, in all.
    pub fn time(&self) -> Duration {
        Duration::from_millis(self.progress.milliseconds)
    }

    /// The folder of findings that it is in.
    pub(in crate::diff) fn findings(&self) -> &Path {
        self.folder.ancestors().nth(2).unwrap_or(&self.folder)
    }
}

/// The right to write one record, which a lock on its folder gives.
#[derive(Debug)]
pub(in crate::diff) struct RecordFile {
    folder: PathBuf,
    identity: Identity,
    _lock: File,
}

impl RecordFile {
    /// In a new folder, so that no earlier record is lost.
    pub fn create(findings: &Path, identity: Identity) -> io::Result<Self> {
        let runs = findings.join(RUNS_FOLDER);
        fs::create_dir_all(&runs)?;
        let mut number: u64 = 1;
        loop {
            let folder = runs.join(format!("{}-{}-{number}", identity.seed, identity.start));
            match fs::create_dir(&folder) {
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => number += 1,
                made => return made.and_then(|()| Self::lock(folder, identity)),
            }
        }
    }

    /// Also gives the record as it is now, since its run may have gone on until just before.
    pub fn take_over(record: Record) -> Result<(Self, Record), RecordError> {
        let path = record.folder;
        let file =
            Self::lock(path.clone(), record.identity).map_err(|cause| match cause.kind() {
                io::ErrorKind::WouldBlock => RecordError::Running,
                _ => RecordError::Read { path, cause },
            })?;
        Record::open(file.folder.clone()).map(|latest| (file, latest))
    }

    fn lock(folder: PathBuf, identity: Identity) -> io::Result<Self> {
        let lock = File::open(&folder)?;
        match flock(&lock, FlockOperation::NonBlockingLockExclusive) {
            Err(held @ rustix::io::Errno::WOULDBLOCK) => Err(held.into()),
            // Some network file systems cannot lock a folder.
            _ => Ok(Self { folder, identity, _lock: lock }),
        }
    }

    /// The record is replaced whole, or not at all.
    pub fn write(&self, progress: Progress) -> io::Result<()> {
        let written = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |it| it.as_millis() as u64);
        let (identity, folder) = (self.identity.clone(), PathBuf::new());
        let json = serde_json::to_string(&Record {
            version: VERSION,
            identity,
            progress,
            written,
            folder,
        })?;
        // The folder may have been removed during the run.
        fs::create_dir_all(&self.folder)?;
        let draft = self.folder.join("draft");
        fs::write(&draft, json + "\n")?;
        fs::rename(draft, self.folder.join(FILE_NAME))
    }
}
