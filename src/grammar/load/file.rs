//! One grammar file: its bytes, as editors save them, to text.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::grammar::{GrammarError, GrammarErrorKind};
use crate::limits;

#[derive(Clone)]
pub(in crate::grammar) struct File {
    /// What errors call it.
    pub name: String,
    pub text: Arc<str>,
    /// Only a file that was opened by its path may extend another file.
    pub path: Option<PathBuf>,
}

impl File {
    pub fn open(path: &Path) -> Result<Self, GrammarError> {
        let name = path.display().to_string();
        let reader = std::fs::File::open(path).map_err(|cause| unreadable(&name, &cause))?;
        Ok(Self { path: Some(path.to_owned()), ..Self::read(&name, reader)? })
    }

    pub fn read(name: &str, reader: impl Read) -> Result<Self, GrammarError> {
        let mut bytes = Vec::new();
        let mut capped = reader.take(limits::FILE_BYTES as u64 + 1);
        capped.read_to_end(&mut bytes).map_err(|cause| unreadable(name, &cause))?;
        if bytes.len() > limits::FILE_BYTES {
            let message = format!("the file is over the limit of {} bytes", limits::FILE_BYTES);
            return Err(
                GrammarError::new(GrammarErrorKind::Limit, message).in_file(name, &"".into())
            );
        }
        let (text, fault) = decode(&bytes);
        let file = Self { name: name.to_owned(), text: text.into(), path: None };
        match fault {
            Some(fault) => Err(file.locate(fault)),
            None => Ok(file),
        }
    }

    /// Attaches this file to an error whose spans are in its text.
    pub fn locate(&self, error: GrammarError) -> GrammarError {
        error.in_file(&self.name, &self.text)
    }
}

fn unreadable(name: &str, cause: &io::Error) -> GrammarError {
    GrammarError::new(GrammarErrorKind::Read, format!("cannot read the grammar: {cause}"))
        .in_file(name, &"".into())
}

/// The text with no byte-order mark and with `\n` line endings, and the fault if it has one.
///
/// The text comes with a fault too, so that the fault can show its line.
fn decode(bytes: &[u8]) -> (String, Option<GrammarError>) {
    let (text, problem) = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => (
            String::from_utf8_lossy(bytes).into_owned(),
            str::from_utf8(bytes).err().map(|_| "this is not UTF-8; it may be a legacy code page"),
        ),
    };
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");

    let fault = match (text.find('\0'), problem) {
        (Some(at), _) => Some((at, "a NUL byte: this is UTF-32, unmarked UTF-16, or not text")),
        (None, Some(problem)) => Some((text.find('\u{fffd}').unwrap_or(0), problem)),
        (None, None) => None,
    };
    let error = fault.map(|(at, message)| {
        GrammarError::new(GrammarErrorKind::Encoding, message)
            .at(at..at + 1)
            .with_help("save the file as UTF-8")
    });
    (text, error)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, Option<&'static str>) {
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
    match String::from_utf16(&units) {
        Ok(text) if odd_byte.is_empty() => (text, None),
        _ => (String::from_utf16_lossy(&units) + "\u{fffd}", Some("this is broken UTF-16")),
    }
}
