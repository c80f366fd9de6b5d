//! The folder of findings. Each is a folder in it that appears whole, and replaces nothing.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::finding::{FILE_NAME, Finding, VERSION};
use super::{markdown, replay};
use crate::diff::DiffError;
use crate::diff::criteria::Criteria;
use crate::diff::judge::Judge;
use crate::diff::reduce::Case;
use crate::diff::run::{Responses, Runner, program_name};
use crate::expr::Expr;
use crate::expr::stored::{NamedSetting, NamedTree};

/// A finding and its folder.
#[derive(Clone, Debug)]
pub struct Saved {
    finding: Finding,
    path: PathBuf,
    is_new: bool,
}

impl Saved {
    /// What this run found.
    pub fn finding(&self) -> &Finding {
        &self.finding
    }

    /// The folder, with `finding.json`, the program, `report.md` and `replay.sh`.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// False if the folder was there already, and so was left as it is.
    pub fn is_new(&self) -> bool {
        self.is_new
    }
}

pub(in crate::diff) struct Folder {
    path: PathBuf,
    seed: u64,
    criteria: Criteria,
}

impl Folder {
    /// Fails now, and not at the first finding, if nothing can be written there.
    pub fn create(path: &Path, seed: u64, criteria: Criteria) -> Result<Self, DiffError> {
        let folder = Self { path: path.to_owned(), seed, criteria };
        folder.draft().map_err(DiffError::writing_in(path))?;
        Ok(folder)
    }

    /// `original` is what the case was shrunk from.
    pub fn save(
        &self,
        case: &Case,
        original: &[Expr],
        runner: &mut Runner<'_>,
        judge: &Judge,
    ) -> Result<Saved, DiffError> {
        let finding = self.finding(case, original, runner, judge);
        let program = runner.program(&case.exprs, case.responses.numbers.start)?;
        let (name, program) =
            (program_name(runner.extension), String::from_utf8_lossy(&program).into_owned());

        // The name has nothing of the run in it, so the folders of two runs merge by copying.
        let commands: Vec<&str> = runner.targets.iter().map(|target| target.command()).collect();
        let identity = [&program, "\0", &commands.join("\0")].concat();
        let hash = xxhash_rust::xxh3::xxh3_64(identity.as_bytes()) >> 16;
        let path = self.path.join(format!("{}-{hash:012x}", finding.kind));

        let left = case.responses.given().flat_map(|(target, response)| {
            let folder = PathBuf::from(format!("target-{}", target + 1));
            response.files.iter().map(move |file| (folder.join(&file.path), file.text.clone()))
        });
        let mut files: Vec<(PathBuf, String)> = left.collect();
        let report =
            markdown::report(&finding, &name, &program, files.iter().map(|(path, _)| &**path));
        let replay = replay::script(case, runner, judge, &self.criteria);
        let written =
            serde_json::to_string_pretty(&finding).map_err(io::Error::from).and_then(|json| {
                let own = [
                    (FILE_NAME, json + "\n"),
                    (&name, program),
                    ("report.md", report),
                    ("replay.sh", replay),
                ];
                files.extend(own.map(|(name, text)| (name.into(), text)));
                self.publish(&path, &files)
            });
        let is_new = written.map_err(DiffError::writing_in(&self.path))?;
        Ok(Saved { finding, path, is_new })
    }

    fn finding(
        &self,
        case: &Case,
        original: &[Expr],
        runner: &mut Runner<'_>,
        judge: &Judge,
    ) -> Finding {
        let (targets, expression) = (runner.targets, runner.text(&case.exprs));
        let results = |responses: &Responses| {
            responses.given().map(|(target, response)| targets[target].result(response)).collect()
        };
        Finding {
            version: VERSION,
            kind: case.kind(),
            size: case.size(),
            seed: self.seed,
            index: case.indices[0],
            original: runner.text(original),
            shrunk: case.is_shrunk && !case.members(judge).is_empty(),
            expected: case.responses.expected.clone(),
            results: results(&case.responses),
            rerun: case.rerun.as_ref().map(results).unwrap_or_default(),
            trees: case.exprs.iter().map(NamedTree::from).collect(),
            settings: match case.exprs.iter().any(|expr| expr.setting.is_some()) {
                true => case.exprs.iter().map(NamedSetting::from).collect(),
                false => Vec::new(),
            },
            pattern: case
                .diagnosis
                .as_ref()
                .map(|it| it.texts[0].clone())
                .filter(|it| *it != expression),
            expression,
            crash: judge.crash_message(&case.signature, &case.responses),
            differs: case.differs(judge),
            criteria: self.criteria.clone(),
            grammar: Some(case.exprs[0].grammar().text().to_owned()),
        }
    }

    /// False if the finding is there already, from an earlier run or another shard.
    fn publish(&self, path: &Path, files: &[(PathBuf, String)]) -> io::Result<bool> {
        if path.is_dir() {
            return Ok(false);
        }
        // One level down, as a temporary folder is private to its owner and removes itself.
        let draft = self.draft()?;
        let content = draft.path().join("finding");
        for (name, text) in files {
            let name = content.join(name);
            name.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = File::create_new(name)?;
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
        // Each time, as the folder may have been removed during the run.
        fs::create_dir_all(&self.path)?;
        tempfile::TempDir::with_prefix_in(".draft-", &self.path)
    }
}
