//! Text that is put together by copies of fixed width, so that no branch depends on a length.

/// The most bytes in a copy. Longer text goes straight to the output.
pub(super) const WIDTH: usize = 32;

/// The bytes that are gathered before they go to the output.
const GATHERED: usize = 4096;

/// The room past the limit holds a node with any `u8` as its length, so no copy checks its bounds.
pub(super) type Buffer = [u8; GATHERED + 512];

/// The first `len` of `bytes`. The others are copied too, and later written over.
#[derive(Clone, Copy)]
pub(super) struct Padded<'a> {
    pub bytes: &'a [u8],
    pub len: usize,
}

impl<'a> Padded<'a> {
    pub fn exact(bytes: &'a [u8]) -> Self {
        Self { bytes, len: bytes.len() }
    }
}

/// The text so far is `out`, and then `gathered[..end]`.
pub(super) struct Text<'a> {
    pub gathered: &'a mut Buffer,
    pub end: usize,
    pub out: &'a mut Vec<u8>,
}

impl Text<'_> {
    /// Makes room for the few copies of one node.
    #[inline(always)]
    pub fn make_room(&mut self) {
        if self.end >= GATHERED {
            super::rarely();
            self.flush();
        }
    }

    #[inline(always)]
    pub fn put(&mut self, text: Padded<'_>) {
        if text.bytes.len() <= WIDTH {
            self.gathered[self.end..][..text.bytes.len()].copy_from_slice(text.bytes);
            self.end += text.len;
        } else {
            self.flush().extend_from_slice(&text.bytes[..text.len]);
        }
    }

    #[inline(always)]
    pub fn put_if(&mut self, is_wanted: bool, byte: u8) {
        self.put(Padded { bytes: &[byte], len: is_wanted.into() });
    }

    /// The output, with all the text so far.
    #[inline(always)]
    pub fn flush(&mut self) -> &mut Vec<u8> {
        self.out.extend_from_slice(&self.gathered[..std::mem::take(&mut self.end)]);
        self.out
    }
}
