//! The share of a clean `diff` run's CPU time that is the targets' own. It should be 80% or more.
//!
//! Needs Linux, bash, mujs and tcc.

#[cfg(target_os = "linux")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use std::sync::atomic::AtomicBool;

    use exprsmith::diff::{Campaign, Target};
    use exprsmith::{Defined, Grammar, Options};

    /// User plus system clock ticks: of this process, and of the children that it has waited for.
    fn ticks() -> Result<[u64; 2], Box<dyn std::error::Error>> {
        let stat = std::fs::read_to_string("/proc/self/stat")?;
        let after_name = stat.rsplit(')').next().unwrap_or_default();
        let times = after_name.split_whitespace().skip(11).take(4).map(str::parse);
        let times: Vec<u64> = times.collect::<Result<_, _>>()?;
        Ok([times[0] + times[1], times[2] + times[3]])
    }

    let folder = tempfile::tempdir()?;
    println!("{:12}{:36}{:>12}{:>16}", "grammar", "targets", "expressions", "targets' share");
    for (name, commands, count) in [
        ("shell", &["bash {file}", "bash {file}"][..], 10_000),
        ("javascript", &["mujs {file}", "mujs {file}"], 200_000),
        ("c", &["tcc -c {file} -o {dir}/o"], 300_000),
    ] {
        let targets = commands.iter().copied().map(Target::new);
        let options = Options::new().defined(Defined::Unchecked);
        let campaign = Campaign::new(&Grammar::bundled(name)?, &options, targets)?;
        let before = ticks()?;
        let report =
            campaign.count(count).findings(folder.path()).run(&AtomicBool::new(false), |_| {})?;
        let after = ticks()?;
        assert_eq!(report.tally().suspects, 0, "the run of {commands:?} is not clean");
        let [ours, theirs] = [0, 1].map(|who| (after[who] - before[who]) as f64);
        let share = 100.0 * theirs / (ours + theirs);
        println!("{name:12}{:36}{count:>12}{share:>15.1}%", commands.join(", "));
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("this benchmark reads /proc, so it needs Linux");
}
