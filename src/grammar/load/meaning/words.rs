//! The text of a meaning, as nested calls in prefix order.

/// A word, with the number of arguments in the brackets after it.
pub(super) struct Word<'a> {
    pub text: &'a str,
    /// `None` if it has no brackets.
    pub arity: Option<usize>,
    /// Where its arguments end.
    pub end: usize,
}

/// The first word has no text, and the calls that stand side by side in `text` are its arguments.
/// Fails with what is wrong.
pub(super) fn read(text: &str) -> Result<Vec<Word<'_>>, String> {
    let (mut words, mut open) = (vec![Word { text: "", arity: Some(0), end: 0 }], vec![0]);
    let mut rest = text.trim_start();
    while let Some(&parent) = open.last() {
        let is_empty_list = words.len() == parent + 1 && rest.starts_with(')');
        if !is_empty_list {
            let length = rest.find(|c: char| c.is_whitespace() || "(),".contains(c));
            let (word, after) = rest.split_at(length.unwrap_or(rest.len()));
            if word.is_empty() {
                return Err(missing("a word", rest));
            }
            words[parent].arity.iter_mut().for_each(|arity| *arity += 1);
            let inside = after.trim_start().strip_prefix('(');
            words.push(Word { text: word, arity: inside.map(|_| 0), end: words.len() + 1 });
            rest = inside.unwrap_or(after).trim_start();
            if inside.is_some() {
                open.push(words.len() - 1);
                continue;
            }
        }
        // The brackets that close here, and then a comma or the end.
        while let Some(&innermost) = open.last() {
            let closing = if innermost == 0 { rest.is_empty() } else { rest.starts_with(')') };
            if !closing {
                let wanted = if innermost == 0 { "`,`" } else { "`,` or `)`" };
                rest = rest.strip_prefix(',').ok_or_else(|| missing(wanted, rest))?.trim_start();
                break;
            }
            (words[innermost].end, rest) = (words.len(), rest.get(1..).unwrap_or("").trim_start());
            open.pop();
        }
    }
    Ok(words)
}

fn missing(wanted: &str, rest: &str) -> String {
    const SHOWN: usize = 20;
    match rest {
        "" => format!("{wanted} is missing at the end"),
        _ => {
            format!("{wanted} is missing before `{}`", String::from_iter(rest.chars().take(SHOWN)))
        }
    }
}
