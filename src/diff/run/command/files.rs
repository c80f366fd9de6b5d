//! The text files that a target leaves in `{dir}`, such as a minifier's output.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// For all the files of one target together.
const MOST_BYTES: usize = 1 << 20;
const MOST_FILES: usize = 32;

/// Files and folders to look at.
const MOST_ENTRIES: usize = 1024;

#[derive(Clone, Debug)]
pub(in crate::diff) struct TextFile {
    /// Below `{dir}`.
    pub path: PathBuf,
    pub text: String,
}

/// The smallest that fit the limits. Links are not followed, and what cannot be read is left out.
pub(super) fn text_files(root: &Path) -> Vec<TextFile> {
    let (mut folders, mut files) = (VecDeque::from([PathBuf::new()]), Vec::new());
    let mut entries_left = MOST_ENTRIES;
    while let Some(folder) = folders.pop_front() {
        for entry in fs::read_dir(root.join(&folder)).into_iter().flatten().take(entries_left) {
            entries_left -= 1;
            let Ok(entry) = entry else { continue };
            match entry.metadata() {
                Ok(it) if it.is_dir() => folders.push_back(folder.join(entry.file_name())),
                Ok(it) if it.is_file() => files.push((it.len(), folder.join(entry.file_name()))),
                _ => {}
            }
        }
    }
    files.sort();

    let mut room = MOST_BYTES;
    let read = |(_, path): (u64, PathBuf)| {
        let mut text = String::new();
        File::open(root.join(&path)).ok()?.take(room as u64 + 1).read_to_string(&mut text).ok()?;
        room = room.checked_sub(text.len()).filter(|_| !text.contains('\0'))?;
        Some(TextFile { path, text })
    };
    files.into_iter().filter_map(read).take(MOST_FILES).collect()
}
