//! Bytes, as editors save them, to an expression a line, or a program a paragraph.

use std::borrow::Cow;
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
    lines_read: usize,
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
            lines_read: 0,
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

    /// The text of the next expression, and whether all its bytes were sound.
    fn read_text(&mut self) -> io::Result<Option<(String, bool)>> {
        let is_indented = self.parser.program.as_ref().is_some_and(|it| it.is_indented());
        let (mut text, mut is_sound) = (String::new(), true);
        while text.is_empty() || is_indented {
            self.lines_read += 1;
            self.line_number = if text.is_empty() { self.lines_read } else { self.line_number };
            if !self.read_line()? {
                break;
            }
            let (line, is_line_sound) = self.decoded_line();
            // Files that were joined have a mark at the start of each part.
            let line = line.trim_start_matches('\u{feff}');
            if !line.trim().is_empty() || !is_line_sound {
                text.extend([if text.is_empty() { "" } else { "\n" }, line]);
                is_sound &= is_line_sound;
            } else if !text.is_empty() {
                break;
            }
            if is_indented && text.len() > limits::PARSED_BYTES {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
        }
        Ok((!text.is_empty() || !is_sound).then_some((text, is_sound)))
    }

    fn decoded_line(&self) -> (Cow<'_, str>, bool) {
        match self.encoding {
            Some(Encoding::Utf16(unit)) => {
                let (pairs, odd_byte) = self.bytes.as_chunks::<2>();
                let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
                (
                    String::from_utf16_lossy(&units).into(),
                    odd_byte.is_empty() && String::from_utf16(&units).is_ok(),
                )
            }
            _ => (String::from_utf8_lossy(&self.bytes), str::from_utf8(&self.bytes).is_ok()),
        }
    }

    fn parse(&mut self, text: &str, is_sound: bool) -> Result<Expr, ParseError> {
        if let Some(parsed) = is_sound.then(|| self.parser.parse(text))
            && (parsed.is_ok() || !text.contains('\0'))
        {
            return parsed;
        }
        let at = text.find(['\u{fffd}', '\0']).unwrap_or(text.len());
        let message =
            "this is neither UTF-8 nor UTF-16 with a byte-order mark; save it as UTF-8".to_owned();
        Err(Mistake { kind: ParseErrorKind::Encoding, message, span: at..at }.located_in(text))
    }
}

impl<R: BufRead> Iterator for Lines<'_, R> {
    type Item = Result<Expr, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        let outcome = match self.read_text().transpose()? {
            Ok((text, is_sound)) => self.parse(&text, is_sound),
            Err(cause) => {
                self.reader = None;
                Err(match cause.kind() {
                    io::ErrorKind::FileTooLarge => ParseError::too_long(),
                    _ => ParseError::of_input(
                        ParseErrorKind::Read,
                        format!("cannot read the text: {cause}"),
                    ),
                })
            }
        };
        Some(outcome.map_err(|error| error.on_line(self.line_number)))
    }
}

impl<R> Lines<'_, R> {
    /// The line, from 1, on which the last item starts.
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
