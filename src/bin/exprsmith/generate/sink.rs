//! Where records go: stdout, or files.

use std::io::{self, BufWriter, StdoutLock, Write};

use indicatif::ProgressBar;

use super::chunks::Chunk;
use super::folder::Folder;
use crate::failure::Failure;

pub trait Sink {
    fn record(&mut self, index: u64, record: &[u8]) -> Result<(), Failure>;

    fn chunk(&mut self, chunk: &Chunk) -> Result<(), Failure> {
        chunk.records().try_for_each(|(index, record)| self.record(index, record))
    }

    /// Ends the program or the batch that is open. It is called after a failure too.
    fn finish(&mut self) -> Result<(), Failure>;
}

pub struct Stdout {
    out: BufWriter<StdoutLock<'static>>,
    /// Held back until there is a record, so that a run that fails at once prints nothing.
    header: Option<Vec<u8>>,
    footer: Vec<u8>,
}

impl Stdout {
    pub fn new((header, footer): (Vec<u8>, Vec<u8>)) -> Self {
        Self { out: BufWriter::new(io::stdout().lock()), header: Some(header), footer }
    }
}

impl Sink for Stdout {
    fn record(&mut self, _index: u64, record: &[u8]) -> Result<(), Failure> {
        let header = self.header.take().unwrap_or_default();
        self.out
            .write_all(&header)
            .and_then(|()| self.out.write_all(record))
            .map_err(Failure::output)
    }

    fn chunk(&mut self, chunk: &Chunk) -> Result<(), Failure> {
        if chunk.ends.is_empty() { Ok(()) } else { self.record(chunk.first, &chunk.bytes) }
    }

    fn finish(&mut self) -> Result<(), Failure> {
        let footer: &[u8] = if self.header.is_none() { &self.footer } else { &[] };
        self.out.write_all(footer).and_then(|()| self.out.flush()).map_err(Failure::output)
    }
}

/// Files named `PREFIX-INDEX.EXTENSION`, by the index of their first record.
pub struct Files {
    pub folder: Folder,
    pub prefix: String,
    pub extension: String,
    pub per_file: usize,
    pub frame: (Vec<u8>, Vec<u8>),
    pub progress: ProgressBar,
    pub open: Option<Batch>,
}

pub struct Batch {
    first: u64,
    records: usize,
    content: Vec<u8>,
}

impl Files {
    fn close(&mut self) -> Result<(), Failure> {
        let Some(Batch { first, records, mut content }) = self.open.take() else {
            return Ok(());
        };
        content.extend_from_slice(&self.frame.1);
        self.progress.inc(records as u64);
        self.folder.write(&format!("{}-{first:08}.{}", self.prefix, self.extension), &content)
    }
}

impl Sink for Files {
    fn record(&mut self, index: u64, record: &[u8]) -> Result<(), Failure> {
        let new = || Batch { first: index, records: 0, content: self.frame.0.clone() };
        let batch = self.open.get_or_insert_with(new);
        batch.content.extend_from_slice(record);
        batch.records += 1;
        if batch.records == self.per_file { self.close() } else { Ok(()) }
    }

    fn finish(&mut self) -> Result<(), Failure> {
        let closed = self.close();
        self.progress.finish_and_clear();
        closed
    }
}
