//! Lines compared with their numbers read as numbers.

/// Whether two lines are equal within `--tolerance`: absolute below 1, and relative above.
pub(super) fn within(tolerance: f64, left: &[u8], right: &[u8]) -> bool {
    words_match(left, right, |left, right| {
        let (a, b) = (left.parse::<f64>().ok()?, right.parse::<f64>().ok()?);
        // A float cannot tell all 64-bit integers apart.
        let gap = match (left.parse::<i128>(), right.parse::<i128>()) {
            (Ok(a), Ok(b)) => a.abs_diff(b) as f64,
            _ if a == b || a.is_nan() && b.is_nan() => return Some(true),
            _ => (a - b).abs(),
        };
        Some(gap.is_finite() && gap <= tolerance * a.abs().max(b.abs()).max(1.0))
    })
}

/// Whether two lines differ only in how numbers are spelled, or in their last few digits.
pub(super) fn differ_by_rounding(left: &[u8], right: &[u8]) -> bool {
    const LAST_DIGITS: f64 = 1e-12;
    words_match(left, right, |left, right| {
        let (a, b) = (left.parse::<f64>().ok()?, right.parse::<f64>().ok()?);
        Some(a.total_cmp(&b).is_eq() || (a - b).abs() < LAST_DIGITS * a.abs().min(b.abs()))
    })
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
            assert_eq!(within(tolerance, left.as_bytes(), right.as_bytes()), equal, "{left}");
        }
    }

    #[test]
    fn rounding_is_relative_and_keeps_the_sign_of_zero() {
        assert!(differ_by_rounding(b"0.30000000000000007", b"0.30000000000000004"));
        assert!(!differ_by_rounding(b"0", b"5e-324"));
        assert!(!differ_by_rounding(b"0", b"-0"));
        assert!(!differ_by_rounding(b"NaN", b"-2"));
    }
}
