//! What `diff` shows on stderr while it runs.

use std::time::Duration;

use exprsmith::diff::{Event, Tally};
use indicatif::{FormattedDuration, HumanCount, ProgressBar, ProgressFinish, ProgressStyle};

use crate::failure::note;
use crate::text::joined;

const STEPS: u64 = 1000;

/// A log gets its first line after this long. The intervals then double, up to the longest.
const FIRST_INTERVAL: Duration = Duration::from_secs(5);
const LONGEST_INTERVAL: Duration = Duration::from_secs(60);

/// A terminal gets a bar, which goes when this is dropped, and a log gets a line at intervals.
/// Findings are always shown.
pub struct Progress {
    bar: ProgressBar,
    count: Option<u64>,
    time: Option<Duration>,
    next_line: Duration,
    /// By the run that this one resumes.
    tested_before: u64,
}

impl Progress {
    pub fn new(count: Option<u64>, time: Option<Duration>, tested_before: u64) -> Self {
        let style = ProgressStyle::with_template("{bar:20} {wide_msg}");
        let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or(ProgressStyle::default_bar()));
        Self {
            bar: bar.with_finish(ProgressFinish::AndClear),
            count,
            time,
            next_line: FIRST_INTERVAL,
            tested_before,
        }
    }

    pub fn show(&mut self, event: Event<'_>) {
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

    fn advance(&mut self, Tally { tested, compared, skipped, findings, .. }: Tally) {
        let elapsed = self.bar.elapsed();
        let by_count = self.count.map_or(0.0, |count| (tested + skipped) as f64 / count as f64);
        let by_time = self.time.map_or(0.0, |time| elapsed.div_duration_f64(time));
        self.bar.set_position((by_count.max(by_time) * STEPS as f64) as u64);
        let rate = tested.saturating_sub(self.tested_before) as f64 / elapsed.as_secs_f64();
        let message = format!(
            "{} tested, {}/s, {}% compared, {findings} found",
            HumanCount(tested),
            HumanCount(rate as u64),
            100 * u128::from(compared) / u128::from(tested.max(1)),
        );
        if !self.bar.is_hidden() {
            self.bar.set_message(message);
        } else if elapsed >= self.next_line {
            note(format_args!("{}  {message}", FormattedDuration(elapsed)));
            self.next_line = elapsed + self.next_line.min(LONGEST_INTERVAL);
        }
    }
}
