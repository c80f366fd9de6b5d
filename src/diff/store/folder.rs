//! The folder of findings. Each is a folder in it that appears whole, and replaces nothing.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::finding::{FILE_NAME, Finding, VERSION};
use super::markdown::BugReport;
use super::{RecordError, replay};
use crate::diff::criteria::Criteria;
use crate::diff::fault::Fault;
use crate::diff::judge::Judge;
use crate::diff::reduce::{Case, TestProgram};
use crate::diff::run::{RUNNERS_FOLDER, Responses, Runner, program_name, runners};
use crate::diff::{DiffError, Target, TargetResult};
use crate::expr::Expr;
use crate::expr::stored::{NamedSetting, NamedTree};

const TEST_FOLDER: &str = "test";

/// A finding and its folder.
#[derive(Clone, Debug)]
pub struct Saved {
    finding: Finding,
    path: PathBuf,
    is_new: bool,
}

impl Saved {
    /// One that an earlier run has saved.
    pub(in crate::diff) fn open(path: PathBuf) -> Result<Self, RecordError> {
        match Finding::open(&path) {
            Ok(finding) => Ok(Self { finding, path, is_new: false }),
            Err(cause) => Err(RecordError::Finding { path, cause }),
        }
    }

    /// The findings of a group stand in this order.
    pub(in crate::diff) fn rank(&self) -> impl Ord + use<> {
        let finding = &self.finding;
        (!finding.is_shrunk(), finding.kind(), finding.size(), finding.expression().len())
    }

    /// The name of its folder.
    pub(in crate::diff) fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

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
    /// Of each target. They are asked at the first finding.
    versions: OnceLock<Vec<Vec<String>>>,
}

/// What is saved.
pub(in crate::diff) struct Evidence<'a> {
    pub case: &'a Case,
    /// What the case was shrunk from.
    pub original: &'a [Expr],
    pub fault: Option<Fault>,
    pub test: Option<TestProgram>,
}

impl Folder {
    /// Fails now, and not at the first finding, if nothing can be written there.
    pub fn create(path: &Path, seed: u64, criteria: Criteria) -> Result<Self, DiffError> {
        let folder = Self { path: path.to_owned(), seed, criteria, versions: OnceLock::new() };
        folder.draft().map_err(DiffError::writing_in(path))?;
        Ok(folder)
    }

    pub fn save(
        &self,
        Evidence { case, original, fault, test }: Evidence<'_>,
        runner: &mut Runner<'_>,
        judge: &Judge,
    ) -> Result<Saved, DiffError> {
        let finding = Finding { fault, ..self.finding(case, original, runner, judge) };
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
        let versions = || runner.targets.iter().map(|it| it.version(runner.watchdog)).collect();
        let report = BugReport {
            finding: &finding,
            extension: runner.extension,
            program: test.as_ref().map_or(&program, |it| &it.text),
            test_results: test.as_ref().map(|it| results(&it.responses, runner.targets)),
            targets: runner.targets,
            versions: self.versions.get_or_init(versions),
            left: files.iter().map(|(path, _)| &**path).collect(),
        };
        let report = report.markdown();
        files.extend(test.map(|it| (Path::new(TEST_FOLDER).join(&name), it.text)));
        if runner.targets.iter().any(|target| target.script().names_runners) {
            let copy =
                |(name, text): (_, &str)| (Path::new(RUNNERS_FOLDER).join(name), text.into());
            files.extend(runners().map(copy));
        }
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
        Finding {
            version: VERSION,
            kind: case.kind(),
            size: case.size(),
            seed: self.seed,
            index: case.indices[0],
            original: runner.text(original),
            shrunk: case.is_shrunk && !case.members(judge).is_empty(),
            expected: case.responses.expected.clone(),
            results: results(&case.responses, targets),
            rerun: case.rerun.iter().flat_map(|again| results(again, targets)).collect(),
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
            fault: None,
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

fn results(responses: &Responses, targets: &[Target]) -> Vec<TargetResult> {
    responses.given().map(|(target, response)| targets[target].result(response)).collect()
}
