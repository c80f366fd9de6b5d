//! Lines compared with their numbers read as numbers.

/// `--tolerance`: absolute below 1, and relative above.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    pub amount: f64,
    pub exact_integers: bool,
}

impl Tolerance {
    pub fn allows(self, left: &[u8], right: &[u8]) -> bool {
        words_match(left, right, |left, right| {
            let (a, b) = (left.parse::<f64>().ok()?, right.parse::<f64>().ok()?);
            // A float cannot tell all 64-bit integers apart.
            let gap = match (left.parse::<i128>(), right.parse::<i128>()) {
                _ if self.exact_integers && is_integer(left) && is_integer(right) => return None,
                (Ok(a), Ok(b)) => a.abs_diff(b) as f64,
                _ if a == b || a.is_nan() && b.is_nan() => return Some(true),
                _ => (a - b).abs(),
            };
            Some(gap.is_finite() && gap <= self.amount * a.abs().max(b.abs()).max(1.0))
        })
    }
}

/// Whether two lines differ only in how floats are spelled, or in their last few digits.
pub(super) fn differ_by_rounding(left: &[u8], right: &[u8]) -> bool {
    const LAST_DIGITS: f64 = 1e-12;
    words_match(left, right, |left, right| {
        let Some((a, b)) = left.parse::<f64>().ok().zip(right.parse::<f64>().ok()) else {
            return Some(differ_late_in_a_fraction(left, right));
        };
        let is_close = (a - b).abs() < LAST_DIGITS * a.abs().min(b.abs());
        Some(match (is_integer(left), is_integer(right)) {
            // JavaScript writes a large float as its 17 digits and then zeros.
            (true, true) => {
                let digits = |number: &str| number.trim_matches(['-', '0']).len();
                is_close && a.abs() >= 1e16 && digits(left).max(digits(right)) <= 17
            }
            (false, false) => is_close || a.total_cmp(&b).is_eq(),
            // `3` beside `2.9999999999999996` is rounding, and beside `3.0` it is another type.
            _ => is_close && a != b,
        })
    })
}

/// For floats inside words, as `2 / 3 + "px"` makes. Only twelve digits after a point count.
fn differ_late_in_a_fraction(left: &str, right: &str) -> bool {
    const SURE_DIGITS: usize = 12;
    let sure = |word: &str| {
        let mut parts = word.split('.');
        let start = parts.next().unwrap_or_default().to_owned();
        parts.fold(start, |sure, part| {
            let digits = part.bytes().take_while(u8::is_ascii_digit).count();
            [&sure, ".", &part[..digits.min(SURE_DIGITS)], &part[digits..]].concat()
        })
    };
    sure(left) == sure(right)
}

fn is_integer(number: &str) -> bool {
    number.trim_start_matches(['-', '+']).bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the lines have the same separators, and between those words that are equal or `close`.
fn words_match(left: &[u8], right: &[u8], close: impl Fn(&str, &str) -> Option<bool>) -> bool {
    let (Ok(left), Ok(right)) = (str::from_utf8(left), str::from_utf8(right)) else {
        return left == right;
    };
    let separates = |c: char| c.is_whitespace() || ",;:=()[]{}\"'".contains(c);
    let mut words = left.split(separates).zip(right.split(separates));
    left.matches(separates).eq(right.matches(separates))
        && words.all(|(left, right)| left == right || close(left, right) == Some(true))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tolerance_reads_numbers_and_nothing_else() {
        for (tolerance, left, right, equal) in [
            (0.0, "1.0", "1", true),
            (0.0, "[1e21, inf, nan]", "[1e+21, Infinity, NaN]", true),
            (0.0, "9223372036854775807", "9223372036854775806", false),
            (1e-9, "f64 0.30000000000000004", "f64 0.3", true),
            (1e-9, "1e-12", "0", true),
            (1e-9, "1000000000000", "1000000000001", true),
            (1e-9, "1.00001", "1", false),
            (1e-9, "inf", "1e308", false),
            (1e-9, "inf", "-inf", false),
            (1e-9, "NaN", "0", false),
            (1e-9, "f32 1", "f64 1", false),
            (1e-9, "\"1\"", "1", false),
            (1e-9, "1 2", "1", false),
        ] {
            let tolerance = Tolerance { amount: tolerance, exact_integers: false };
            assert_eq!(tolerance.allows(left.as_bytes(), right.as_bytes()), equal, "{left}");
        }
    }

    #[test]
    fn a_tolerance_can_leave_integers_exact() {
        let tolerance = Tolerance { amount: 1e-9, exact_integers: true };
        assert!(!tolerance.allows(b"1000000000000", b"1000000000001"));
        assert!(tolerance.allows(b"1000000000000", b"1000000000000.5"));
    }

    #[test]
    fn integers_and_types_are_not_rounding() {
        assert!(!differ_by_rounding(b"9223372036854775807", b"9223372036854775806"));
        assert!(!differ_by_rounding(b"1000000000000001", b"1000000000000000"));
        assert!(!differ_by_rounding(b"1.0", b"1"));
        assert!(differ_by_rounding(b"18014398509481984", b"18014398509481985"));
        assert!(differ_by_rounding(b"2.9999999999999996", b"3"));
        assert!(differ_by_rounding(b"142857142857142860000", b"142857142857142870000"));
    }

    #[test]
    fn rounding_is_relative_and_keeps_the_sign_of_zero() {
        assert!(differ_by_rounding(b"0.30000000000000007", b"0.30000000000000004"));
        assert!(!differ_by_rounding(b"0", b"5e-324"));
        assert!(!differ_by_rounding(b"0", b"-0"));
        assert!(!differ_by_rounding(b"NaN", b"-2"));
        assert!(differ_by_rounding(b"0.33333333333333337px", b"0.3333333333333334px"));
        assert!(!differ_by_rounding(b"0.333337px", b"0.333334px"));
    }
}
