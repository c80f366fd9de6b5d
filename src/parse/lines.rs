//! Bytes, as editors save them, to an expression a line.

use std::fmt;
use std::io::{self, BufRead, Read};

use super::error::Mistake;
use super::{ParseError, ParseErrorKind, Parser};
use crate::expr::Expr;
use crate::limits;

/// The expressions of a text, one a line; see [`Parser::lines`].
///
/// It goes on after a mistake in a line, and ends after a failure to read.
pub struct Lines<'a, R> {
    parser: &'a mut Parser,
    /// `None` once it has ended.
    reader: Option<R>,
    /// `None` until the first bytes have been seen.
    encoding: Option<Encoding>,
    /// Bytes that were taken to look for a byte-order mark, and are none.
    unread: io::Cursor<Vec<u8>>,
    line_number: usize,
    /// The last line ended in a CR, so a LF may belong to it.
    follows_return: bool,
    bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

impl<'a, R: BufRead> Lines<'a, R> {
    pub(super) fn new(parser: &'a mut Parser, reader: R) -> Self {
        let (unread, bytes) = Default::default();
        Self {
            parser,
            reader: Some(reader),
            encoding: None,
            unread,
            line_number: 0,
            follows_return: false,
            bytes,
        }
    }

    /// Puts the next line in `bytes`, and says whether there was one.
    fn read_line(&mut self) -> io::Result<bool> {
        let Some(reader) = &mut self.reader else { return Ok(false) };
        if self.encoding.is_none() {
            reader.take(2).read_to_end(self.unread.get_mut())?;
            self.encoding = Some(match self.unread.get_ref()[..] {
                [0xff, 0xfe] => Encoding::Utf16(u16::from_le_bytes),
                [0xfe, 0xff] => Encoding::Utf16(u16::from_be_bytes),
                _ => Encoding::Utf8,
            });
        }
        let mut reader = (&mut self.unread).chain(reader).take(2 * limits::PARSED_BYTES as u64 + 2);
        loop {
            self.bytes.clear();
            let ending = match self.encoding {
                Some(Encoding::Utf16(unit)) => read_utf16_line(&mut reader, unit, &mut self.bytes)?,
                _ => read_utf8_line(&mut reader, &mut self.bytes)?,
            };
            let ends_crlf = self.follows_return && ending == Some(b'\n') && self.bytes.is_empty();
            self.follows_return = ending == Some(b'\r');
            if ending.is_none() && reader.limit() == 0 {
                return Err(io::ErrorKind::FileTooLarge.into());
            } else if !ends_crlf {
                return Ok(ending.is_some() || !self.bytes.is_empty());
            }
        }
    }

    /// `None` for a blank line.
    fn parse_line(&mut self) -> Option<Result<Expr, ParseError>> {
        let (text, is_sound) = match self.encoding {
            Some(Encoding::Utf16(unit)) => {
                let (pairs, odd_byte) = self.bytes.as_chunks::<2>();
                let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
                (
                    String::from_utf16_lossy(&units).into(),
                    odd_byte.is_empty() && String::from_utf16(&units).is_ok(),
                )
            }
            _ => (String::from_utf8_lossy(&self.bytes), str::from_utf8(&self.bytes).is_ok()),
        };
        // Files that were joined have a mark at the start of each part.
        let text = text.trim_start_matches('\u{feff}');
        if text.trim().is_empty() && is_sound {
            return None;
        }
        let parsed = is_sound.then(|| self.parser.parse(text));
        if matches!(parsed, Some(Ok(_))) || is_sound && !text.contains('\0') {
            return parsed;
        }
        let at = text.find(['\u{fffd}', '\0']).unwrap_or(text.len());
        let message =
            "this is neither UTF-8 nor UTF-16 with a byte-order mark; save it as UTF-8".to_owned();
        Some(
            Err(Mistake { kind: ParseErrorKind::Encoding, message, span: at..at }.located_in(text)),
        )
    }
}

impl<R: BufRead> Iterator for Lines<'_, R> {
    type Item = Result<Expr, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.line_number += 1;
            let outcome = match self.read_line() {
                Ok(false) => return None,
                Ok(true) => self.parse_line(),
                Err(cause) => {
                    self.reader = None;
                    Some(Err(match cause.kind() {
                        io::ErrorKind::FileTooLarge => ParseError::too_long(),
                        _ => ParseError::of_input(
                            ParseErrorKind::Read,
                            format!("cannot read the text: {cause}"),
                        ),
                    }))
                }
            };
            if let Some(outcome) = outcome {
                return Some(outcome.map_err(|error| error.on_line(self.line_number)));
            }
        }
    }
}

impl<R> Lines<'_, R> {
    /// The line, from 1, of the last item.
    pub fn line_number(&self) -> usize {
        self.line_number
    }
}

impl<R> fmt::Debug for Lines<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines").field("line_number", &self.line_number).finish_non_exhaustive()
    }
}

/// Appends the bytes up to a CR or LF, and returns which it was.
fn read_utf8_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<Option<u8>> {
    loop {
        let buffer = match reader.fill_buf() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
            Ok([]) => return Ok(None),
            buffer => buffer?,
        };
        let end = buffer.iter().position(|byte| b"\r\n".contains(byte));
        line.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
        let (ending, taken) = (end.map(|end| buffer[end]), end.map_or(buffer.len(), |end| end + 1));
        reader.consume(taken);
        if ending.is_some() {
            return Ok(ending);
        }
    }
}

fn read_utf16_line(
    reader: &mut impl BufRead,
    unit: fn([u8; 2]) -> u16,
    line: &mut Vec<u8>,
) -> io::Result<Option<u8>> {
    while reader.take(2).read_to_end(line)? == 2 {
        if let Some(ending @ (0x0a | 0x0d)) = line.last_chunk().map(|&pair| unit(pair)) {
            line.truncate(line.len() - 2);
            return Ok(Some(ending as u8));
        }
    }
    Ok(None)
}
