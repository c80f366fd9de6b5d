//! What the commands that run other programs share.

use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use exprsmith::diff::{DiffError, TargetResult};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use crate::failure::Failure;
use crate::numbers;
use crate::text::one_line;

/// Lines of a target's output that a message quotes.
const QUOTED_LINES: usize = 10;

/// A flag that the ending signals set. Targets are in other process groups and do not get those.
pub fn stop_flag() -> Result<Arc<AtomicBool>, Failure> {
    let stop = Arc::new(AtomicBool::new(false));
    // Under `nohup`, a hang-up must stay ignored. A child inherits that, and so can tell.
    let probe = Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
    let hang_up = (!probe.is_ok_and(|probe| probe.status.success())).then_some(SIGHUP);
    for signal in [SIGINT, SIGTERM, SIGQUIT].into_iter().chain(hang_up) {
        signal_hook::flag::register(signal, Arc::clone(&stop))
            .map_err(|cause| Failure::new(format_args!("cannot handle signals: {cause}")))?;
    }
    Ok(stop)
}

/// `90`, `90s`, `15m`, `8h` or `2d`.
pub fn duration(text: &str) -> Result<Duration, String> {
    const UNITS: [(char, f64); 4] = [('s', 1.0), ('m', 60.0), ('h', 3600.0), ('d', 86400.0)];
    let with_unit =
        UNITS.iter().find_map(|&(unit, size)| Some((text.trim().strip_suffix(unit)?, size)));
    let (number, unit) = with_unit.unwrap_or((text, 1.0));
    let duration =
        numbers::real(number).ok().and_then(|it| Duration::try_from_secs_f64(it * unit).ok());
    let help = "it must be a number of seconds above 0, or have a unit: 90s, 15m, 8h, 2d";
    duration.filter(|it| !it.is_zero()).ok_or(help.to_owned())
}

/// How a target ended, and the start of what it printed.
pub fn account(result: &TargetResult) -> String {
    format!("`{}` gave {}{}", result.name(), result.ending(), quote(result))
}

/// The start of what a target printed, to go after a message.
pub fn quote(result: &TargetResult) -> String {
    let streams = [("stdout", result.stdout()), ("stderr", result.stderr())];
    let quoted = streams.into_iter().flat_map(|(name, text)| {
        text.lines()
            .take(QUOTED_LINES)
            .map(move |line| format!("\n{name}: {}", one_line(line, 200)))
    });
    quoted.collect()
}

impl From<DiffError> for Failure {
    fn from(error: DiffError) -> Self {
        match &error {
            DiffError::Unusable { result, .. } => {
                Self::new(format_args!("{error}{}", quote(result)))
            }
            _ => Self::new(error),
        }
    }
}
