//! Commands as shell text.
//!
//! The placeholders become variables, so the shell never parses a path, whatever is in it.

use super::{RUNNERS_FOLDER, program_name};

pub(in crate::diff) const FILE_VARIABLE: &str = "EXPRSMITH_FILE";
pub(in crate::diff) const DIR_VARIABLE: &str = "EXPRSMITH_DIR";
pub(in crate::diff) const RUNNERS_VARIABLE: &str = "EXPRSMITH_RUNNERS";

const PLACEHOLDERS: [(&str, &str); 3] =
    [("{file}", FILE_VARIABLE), ("{dir}", DIR_VARIABLE), ("{runners}", RUNNERS_VARIABLE)];

#[derive(Clone, Debug, Default)]
pub(in crate::diff) struct Script {
    /// As it is run.
    pub text: String,
    pub names_file: bool,
    pub names_runners: bool,
    /// The command as it was given, cut at each `|`, `&` and `;` that is not quoted.
    pub parts: Vec<String>,
}

impl Script {
    pub fn new(command: &str) -> Self {
        Self::replacing(command, |variable, quote| match quote {
            Some('"') => format!("${{{variable}}}"),
            Some('\'') => format!("'\"${variable}\"'"),
            _ => format!("\"${variable}\""),
        })
    }

    /// `command` as a person would type it, in a folder that has the program.
    pub fn as_typed(command: &str, extension: &str) -> String {
        let file = program_name(extension);
        let Self { text, names_file, parts, .. } = Self::replacing(command, |variable, _| {
            match variable {
                FILE_VARIABLE => &file,
                DIR_VARIABLE => ".",
                _ => RUNNERS_FOLDER,
            }
            .to_owned()
        });
        match (names_file, parts.len() > 1 || text.contains('#')) {
            (true, _) => text,
            (false, false) => format!("{text} < {file}"),
            (false, true) if text.contains('#') => format!("({text}\n) < {file}"),
            (false, true) => format!("( {text} ) < {file}"),
        }
    }

    /// `replace` gets a placeholder's variable, and the quote or parenthesis that it stands in.
    fn replacing(command: &str, replace: impl Fn(&str, Option<char>) -> String) -> Self {
        let (mut script, mut part_start) = (Self::default(), 0);
        // The quotes and parentheses that are open, innermost last. Quoting starts afresh inside
        // `$( )` and backquotes: the single quotes of `"$(cat '{file}')"` count.
        let mut open: Vec<char> = Vec::new();
        let (mut rest, mut is_escaped, mut follows_dollar) = (command, false, false);
        while let Some(next) = rest.chars().next() {
            let placeholder = PLACEHOLDERS
                .into_iter()
                .find_map(|(name, variable)| Some((rest.strip_prefix(name)?, variable)))
                // `${file}` is the user's own variable.
                .filter(|_| !is_escaped && !script.text.ends_with('$'));
            if let Some((after, variable)) = placeholder {
                script.text += &replace(variable, open.last().copied());
                script.names_file |= variable == FILE_VARIABLE;
                script.names_runners |= variable == RUNNERS_VARIABLE;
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
                (None, '|' | '&' | ';' | '\n') => {
                    let end = command.len() - rest.len();
                    script.parts.push(command[part_start..end].to_owned());
                    part_start = end + 1;
                }
                (_, '\\') => is_escaped = true,
                (_, '\'' | '"' | '`' | '(') => open.push(next),
                _ => {}
            }
            follows_dollar = next == '$' && !was_escaped;
            script.text.push(next);
            rest = &rest[next.len_utf8()..];
        }
        script.parts.push(command[part_start..].to_owned());
        script
    }
}
