//! Whether two pieces of text would fuse into one token.

/// The kind of character at one end of a piece of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Edge {
    Letter,
    Digit,
    Dot,
    /// At the start of a piece only: a dot and then a name, as in `.len()`.
    DotName,
    Operator,
    /// White space, brackets and separators, which fuse with nothing.
    Neutral,
}

impl Edge {
    const OF_ASCII: [Self; 128] = {
        let mut edges = [Self::Neutral; 128];
        let mut byte: u8 = 0;
        while byte < 128 {
            edges[byte as usize] = Self::of(byte as char);
            byte += 1;
        }
        edges
    };

    #[inline]
    pub const fn of(c: char) -> Self {
        match c {
            '0'..='9' => Self::Digit,
            '.' => Self::Dot,
            '+' | '-' | '*' | '/' | '%' | '<' | '>' | '=' | '!' | '&' | '|' | '^' | '~' | '?'
            | ':' | '#' | '@' | '\\' => Self::Operator,
            '_' | '$' | '"' | '\'' | 'a'..='z' | 'A'..='Z' => Self::Letter,
            // Not `is_alphabetic`, whose tables change with the compiler's version of Unicode.
            // These are Latin-1's signs, and the blocks from punctuation to the last arrows.
            '\0'..='\u{bf}' | '×' | '÷' | '\u{2000}'..='\u{2bff}' => Self::Neutral,
            _ => Self::Letter,
        }
    }

    #[cold]
    fn of_bytes(character: &[u8]) -> Self {
        let text = character.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        text.chars().next().map_or(Self::Neutral, Self::of)
    }

    /// `text` is UTF-8. `None` if it is empty.
    #[inline]
    pub fn first(text: &[u8]) -> Option<Self> {
        Some(match *text {
            [] => return None,
            [b'.', next, ..] if next.is_ascii_alphabetic() => Self::DotName,
            [byte, ..] if byte.is_ascii() => Self::OF_ASCII[usize::from(byte)],
            _ => Self::of_bytes(&text[..text.len().min(4)]),
        })
    }

    /// `text` is UTF-8. `None` if it is empty.
    #[inline]
    pub fn last(text: &[u8]) -> Option<Self> {
        let starts_character = |byte: &u8| byte & 0xc0 != 0x80;
        Self::first(&text[text.iter().rposition(starts_character)?..])
    }

    /// Its member in a set of edges.
    #[inline]
    pub const fn bit(self) -> u8 {
        1 << self as u8
    }

    /// The set of the edges that fuse with it when they come before it.
    #[inline]
    pub fn fusing_before(self) -> u8 {
        use Edge::*;
        match self {
            Letter | Digit | Dot => Letter.bit() | Digit.bit() | Dot.bit(),
            DotName => Digit.bit() | Dot.bit(),
            Operator => Operator.bit(),
            Neutral => 0,
        }
    }

    #[inline]
    pub fn fuses_with(self, next: Self) -> bool {
        self.bit() & next.fusing_before() != 0
    }
}

/// Whether `next` needs a space after `written`.
#[inline]
pub(crate) fn fuses(written: &[u8], next: &[u8]) -> bool {
    Edge::last(written).zip(Edge::first(next)).is_some_and(|(last, first)| last.fuses_with(first))
}
