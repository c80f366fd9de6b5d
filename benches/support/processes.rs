//! Running other programs, and what they cost. It needs Linux.

use std::error::Error;
use std::path::Path;
use std::process::Command;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The stdout of a shell command, which must succeed, and its CPU time in seconds.
pub fn shell(command: &str, folder: &Path) -> Outcome<(String, f64)> {
    let before = children_seconds()?;
    let output = Command::new("sh").args(["-c", command]).current_dir(folder).output()?;
    if !output.status.success() {
        return Err(format!("`{command}`: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok((String::from_utf8(output.stdout)?, children_seconds()? - before))
}

/// The CPU time of the processes that have ended, which Linux counts in hundredths of a second.
fn children_seconds() -> Outcome<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat")?;
    let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
    Ok(fields.skip(13).take(2).map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
}
