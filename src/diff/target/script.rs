//! Commands as shell text.
//!
//! `{file}` and `{dir}` become variables, so the shell never parses a path, whatever is in it.

use super::{Target, program_name};

pub(super) const FILE_VARIABLE: &str = "EXPRSMITH_FILE";
pub(super) const DIR_VARIABLE: &str = "EXPRSMITH_DIR";

#[derive(Clone, Debug)]
pub(super) struct Script {
    pub text: String,
    pub names_file: bool,
}

impl Script {
    pub fn new(command: &str) -> Self {
        let mut script = Self { text: String::new(), names_file: false };
        let (mut rest, mut quote, mut is_escaped) = (command, None, false);
        while let Some(next) = rest.chars().next() {
            let placeholder = [("{file}", FILE_VARIABLE), ("{dir}", DIR_VARIABLE)]
                .into_iter()
                .find_map(|(name, variable)| Some((rest.strip_prefix(name)?, variable)))
                // `${file}` is the user's own variable.
                .filter(|_| !is_escaped && !script.text.ends_with('$'));
            if let Some((after, variable)) = placeholder {
                script.text += &match quote {
                    None => format!("\"${variable}\""),
                    Some('"') => format!("${{{variable}}}"),
                    Some(_) => format!("'\"${variable}\"'"),
                };
                script.names_file |= variable == FILE_VARIABLE;
                rest = after;
                continue;
            }
            match (quote, next) {
                _ if is_escaped => is_escaped = false,
                (None | Some('"'), '\\') => is_escaped = true,
                (None, '"' | '\'') => quote = Some(next),
                (Some(open), _) if open == next => quote = None,
                _ => {}
            }
            script.text.push(next);
            rest = &rest[next.len_utf8()..];
        }
        script
    }
}

/// A script that runs each target on the program that lies beside it, wherever that is moved.
pub(in crate::diff) fn replay_script(
    targets: &[Target],
    extension: &str,
    expected: Option<&str>,
) -> String {
    let mut text = format!(
        r#"#!/bin/sh
# Runs each target on the program in this folder. Start it where `exprsmith diff` ran.
program={program}
trap 'rm -rf -- "${DIR_VARIABLE}"' EXIT
trap 'exit 130' INT TERM HUP
export {DIR_VARIABLE}= {FILE_VARIABLE}=

replay() {{
  printf '$ %s\n' "$1"
  {DIR_VARIABLE}=$(mktemp -d) || exit
  {FILE_VARIABLE}=${DIR_VARIABLE}/$program
  cp -- "$(dirname -- "$0")/$program" "${FILE_VARIABLE}" || exit
  /bin/sh -c "$2" < "${{3:-${FILE_VARIABLE}}}" || echo "exit status $?"
  rm -rf -- "${DIR_VARIABLE}"
}}

"#,
        program = quoted(&program_name(extension)),
    );
    for Target { command, script } in targets {
        let stdin = if script.names_file { " /dev/null" } else { "" };
        text += &format!("replay {} {}{stdin}\n", quoted(command), quoted(&script.text));
    }
    if let Some(expected) = expected {
        text += &format!("printf 'expected:\\n%s\\n' {}\n", quoted(expected));
    }
    text
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
