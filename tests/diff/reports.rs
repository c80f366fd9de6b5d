//! `report.md`: its commands, its versions and its program.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use crate::lab::{GOOD, Lab, Outcome, VALUED_GRAMMAR, entries, faulty};

const TEST: &str = r#"program.test = "[ $(({expr})) = {value} ] || { echo wrong; exit 1; }""#;

/// The folder of the first finding, and its report.
fn first(lab: &Lab) -> (PathBuf, String) {
    let folder = entries(&lab.path("findings")).remove(0);
    let report = fs::read_to_string(folder.join("report.md")).unwrap();
    (folder, report)
}

/// Does as a maintainer would: saves the program in an empty folder, and types each command.
fn follow(report: &str, name: &str) -> Vec<Outcome> {
    let blocks = report.split("```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap().1);
    let (commands, others): (Vec<&str>, Vec<&str>) = blocks.partition(|it| it.starts_with("$ "));
    let type_in = |block: &str| {
        let lab = Lab::new();
        fs::write(lab.path(name), others[0]).unwrap();
        lab.command("sh").args(["-c", &block.lines().next().unwrap()[2..]]).output().unwrap().into()
    };
    commands.into_iter().map(type_in).collect()
}

#[test]
fn commands_run_as_typed() {
    let lab = Lab::new();
    let targets = ["cat", "cp '{file}' {dir}/copy && cat \"{dir}/copy\"", "cat | tr % +"];
    lab.diff(&targets, "--count 500").expect(1, "");
    let (_, report) = first(&lab);
    assert!(!report.contains("{file}") && !report.contains("{dir}"), "{report}");
    let printed = Vec::from_iter(follow(&report, "program.txt").into_iter().map(|it| it.stdout));
    assert_eq!(printed, ["0 % 0\n", "0 % 0\n", "0 + 0\n"]);
}

#[test]
fn the_test_program_is_kept_only_if_it_still_shows_the_fault() {
    for (test, target, is_kept) in [
        (TEST, "tr / - | sh", true),
        // The fault needs the `echo` of the batch.
        (TEST, "sed '/^echo/s,/,-,' | sh", false),
        // To fail is not enough, as the test may not compile.
        ("program.test = 'syntax error ( {expr}'", "tr / - | sh", false),
        (TEST, "grep -q / {file} && kill -SEGV $$; sh {file}", true),
    ] {
        let lab = Lab::with(&format!("{test}\n{VALUED_GRAMMAR}"));
        lab.diff(&["sh {file}", target], "--count 100").expect(1, "");
        let (folder, report) = first(&lab);
        assert_eq!(folder.join("test/program.txt").exists(), is_kept, "{target}");
        assert_eq!(report.contains("echo wrong; exit 1"), is_kept, "{report}");
        if is_kept && report.starts_with("# Wrong") {
            let statuses =
                Vec::from_iter(follow(&report, "program.txt").iter().map(|it| it.status));
            assert_eq!(statuses, [0, 1]);
        }
    }
}

#[test]
fn programs_on_the_path_are_asked_for_their_versions() {
    let lab = Lab::new();
    for (name, answer) in [
        ("good", "read -r line && exit 1; echo 'Good ```'; echo 'good 1.2 <b>'; echo 'and 3'"),
        ("stuck", "sleep 600"),
        ("local", "touch asked"),
    ] {
        let script = format!("#!/bin/sh\n[ \"$1\" = --version ] || exec cat\n{answer}");
        fs::write(lab.path(name), script).unwrap();
        fs::set_permissions(lab.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", lab.path("").display(), std::env::var("PATH").unwrap());
    let targets =
        ["X='; local' true; timeout 99 good | stuck", "./local", &faulty("*%*) echo wrong")];
    let mut command =
        lab.diff_command(&targets, "--count 500 --version-command= --version-command=");
    command.env("PATH", path).args(["--version-command", "echo 'mine ```' 7"]);
    Outcome::from(command.output().unwrap()).expect(1, "");

    let (_, report) = first(&lab);
    for part in [
        &format!("The machine is `{}-", std::env::consts::ARCH),
        "```text\ngood 1.2 <b>\n```",
        "The version of `./local < program.txt` is not known.",
        "````text\nmine ``` 7\n````",
    ] {
        assert!(report.contains(part), "{part}\n{report}");
    }
    assert!(!lab.path("asked").exists());
    lab.diff(&[GOOD], "--version-command a --version-command b").expect(2, "no target left");
}

#[test]
fn runners_are_there_in_a_hunt_in_its_finding_and_in_a_recheck() {
    let lab = Lab::new();
    let target = "grep -q initdb \"{runners}/with_postgres.sh\" && tr % +";
    lab.diff(&[GOOD, target], "--count 500").expect(1, "");
    let (folder, report) = first(&lab);
    assert!(report.contains("grep -q initdb \"runners/with_postgres.sh\""), "{report}");
    assert!(!folder.join("target-2").exists());
    let replayed = Outcome::from(lab.command("sh").arg(folder.join("replay.sh")).output().unwrap());
    assert!(replayed.expect(1, "").stdout.contains("0 + 0"));
    let run = |arguments: &[&str]| Outcome::from(lab.exprsmith().args(arguments).output().unwrap());
    assert!(run(&["recheck", "findings"]).expect(1, "").stdout.starts_with("shows"));

    let shipped = entries(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/targets").as_ref());
    for path in shipped.iter().filter(|it| it.is_file()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert_eq!(run(&["runners", name]).stdout, fs::read_to_string(path).unwrap());
    }
}

#[test]
fn init_overwrites_nothing_and_its_next_commands_run() {
    let lab = Lab::new();
    let init = |name| Outcome::from(lab.exprsmith().args(["init", name]).output().unwrap());
    init("grammar.toml").expect(2, "it exists");
    assert_eq!(fs::read_to_string(lab.path("grammar.toml")).unwrap(), crate::lab::GRAMMAR);

    let told = init("it's mine.toml").expect(0, "").stderr;
    let commands = Vec::from_iter(told.lines().filter_map(|it| it.strip_prefix("  exprsmith ")));
    assert_eq!(commands.len(), 2);
    for command in commands {
        let script =
            format!("\"$0\" {} --seed 1", command.replace("--time 5", "--count 3000 --timeout 5m"));
        let mut shell = lab.command("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_exprsmith")]);
        assert!(!Outcome::from(shell.output().unwrap()).expect(0, "").stderr.contains("warning"));
    }
}
