//! The folder of findings.

use std::fs;

use exprsmith::diff::Kind;

use crate::lab::{GOOD, Lab, Outcome, entries, faulty};

#[test]
fn a_second_run_adds_and_overwrites_nothing() {
    let (lab, target) = (Lab::new(), faulty("*%*|*rare*) echo wrong"));
    lab.diff(&[GOOD, &target], "--count 500 --weight rare=0").expect(1, "");
    let json = entries(&lab.path("findings"))[0].join("finding.json");
    let annotated = fs::read_to_string(&json).unwrap().replacen('{', "{ \"note\": \"mine\",", 1);
    fs::write(&json, &annotated).unwrap();

    lab.diff(&[GOOD, &target], "--count 500 --seed 2").expect(1, "found again: output  0 % 0");
    lab.assert_found(&[(Kind::Output, "0 % 0"), (Kind::Output, "rare")]);
    assert_eq!(fs::read_to_string(&json).unwrap(), annotated);
}

#[test]
fn shards_that_share_a_folder_find_what_one_run_does() {
    let (whole, sharded, target) = (Lab::new(), Lab::new(), faulty("*%*|*rare*) echo wrong"));
    whole.diff(&[GOOD, &target], "--count 1200").expect(1, "");
    let shards = [0, 400, 800].map(|start| {
        let flags = format!("--start {start} --count 400");
        sharded.diff_command(&[GOOD, &target], &flags).spawn().unwrap()
    });
    for shard in shards {
        Outcome::from(shard.wait_with_output().unwrap()).expect(1, "400 compared");
    }
    let names = |lab: &Lab| -> Vec<_> {
        entries(&lab.path("findings")).iter().map(|it| it.file_name().unwrap().to_owned()).collect()
    };
    assert_eq!((names(&whole).len(), names(&whole)), (2, names(&sharded)));
}

#[test]
fn a_finding_replays_after_it_is_moved() {
    let lab = Lab::new();
    let target = faulty("*%*) echo 'it'\\''s wrong'; exit 4");
    lab.diff(&[GOOD, &target], "--count 500").expect(1, "replay.sh");
    fs::rename(&entries(&lab.path("findings"))[0], lab.path("a b")).unwrap();
    assert_eq!(fs::read_to_string(lab.path("a b/program.txt")).unwrap(), "0 % 0\n");

    let replay = Outcome::from(lab.command("sh").arg("a b/replay.sh").output().unwrap());
    assert_eq!(replay.stdout, format!("$ {GOOD}\n0 % 0\n$ {target}\nit's wrong\nexit status 4\n"));
    assert!(replay.status == 1 && entries(&lab.scratch()).is_empty());
}

#[test]
fn a_replay_succeeds_once_the_fault_is_gone() {
    for fault in ["echo wrong", ":", "kill -SEGV $$", "yes"] {
        let lab = Lab::new();
        fs::write(lab.path("target.sh"), faulty(&format!("*%*) {fault}"))).unwrap();
        let target = "[ \"$TMPDIR\" = {dir} ] && sh target.sh";
        lab.diff(&[GOOD, target], "--count 500").expect(1, "");
        let script = entries(&lab.path("findings"))[0].join("replay.sh");
        let replay = || lab.command("sh").arg(&script).output().unwrap().status.code();
        assert_eq!(replay(), Some(1), "{fault}");
        fs::write(lab.path("target.sh"), "cat").unwrap();
        assert_eq!(replay(), Some(0), "{fault}");
    }
}

#[test]
fn a_finding_has_a_report_and_the_text_files_that_were_left() {
    let lab = Lab::new();
    let target = format!(
        "mkdir {{dir}}/out; tr -d ' ' < {{file}} > {{dir}}/out/min.txt; printf '\\0' > {{dir}}/binary; \
         yes | head -c 1100000 > {{dir}}/huge; ln -s \"$PWD/grammar.toml\" {{dir}}/link; \
         cat {{file}} | {}",
        faulty("*%*) echo '```'")
    );
    lab.diff(&[GOOD, &target], "--count 500 --name good --name minifier").expect(1, "");
    let folder = &entries(&lab.path("findings"))[0];
    assert_eq!(entries(&folder.join("target-2")), [folder.join("target-2/out")]);
    assert_eq!(fs::read_to_string(folder.join("target-2/out/min.txt")).unwrap(), "0%0\n");

    let report = fs::read_to_string(folder.join("report.md")).unwrap();
    assert!(report.starts_with("# Different results for `0 % 0`\n"), "{report}");
    for part in
        ["\n_ % _\n", "```txt\n0 % 0\n```", "`minifier`:\n\n````text\n$ mkdir", "\n```\n````\n"]
    {
        assert!(report.contains(part), "{report}");
    }
}

#[test]
fn a_folder_that_cannot_be_written_is_one_line() {
    let lab = Lab::new();
    let spoiling = faulty("*%*) rm -r findings && touch findings; echo wrong");
    let no_scratch = lab.diff_command(&[GOOD], "").env("TMPDIR", "missing").output().unwrap();
    for (outcome, folder) in [
        (lab.diff(&[GOOD], "--findings grammar.toml/findings"), "grammar.toml/findings"),
        (lab.diff(&[GOOD, &spoiling], "--time 600"), "findings"),
        (no_scratch.into(), "missing"),
    ] {
        let outcome = outcome.expect(2, &format!("cannot write in {folder}: "));
        assert_eq!(outcome.stderr.lines().count(), 1);
    }
}

#[test]
fn a_write_that_fails_midway_leaves_no_part_of_a_finding() {
    let lab = Lab::new();
    let diff =
        lab.diff_command(&[GOOD, &faulty("*%*) echo wrong")], "--size 3 --batch 9 --count 5000");
    // As on a full disk: the programs fit in one block, and the files of a finding do not.
    let mut limited = lab.command("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh"]);
    let output = limited.arg(diff.get_program()).args(diff.get_args()).output().unwrap();
    assert_eq!(
        Outcome::from(output).expect(2, "cannot write in findings").stderr.lines().count(),
        1
    );
    assert!(entries(&lab.path("findings")).is_empty() && entries(&lab.scratch()).is_empty());
}
