//! Reads a process's output until it ends or must be ended, on the calling thread.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};

use super::{KEPT_BYTES, Response};
use crate::diff::Ending;

/// A target that prints more than this is killed.
pub(in crate::diff) const MOST_STDOUT: usize = 4 << 20;

/// Of stderr, the start is kept and about this much of the end: a crash is reported last, perhaps
/// after a great many warnings.
const STDERR_TAIL: usize = 64 << 10;

/// The longest wait between looks at the clock, the stop flag and the process.
const TICK: Duration = Duration::from_millis(20);

/// Bounds on the rest after a short read. Waking for each line would cost as much as printing it.
const SHORTEST_REST: Duration = Duration::from_micros(50);
const LONGEST_REST: Duration = Duration::from_millis(4);

const CHUNK_BYTES: usize = 32 << 10;

/// `None` if `must_stop` ended it. `child` must lead a process group, and have both outputs piped.
pub(super) fn watch(
    mut child: Child,
    timeout: Duration,
    must_stop: &dyn Fn() -> bool,
) -> io::Result<Option<Response>> {
    let mut streams = [
        Stream::new(child.stdout.take(), MOST_STDOUT + 1, 0),
        Stream::new(child.stderr.take(), KEPT_BYTES, STDERR_TAIL),
    ];
    let has_flooded = |streams: &[Stream; 2]| streams[0].bytes.len() > MOST_STDOUT;
    let mut group = ProcessGroup(child);
    let started = Instant::now();
    // The end of the pipes is no sign: a child may hold them open, or the target close them early.
    let ending = loop {
        if must_stop() {
            return Ok(None);
        } else if let Some(status) = group.0.try_wait()? {
            break ending_of(status);
        } else if has_flooded(&streams) {
            break Ending::Flood;
        } else if started.elapsed() >= timeout {
            break Ending::Timeout;
        }
        let taken = read_ready(&mut streams, TICK)?;
        if taken < CHUNK_BYTES / 8 {
            std::thread::sleep((started.elapsed() / 32).clamp(SHORTEST_REST, LONGEST_REST));
        }
    };
    drop(group);

    // A process that left the group may write for ever, so this is bounded too.
    let mut left = MOST_STDOUT;
    while let taken @ 1.. = read_ready(&mut streams, Duration::ZERO)?.min(left) {
        left -= taken;
    }
    let ending = if has_flooded(&streams) { Ending::Flood } else { ending };
    let [mut stdout, stderr] = streams.map(|stream| stream.bytes);
    if ending == Ending::Flood {
        stdout = stdout.iter().copied().take(KEPT_BYTES).collect();
    }
    Ok(Some(Response { ending, stdout, stderr, alarm: None, files: Vec::new() }))
}

/// Dropping it kills all that the target started.
struct ProcessGroup(Child);

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        // These fail only if nothing is left to kill.
        let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn ending_of(status: ExitStatus) -> Ending {
    match status.code() {
        // How a shell reports that a signal killed its last command.
        Some(code @ 129..=159) => Ending::Signal(code - 128),
        Some(code) => Ending::Exit(code),
        None => Ending::Signal(status.signal().unwrap_or_default()),
    }
}

struct Stream {
    /// `None` once it has ended.
    pipe: Option<File>,
    bytes: Vec<u8>,
    head: usize,
    tail: usize,
}

impl Stream {
    fn new(pipe: Option<impl Into<OwnedFd>>, head: usize, tail: usize) -> Self {
        Self { pipe: pipe.map(|pipe| File::from(pipe.into())), bytes: Vec::new(), head, tail }
    }

    /// Bytes between the head and the tail are read and dropped, so that the writer does not block.
    fn read_chunk(&mut self) -> io::Result<usize> {
        let mut chunk = [0; CHUNK_BYTES];
        let taken = self.pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(&mut chunk))?;
        self.bytes.extend_from_slice(&chunk[..taken]);
        if self.bytes.len() > self.head + 2 * self.tail {
            self.bytes.drain(self.head..self.bytes.len() - self.tail);
        }
        if taken == 0 {
            self.pipe = None;
        }
        Ok(taken)
    }
}

/// Waits up to `patience` for either stream, reads what is there, and says how much that was.
fn read_ready(streams: &mut [Stream; 2], patience: Duration) -> io::Result<usize> {
    let pipes = streams.iter().filter_map(|stream| stream.pipe.as_ref());
    let mut polled: Vec<PollFd<'_>> = pipes.map(|pipe| PollFd::new(pipe, PollFlags::IN)).collect();
    if polled.is_empty() {
        return Ok(0);
    }
    let patience = Timespec::try_from(patience).map_err(io::Error::other)?;
    rustix::io::retry_on_intr(|| poll(&mut polled, Some(&patience)))?;
    let ready: Vec<bool> = polled.iter().map(|pipe| !pipe.revents().is_empty()).collect();
    let open = streams.iter_mut().filter(|stream| stream.pipe.is_some());
    open.zip(ready).filter(|(_, is_ready)| *is_ready).map(|(stream, _)| stream.read_chunk()).sum()
}
