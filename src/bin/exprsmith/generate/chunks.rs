//! Makes records on several threads, and hands them over in order.

use std::ops::RangeInclusive;
use std::sync::mpsc;
use std::thread;

use exprsmith::fuzz::Encoder;
use exprsmith::{Error, Expr, Generator, Renderer};

use crate::failure::Failure;
use crate::format::Format;

/// Enough to make a hand-over cheap, and few enough for the text to stay in the cache.
const NODES_IN_CHUNK: usize = 1 << 17;

/// Long symbols make chunks of fewer nodes.
const BYTES_IN_CHUNK: usize = 16 << 20;

/// The records of consecutive expressions.
#[derive(Default)]
pub struct Chunk {
    pub first: u64,
    pub bytes: Vec<u8>,
    /// Where each record ends.
    pub ends: Vec<usize>,
    /// A hash of each expression's text, if they are asked for.
    pub hashes: Vec<u128>,
    /// What cut the chunk short.
    pub error: Option<Error>,
}

impl Chunk {
    pub fn restart(&mut self, first: u64) {
        self.first = first;
        self.bytes.clear();
        self.ends.clear();
        self.hashes.clear();
    }

    /// Each record with its index.
    pub fn records(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        (self.first..=u64::MAX)
            .zip(starts.zip(&self.ends).map(|(start, &end)| &self.bytes[start..end]))
    }
}

/// Turns expressions into records.
#[derive(Clone)]
pub struct Recorder {
    pub format: Format,
    pub renderer: Renderer,
    pub encoder: Encoder,
    pub hashes: bool,
}

impl Recorder {
    #[inline]
    pub fn record(&mut self, expr: &Expr, index: u64, chunk: &mut Chunk) -> Result<(), Error> {
        if self.hashes {
            self.renderer.check_length(expr)?;
            let start = chunk.bytes.len();
            self.renderer.render_into(expr, &mut chunk.bytes);
            chunk.hashes.push(xxhash_rust::xxh3::xxh3_128(&chunk.bytes[start..]));
            chunk.bytes.truncate(start);
        }
        self.format.append(&mut self.renderer, &self.encoder, expr, index, &mut chunk.bytes)?;
        chunk.ends.push(chunk.bytes.len());
        Ok(())
    }
}

/// Gives `consume` the chunks of `indices` in order, while it returns true.
///
/// Worker `w` makes chunks `w`, `w + jobs`, and so on, in two buffers that come back to it.
pub fn sampled(
    generator: &Generator,
    recorder: &Recorder,
    indices: RangeInclusive<u64>,
    jobs: usize,
    mut consume: impl FnMut(&Chunk) -> Result<bool, Failure>,
) -> Result<(), Failure> {
    let largest = generator.most_nodes().max(16);
    let by_bytes = BYTES_IN_CHUNK.div_ceil(recorder.renderer.longest_text(largest).max(1));
    let per_chunk = NODES_IN_CHUNK.div_ceil(largest).min(by_bytes);
    let last = *indices.end();
    let firsts = indices.step_by(per_chunk);
    let jobs = firsts.clone().take(jobs).count();
    thread::scope(|scope| {
        let mut workers: Vec<(mpsc::Receiver<Chunk>, mpsc::Sender<Chunk>)> = Vec::new();
        for worker in 0..jobs {
            let (send_full, full) = mpsc::channel::<Chunk>();
            let (send_empty, empty) = mpsc::channel::<Chunk>();
            let (mut generator, mut recorder) = (generator.clone(), recorder.clone());
            let firsts = firsts.clone().skip(worker).step_by(jobs);
            let buffers = [Chunk::default(), Chunk::default()].into_iter().chain(empty);
            let work = move || {
                for (first, mut chunk) in firsts.zip(buffers) {
                    chunk.restart(first);
                    let record = |index| recorder.record(generator.get(index)?, index, &mut chunk);
                    chunk.error = (first..=last).take(per_chunk).try_for_each(record).err();
                    if send_full.send(chunk).is_err() {
                        break;
                    }
                }
            };
            thread::Builder::new()
                .spawn_scoped(scope, work)
                .map_err(|cause| Failure::new(format_args!("cannot start a thread: {cause}")))?;
            workers.push((full, send_empty));
        }
        for (full, send_empty) in workers.iter().cycle() {
            let Ok(chunk) = full.recv() else { break };
            if !consume(&chunk)? {
                break;
            }
            if let Some(error) = chunk.error {
                return Err(error.into());
            }
            // A worker that has finished wants no buffer back.
            let _ = send_empty.send(chunk);
        }
        Ok(())
    })
}
