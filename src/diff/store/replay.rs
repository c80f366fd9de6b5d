//! `replay.sh`, which shows a finding again without exprsmith.

use crate::diff::Kind;
use crate::diff::criteria::Criteria;
use crate::diff::judge::{Judge, Opinion};
use crate::diff::reduce::Case;
use crate::diff::run::{
    Alarm, DIR_VARIABLE, ERROR, FILE_VARIABLE, MOST_STDOUT, RUNNERS_FOLDER, RUNNERS_VARIABLE,
    Runner, program_name,
};
use crate::grammar::ANY_TEXT;

const ROWS_AS_LINES: &str = concat!(
    "  LC_ALL=C awk '\n",
    include_str!("rows.awk"),
    r#"' "$scratch/output" > "$scratch/lines" && mv "$scratch/lines" "$scratch/output""#,
    "\n"
);

/// A script that runs each target on the program that lies beside it, wherever that is moved.
pub(super) fn script(
    case: &Case,
    runner: &Runner<'_>,
    judge: &Judge,
    criteria: &Criteria,
) -> String {
    let mut text = format!(
        r#"#!/bin/sh
# Runs each target on the program in this folder. Start it where `exprsmith diff` ran.
# The status is 1 while the fault shows, and 0 once it does not.
program={program}
scratch=$(mktemp -d) || exit 2
trap 'rm -rf -- "$scratch"' EXIT
trap 'exit 130' INT TERM HUP
export {DIR_VARIABLE}="$scratch/dir" {FILE_VARIABLE}="$scratch/dir/$program"
export {RUNNERS_VARIABLE}="$(cd -- "$(dirname -- "$0")" && pwd)/{RUNNERS_FOLDER}"
limit=
command -v timeout > /dev/null && limit='timeout -k 1 {seconds}'
shows=0

# Takes what the target must do (agree, answer, end, or nothing), its command as it was given,
# its command as it is run, and its stdin.
replay() {{
  printf '$ %s\n' "$2"
  mkdir "${DIR_VARIABLE}" && cp -- "$(dirname -- "$0")/$program" "${FILE_VARIABLE}" || exit 2
  {{
    TMPDIR=${DIR_VARIABLE} $limit /bin/sh -c "$3" < "${{4:-${FILE_VARIABLE}}}" 2> "$scratch/errors"
    echo $? > "$scratch/status"
  }} | head -c {MOST_STDOUT} > "$scratch/output"
  rm -rf -- "${DIR_VARIABLE}"
  cat "$scratch/output"
  cat "$scratch/errors" >&2
  status=$(cat "$scratch/status")
  [ "$status" = 0 ] || echo "exit status $status"
{rows}  [ "$1" = nothing ] || [ "$status" = 0 ] || shows=1
  [ "$1" != answer ] || [ -s "$scratch/output" ] || shows=1
  [ "$1" != agree ] || compare output
}}

# Holds an output against the first one.
compare() {{
  [ -e "$scratch/first" ] || cp -- "$scratch/$1" "$scratch/first"
  [ "$(bytes first)" = "$(bytes "$1")" ] || is_close "$1" || shows=1
}}

# CRLF is LF, and the last line break does not count.
bytes() {{
  od -An -v -tx1 "$scratch/$1" | tr -s ' \n' '  ' | sed 's/ 0d 0a/ 0a/g; s/ 0a $/ /'
}}

is_close() {{
  {is_close}
}}

"#,
        program = quoted(&program_name(runner.extension)),
        seconds = runner.timeout.as_secs_f64().ceil(),
        rows = if criteria.rows { ROWS_AS_LINES } else { "" },
        is_close = loose_comparison(case, criteria),
    );
    let culprit = case.signature.failure_or_error().map(|failure| failure.target);
    for (number, target) in runner.targets.iter().enumerate() {
        let response = case.responses.by_target[number].as_ref();
        let has_answered =
            response.is_some_and(|it| matches!(judge.opinion(it), Opinion::Answer(_)));
        let duty = match (case.signature.kind(), culprit == Some(number)) {
            (Kind::Output, _) if has_answered => "agree",
            (Kind::Reject, true) => "answer",
            (_, true) => "end",
            (_, false) => "nothing",
        };
        let (command, script) = (quoted(target.command()), target.script());
        let stdin = if script.names_file { " /dev/null" } else { "" };
        text += &format!("replay {duty} {command} {}{stdin}\n", quoted(&script.text));
        if duty != "nothing" && criteria.rows {
            text += &format!("grep -q '^{ERROR}' \"$scratch/output\" && shows=1\n");
        }
        if duty == "end" && response.is_some_and(|it| it.alarm.is_some()) {
            let alarms = quoted(&Alarm::pattern());
            text += &format!("grep -Eq {alarms} \"$scratch/errors\" && shows=1\n");
        }
    }
    if let Some(expected) = &case.responses.expected {
        text += &format!(
            "echo expected:\nprintf '%s\\n' {} | tee \"$scratch/expected\"\ncompare expected\n",
            quoted(expected)
        );
    }
    text + "exit $shows\n"
}

/// A command that allows for `--tolerance`, and for expected lines that end with `{any}`.
fn loose_comparison(case: &Case, criteria: &Criteria) -> String {
    let mut expected = case.responses.expected.iter().flat_map(|it| it.lines());
    if criteria.tolerance.is_none() && !expected.any(|line| line.ends_with(ANY_TEXT)) {
        return "false".to_owned();
    }
    format!(
        "awk -v tolerance={} -v exact_integers={} -v name=\"$1\" '\n{}' \"$scratch/first\" \"$scratch/$1\"",
        criteria.tolerance.map(|it| format!("{it:e}")).unwrap_or_default(),
        u8::from(criteria.exact_integers),
        include_str!("replay.awk"),
    )
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
