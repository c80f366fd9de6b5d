//! Commands as shell text.
//!
//! `{file}` and `{dir}` become variables, so the shell never parses a path, whatever is in it.

pub(in crate::diff) const FILE_VARIABLE: &str = "EXPRSMITH_FILE";
pub(in crate::diff) const DIR_VARIABLE: &str = "EXPRSMITH_DIR";

#[derive(Clone, Debug)]
pub(in crate::diff) struct Script {
    pub text: String,
    pub names_file: bool,
}

impl Script {
    pub fn new(command: &str) -> Self {
        let mut script = Self { text: String::new(), names_file: false };
        // The quotes and parentheses that are open, innermost last. Quoting starts afresh inside
        // `$( )` and backquotes: the single quotes of `"$(cat '{file}')"` count.
        let mut open: Vec<char> = Vec::new();
        let (mut rest, mut is_escaped, mut follows_dollar) = (command, false, false);
        while let Some(next) = rest.chars().next() {
            let placeholder = [("{file}", FILE_VARIABLE), ("{dir}", DIR_VARIABLE)]
                .into_iter()
                .find_map(|(name, variable)| Some((rest.strip_prefix(name)?, variable)))
                // `${file}` is the user's own variable.
                .filter(|_| !is_escaped && !script.text.ends_with('$'));
            if let Some((after, variable)) = placeholder {
                script.text += &match open.last() {
                    Some('"') => format!("${{{variable}}}"),
                    Some('\'') => format!("'\"${variable}\"'"),
                    _ => format!("\"${variable}\""),
                };
                script.names_file |= variable == FILE_VARIABLE;
                rest = after;
                continue;
            }
            let was_escaped = std::mem::take(&mut is_escaped);
            match (open.last(), next) {
                _ if was_escaped => {}
                (Some('\''), '\'') | (Some('"'), '"') | (Some('`'), '`') | (Some('('), ')') => {
                    open.pop();
                }
                (Some('\''), _) | (Some('"'), '\'') => {}
                (Some('"'), '(') if !follows_dollar => {}
                (_, '\\') => is_escaped = true,
                (_, '\'' | '"' | '`' | '(') => open.push(next),
                _ => {}
            }
            follows_dollar = next == '$' && !was_escaped;
            script.text.push(next);
            rest = &rest[next.len_utf8()..];
        }
        script
    }
}
