//! Holds Ctrl-C and SIGTERM back while a file is being written, so that no draft is left behind.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

pub struct Signals {
    may_end: Arc<AtomicBool>,
    /// The number of the signal that came, or 0.
    held: Arc<AtomicUsize>,
}

impl Signals {
    pub fn watch() -> io::Result<Self> {
        let signals = Self { may_end: Arc::new(true.into()), held: Arc::default() };
        for signal in [SIGINT, SIGTERM] {
            flag::register_usize(signal, Arc::clone(&signals.held), signal as usize)?;
            flag::register_conditional_default(signal, Arc::clone(&signals.may_end))?;
        }
        Ok(signals)
    }

    /// A signal that comes during `work` ends the process after it.
    pub fn held_during<T>(&self, work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        self.may_end.store(false, SeqCst);
        let outcome = work();
        self.may_end.store(true, SeqCst);
        match self.held.load(SeqCst) {
            0 => outcome,
            signal => low_level::emulate_default_handler(signal as i32).and(outcome),
        }
    }
}
