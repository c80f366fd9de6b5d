//! Numbers and ranges as people type them.

use std::ops::RangeInclusive;

use exprsmith::{Grammar, Profile};

/// A whole number: `1000`, `1_000`, `1e3` or `2.5e3`. It is read exactly, never through a float.
pub fn whole<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let plain = text.trim().replace('_', "").to_ascii_lowercase();
    let (mantissa, exponent) = plain.split_once('e').unwrap_or((&plain, "0"));
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [integer, fraction].concat();
    // `1.000` is a thousand to some, so a point needs an exponent that uses it up.
    let zeros = exponent.parse::<u32>().ok().and_then(|it| it.checked_sub(fraction.len() as u32));
    let (Some(zeros), true) =
        (zeros, !integer.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()))
    else {
        return Err(format!("`{text}` is not a whole number such as 1000, 1_000 or 1e3"));
    };
    let value =
        digits.parse::<u64>().ok().and_then(|it| it.checked_mul(10_u64.checked_pow(zeros)?));
    value.and_then(|value| T::try_from(value).ok()).ok_or_else(|| format!("`{text}` is too large"))
}

/// As [`whole`], but not 0.
pub fn positive(text: &str) -> Result<usize, String> {
    match whole(text)? {
        0 => Err("it must be 1 or more".to_owned()),
        number => Ok(number),
    }
}

/// `N`, or `A..B`, `A..=B` or `A-B`, all with both ends included.
pub fn sizes(text: &str) -> Result<RangeInclusive<usize>, String> {
    match ["..=", "..", "-"].into_iter().find_map(|between| text.split_once(between)) {
        Some(("", _) | (_, "")) => Err("give a size, or both ends of a range: 10..20".to_owned()),
        Some((low, high)) => Ok(whole(low)?..=whole(high)?),
        None => whole(text).map(|size| size..=size),
    }
}

/// `ARITY:COUNT,...`
pub fn profile(text: &str) -> Result<Profile, String> {
    let pair = |item: &str| match item.split_once(':') {
        Some((arity, count)) => Ok((whole(arity)?, whole(count)?)),
        None => Err(format!("`{item}` is not ARITY:COUNT, as in 1:1,2:3")),
    };
    let counts: Vec<(usize, usize)> = text.split(',').map(pair).collect::<Result<_, _>>()?;
    Profile::from_counts(counts).map_err(|error| error.to_string())
}

/// `0,0,2`, with or without the brackets that the `degrees` notation prints.
pub fn degrees(text: &str) -> Result<Profile, String> {
    let list = text.trim().trim_start_matches('[').trim_end_matches(']');
    let degrees: Vec<usize> = list.split(',').map(whole).collect::<Result<_, _>>()?;
    Profile::from_degrees(&degrees).map_err(|error| error.to_string())
}

/// A number with a fraction or an exponent, and perhaps underscores.
pub fn real(text: &str) -> Result<f64, String> {
    let plain = text.trim().replace('_', "").to_ascii_lowercase();
    match (plain.parse(), plain.split('e').next().map(str::parse::<f64>)) {
        (Ok(0.0), Some(Ok(mantissa))) if mantissa != 0.0 => Err(format!("`{text}` is too small")),
        (number, _) => number.map_err(|_| format!("`{text}` is not a number")),
    }
}

/// `NAME=W`. The name may have `=` in it, as in `<==2`.
pub fn weight(text: &str) -> Result<(String, f64), String> {
    let (name, weight) = text.rsplit_once('=').ok_or("write NAME=WEIGHT, as in neg=0.5")?;
    Ok((name.to_owned(), real(weight)?))
}

/// One `--weight`, read both ways: a name may have `=` and `,` in it.
#[derive(Clone)]
pub struct Weights {
    single: (String, f64),
    list: Vec<(String, f64)>,
}

impl Weights {
    /// It is a list, unless all before its last `=` is a name in the grammar.
    pub fn in_grammar(&self, grammar: &Grammar) -> &[(String, f64)] {
        let is_name =
            grammar.operators().iter().any(|op| [op.entry(), op.name()].contains(&&*self.single.0));
        if is_name { std::slice::from_ref(&self.single) } else { &self.list }
    }
}

/// `NAME=W`, or several with commas between: `<==2,add:i32,u32=0,,=1` has three.
pub fn weights(text: &str) -> Result<Weights, String> {
    let (single, mut list, mut start) = (weight(text)?, Vec::new(), 0);
    for end in text.match_indices(',').map(|(comma, _)| comma).chain([text.len()]) {
        if let Ok((name, weight)) = weight(&text[start..end]) {
            list.push((name.trim().to_owned(), weight));
            start = end + 1;
        }
    }
    Ok(Weights { single, list })
}
