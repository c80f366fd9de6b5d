//! Bytes, as editors save them, to text.

use crate::grammar::{GrammarError, GrammarErrorKind};

/// The text with no byte-order mark and with `\n` line endings, and the fault if it has one.
///
/// The text comes with a fault too, so that the fault can show its line.
pub(super) fn decode(bytes: &[u8]) -> (String, Option<GrammarError>) {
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
