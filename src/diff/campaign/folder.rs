//! The folder of findings. Each is a folder in it that appears whole, and replaces nothing.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::case::Case;
use super::report::Saved;
use super::runner::Runner;
use crate::Expr;
use crate::diff::finding::{FILE_NAME, Tree, VERSION};
use crate::diff::target::{Response, program_name, replay_script};
use crate::diff::{DiffError, Finding};

pub(super) struct Folder {
    path: PathBuf,
    seed: u64,
}

impl Folder {
    /// Fails now, and not at the first finding, if nothing can be written there.
    pub fn create(path: &Path, seed: u64) -> Result<Self, DiffError> {
        let folder = Self { path: path.to_owned(), seed };
        let probe = fs::create_dir_all(path).and_then(|()| folder.draft());
        probe.map_err(DiffError::writing_in(path))?;
        Ok(folder)
    }

    pub fn save(&self, case: &Case, runner: &mut Runner<'_>) -> Result<Saved, DiffError> {
        let finding = self.finding(case, runner);
        let program = runner.renderer.program(&case.exprs)?;
        let replay = replay_script(runner.targets, runner.extension, finding.expected());

        // The name has nothing of the run in it, so the folders of two runs merge by copying.
        let commands: Vec<&str> = runner.targets.iter().map(|target| target.command()).collect();
        let identity = [&program, "\0", &commands.join("\0")].concat();
        let hash = xxhash_rust::xxh3::xxh3_64(identity.as_bytes()) >> 16;
        let path = self.path.join(format!("{}-{hash:012x}", finding.kind));

        let written =
            serde_json::to_string_pretty(&finding).map_err(io::Error::from).and_then(|json| {
                let name = program_name(runner.extension);
                self.publish(
                    &path,
                    [(FILE_NAME, json + "\n"), (&name, program), ("replay.sh", replay)],
                )
            });
        let is_new = written.map_err(DiffError::writing_in(&self.path))?;
        Ok(Saved { finding, path, is_new })
    }

    fn finding(&self, case: &Case, runner: &mut Runner<'_>) -> Finding {
        let targets = runner.targets;
        let results = |responses: &[Response]| {
            targets.iter().zip(responses).map(|(target, it)| target.result(it)).collect()
        };
        Finding {
            version: VERSION,
            kind: case.signature.kind,
            expression: runner.text(&case.exprs),
            size: case.exprs.iter().map(Expr::size).sum(),
            seed: self.seed,
            index: case.index,
            original: runner.text(&case.original),
            shrunk: case.is_shrunk,
            expected: case.hearing.expected.clone(),
            results: results(&case.hearing.responses),
            rerun: results(&case.rerun),
            trees: case.exprs.iter().map(Tree::from).collect(),
        }
    }

    /// False if the finding is there already, from an earlier run or another shard.
    fn publish(&self, path: &Path, files: [(&str, String); 3]) -> io::Result<bool> {
        if path.is_dir() {
            return Ok(false);
        }
        // One level down, as a temporary folder is private to its owner and removes itself.
        let draft = self.draft()?;
        let content = draft.path().join("finding");
        fs::create_dir(&content)?;
        for (name, text) in files {
            let mut file = File::create_new(content.join(name))?;
            file.write_all(text.as_bytes())?;
            file.sync_all()?;
        }
        // A rename never replaces a folder that has files in it.
        match fs::rename(&content, path) {
            Ok(()) => Ok(true),
            Err(_) if path.is_dir() => Ok(false),
            Err(cause) => Err(cause),
        }
    }

    fn draft(&self) -> io::Result<tempfile::TempDir> {
        tempfile::TempDir::with_prefix_in(".draft-", &self.path)
    }
}
