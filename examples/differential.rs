//! Compares shells on arithmetic, and prints a minimal expression for each disagreement.
//!
//!     cargo run --release --example differential -- 'bash {file}' 'busybox ash {file}'

#[cfg(unix)]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use std::sync::atomic::AtomicBool;
    use std::time::Duration;

    use exprsmith::diff::{Campaign, Event, Target};
    use exprsmith::{Grammar, Options};

    let shells = std::env::args().skip(1).map(Target::new);
    let campaign = Campaign::new(&Grammar::bundled("shell")?, &Options::new().seed(1), shells)?
        .time(Duration::from_secs(10));

    let report = campaign.run(&AtomicBool::new(false), |event| {
        if let Event::Found(saved) = event {
            println!("{}", saved.finding().expression());
            for result in saved.finding().results() {
                println!("    {}: {:?}", result.target(), result.stdout());
            }
        }
    })?;
    println!("{} expressions compared", report.tally().compared);
    Ok(())
}

#[cfg(not(unix))]
fn main() {
    eprintln!("running targets needs Unix");
}
