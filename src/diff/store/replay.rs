//! `replay.sh`, which shows a finding again without exprsmith.

use crate::diff::Kind;
use crate::diff::judge::{Judge, Opinion};
use crate::diff::reduce::Case;
use crate::diff::run::{DIR_VARIABLE, FILE_VARIABLE, MOST_STDOUT, Runner, program_name};
use crate::grammar::ANY_TEXT;

/// A script that runs each target on the program that lies beside it, wherever that is moved.
pub(super) fn script(case: &Case, runner: &Runner<'_>, judge: &Judge) -> String {
    let mut text = format!(
        r#"#!/bin/sh
# Runs each target on the program in this folder. Start it where `exprsmith diff` ran.
# The status is 1 while the fault shows, and 0 once it does not. Answers are compared as text.
program={program}
scratch=$(mktemp -d) || exit 2
trap 'rm -rf -- "$scratch"' EXIT
trap 'exit 130' INT TERM HUP
export {DIR_VARIABLE}="$scratch/dir" {FILE_VARIABLE}="$scratch/dir/$program"
limit=
command -v timeout > /dev/null && limit='timeout -k 1 {seconds}'
shows=0

# Takes what the target must do (agree, answer, end, or nothing), its command as it was given,
# its command as it is run, and its stdin.
replay() {{
  printf '$ %s\n' "$2"
  mkdir "${DIR_VARIABLE}" && cp -- "$(dirname -- "$0")/$program" "${FILE_VARIABLE}" || exit 2
  {{
    TMPDIR=${DIR_VARIABLE} $limit /bin/sh -c "$3" < "${{4:-${FILE_VARIABLE}}}"
    echo $? > "$scratch/status"
  }} | head -c {MOST_STDOUT} | tr -d '\r' > "$scratch/output"
  rm -rf -- "${DIR_VARIABLE}"
  cat "$scratch/output"
  status=$(cat "$scratch/status")
  [ "$status" = 0 ] || echo "exit status $status"
  [ "$1" = nothing ] || [ "$status" = 0 ] || shows=1
  [ "$1" != answer ] || [ -s "$scratch/output" ] || shows=1
  [ "$1" != agree ] || compare "$(cat "$scratch/output")"
}}

compare() {{
  [ "$1" = "${{first=$1}}" ] || shows=1
}}

unset first
"#,
        program = quoted(&program_name(runner.extension)),
        seconds = runner.timeout.as_secs_f64().ceil(),
    );
    let culprit = case.signature.failure().map(|failure| failure.target);
    for (number, target) in runner.targets.iter().enumerate() {
        let response = case.responses.by_target[number].as_ref();
        let has_answered =
            response.is_some_and(|it| matches!(judge.opinion(it), Opinion::Answer(_)));
        let duty = match (culprit, case.signature.kind()) {
            (Some(culprit), Kind::Reject) if culprit == number => "answer",
            (Some(culprit), _) if culprit == number => "end",
            (None, _) if has_answered => "agree",
            _ => "nothing",
        };
        let (command, script) = (quoted(target.command()), target.script());
        let stdin = if script.names_file { " /dev/null" } else { "" };
        text += &format!("replay {duty} {command} {}{stdin}\n", quoted(&script.text));
    }
    if let Some(expected) = &case.responses.expected {
        text += &format!("printf 'expected:\\n%s\\n' {}\n", quoted(expected));
        text += &match expected.lines().any(|line| line.ends_with(ANY_TEXT)) {
            false => format!("compare {}\n", quoted(expected)),
            true => format!(
                "case ${{first+:$first}} in '' | :{}) ;; *) shows=1 ;; esac\n",
                glob(expected)
            ),
        };
    }
    text + "exit $shows\n"
}

/// A pattern of the shell for lines that may end with `{any}`.
fn glob(expected: &str) -> String {
    let line = |line: &str| match line.strip_suffix(ANY_TEXT) {
        Some(start) => quoted(start) + "*",
        None => quoted(line),
    };
    expected.split('\n').map(line).collect::<Vec<String>>().join("'\n'")
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
