//! `--out`: files that appear whole, and replace nothing unasked.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::signals::Signals;
use crate::failure::Failure;

pub struct Folder {
    path: PathBuf,
    force: bool,
    signals: Signals,
}

impl Folder {
    pub fn create(path: &Path, force: bool) -> Result<Self, Failure> {
        let signals = fs::create_dir_all(path).and_then(|()| Signals::watch());
        let signals = signals.map_err(|cause| Failure::file("create", path, cause))?;
        Ok(Self { path: path.to_owned(), force, signals })
    }

    /// A file that is there already with the same content is left alone, so a run can be resumed.
    pub fn write(&self, name: &str, content: &[u8]) -> Result<(), Failure> {
        let path = self.path.join(name);
        match self.signals.held_during(|| self.put(&path, content)) {
            Err(cause) if cause.kind() != io::ErrorKind::AlreadyExists => {
                Err(Failure::file("write", &path, cause))
            }
            Err(_) if !holds(&path, content) => {
                Err(Failure::file("write", &path, "it has other content; --force replaces it"))
            }
            _ => Ok(()),
        }
    }

    fn put(&self, path: &Path, content: &[u8]) -> io::Result<()> {
        // Made by `create_new`, to get the usual permissions and errors that name no scratch file.
        let create = |path: &Path| fs::File::create_new(path);
        let mut draft = tempfile::Builder::new().make_in(&self.path, create)?;
        draft.as_file_mut().write_all(content)?;
        if self.force { draft.persist(path) } else { draft.persist_noclobber(path) }?;
        Ok(())
    }
}

fn holds(path: &Path, content: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() == content.len() as u64)
        && fs::read(path).is_ok_and(|found| found == content)
}
