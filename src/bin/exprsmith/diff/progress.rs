//! What `diff` shows on stderr while it runs.

use std::time::Duration;

use exprsmith::diff::{Event, Tally};
use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};

use crate::failure::note;
use crate::text::joined;

const STEPS: u64 = 1000;

/// The bar draws only on a terminal, and goes when this is dropped. Findings are always shown.
pub struct Progress {
    bar: ProgressBar,
    count: Option<u64>,
    time: Option<Duration>,
}

impl Progress {
    pub fn new(count: Option<u64>, time: Option<Duration>) -> Self {
        let style = ProgressStyle::with_template("{bar:20} {wide_msg}");
        let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or(ProgressStyle::default_bar()));
        Self { bar: bar.with_finish(ProgressFinish::AndClear), count, time }
    }

    pub fn show(&self, event: Event<'_>) {
        match event {
            Event::Progress(tally) => self.advance(tally),
            Event::Found(saved) => self.bar.suspend(|| {
                let (finding, again) =
                    (saved.finding(), if saved.is_new() { "" } else { " again" });
                let shrunk = if finding.is_shrunk() { "" } else { "  (not shrunk)" };
                note(format_args!(
                    "found{again}: {}  {}{shrunk}",
                    finding.kind(),
                    joined(finding.expression(), 80)
                ));
            }),
            _ => {}
        }
    }

    fn advance(&self, Tally { tested, compared, skipped, findings, .. }: Tally) {
        let elapsed = self.bar.elapsed();
        let by_count = self.count.map_or(0.0, |count| (tested + skipped) as f64 / count as f64);
        let by_time = self.time.map_or(0.0, |time| elapsed.div_duration_f64(time));
        self.bar.set_position((by_count.max(by_time) * STEPS as f64) as u64);
        self.bar.set_message(format!(
            "{} tested, {}/s, {}% compared, {findings} found",
            HumanCount(tested),
            HumanCount((tested as f64 / elapsed.as_secs_f64()) as u64),
            100 * compared / tested.max(1),
        ));
    }
}
