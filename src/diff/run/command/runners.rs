//! The scripts that `{runners}` names, which travel inside the library.

use std::fs;
use std::io;
use std::path::Path;

/// The name of their folder, in `{dir}` and in a finding.
pub(in crate::diff) const RUNNERS_FOLDER: &str = "runners";

macro_rules! embed {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../../examples/targets/", $name)))),*]
    };
}

/// The name and the text of each script in the folder that `{runners}` stands for.
pub fn runners() -> impl Iterator<Item = (&'static str, &'static str)> {
    embed!["database.py", "minify.cjs", "run_cython.py", "solver.py", "with_postgres.sh"]
        .into_iter()
}

pub(super) fn write(folder: &Path) -> io::Result<()> {
    fs::create_dir(folder)?;
    runners().try_for_each(|(name, text)| fs::write(folder.join(name), text))
}
