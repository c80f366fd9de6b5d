//! The rows that queries print, in any order, as one line for each expression.
//!
//! | lines of the output | become |
//! | --- | --- |
//! | `2`, `1`, `<next>`, `<end>` | `ok {1, 2} {}` |
//! | `2`, `1`, `<same>`, `1`, `2`, `<end>` | `ok {1, 2}` |
//! | `2`, `1`, `<same>`, `1`, `<end>` | `wrong {1, 2} is not {1}` |
//! | `2`, `error: no t1`, `<end>` | `error: no t1` |
//!
//! `store/rows.awk` does the same for `replay.sh`.

/// Another result follows.
const NEXT: &[u8] = b"<next>";
/// The result that follows must have the rows of the one before it.
const SAME: &[u8] = b"<same>";
/// The expression is done.
const END: &[u8] = b"<end>";

/// A row that starts so says that the expression has failed, and why.
pub(in crate::diff) const ERROR: &str = "error: ";

/// What an expression with no [`END`] has printed gets no line break, as it is unfinished.
pub(super) fn as_lines(stdout: &[u8]) -> Vec<u8> {
    let (mut lines, mut answer) = (Vec::new(), Answer::default());
    for line in stdout.split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\n").unwrap_or(line) {
            marker @ (NEXT | SAME) => answer.end_result(marker == SAME),
            END => {
                lines.extend(std::mem::take(&mut answer).line("ok"));
                lines.push(b'\n');
            }
            row if row.starts_with(ERROR.as_bytes()) => _ = answer.error.get_or_insert(row),
            row => answer.rows.push(row),
        }
    }
    if answer != Answer::default() {
        lines.extend(answer.line("unfinished"));
    }
    lines
}

#[derive(Default, PartialEq)]
struct Answer<'a> {
    /// Each as text, with its rows sorted.
    results: Vec<Vec<u8>>,
    /// Of the result at hand.
    rows: Vec<&'a [u8]>,
    must_be_same: bool,
    /// The line for the first result that should have been the same, and was not.
    wrong: Option<Vec<u8>>,
    error: Option<&'a [u8]>,
}

impl Answer<'_> {
    fn end_result(&mut self, next_must_be_same: bool) {
        self.rows.sort_unstable();
        let result = [b"{", &self.rows.join(&b", "[..])[..], b"}"].concat();
        self.rows.clear();
        match self.results.last().filter(|_| self.must_be_same) {
            Some(last) if *last == result => {}
            Some(last) => {
                self.wrong.get_or_insert([b"wrong ", &last[..], b" is not ", &result].concat());
            }
            None => self.results.push(result),
        }
        self.must_be_same = next_must_be_same;
    }

    fn line(mut self, opening: &str) -> Vec<u8> {
        self.end_result(false);
        self.results.insert(0, opening.into());
        self.error.map(Vec::from).or(self.wrong).unwrap_or_else(|| self.results.join(&b' '))
    }
}
