use std::fs;
use std::path::Path;

use crate::run::{command, finish, inside, run};

/// The names and contents of the files in `folder`, by name.
fn files(folder: &Path) -> Vec<(String, String)> {
    let read = |entry: std::io::Result<fs::DirEntry>| {
        let entry = entry.unwrap();
        (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
    };
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(read).collect();
    files.sort();
    files
}

#[test]
fn out_writes_a_file_an_expression_and_replaces_nothing_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let (here, out) = (folder.path(), folder.path().join("a/b"));
    assert_eq!(inside(here, "gen --seed 3 -n 12 -o a/b").ok(), "");
    let first = files(&out);
    assert_eq!((first.len(), &*first[11].0), (12, "3-00000011.txt"));
    assert_eq!(
        first.iter().map(|file| &*file.1).collect::<String>(),
        run("gen --seed 3 -n 12").ok()
    );

    inside(here, "gen --seed 3 -n 12 -o a/b").ok();
    inside(here, "gen --seed 3 -n 12 -s 99 -o a/b").refused("--force");
    assert_eq!(files(&out), first);
    inside(here, "gen --seed 3 -n 12 -s 99 -o a/b --force").ok();
    assert!(files(&out).len() == 12 && files(&out) != first);
}

#[test]
fn out_writes_a_whole_program_for_each_batch() {
    let folder = tempfile::tempdir().unwrap();
    inside(folder.path(), "gen c --seed 3 -n 7 --format program --batch 5 -o .").ok();
    let program = |shard: &str| run(&format!("gen c --seed 3 --format program {shard}")).ok();
    let expected = [("3-00000000.c", "-n 5"), ("3-00000005.c", "--start 5 -n 2")];
    assert_eq!(
        files(folder.path()),
        expected.map(|(name, shard)| (name.to_owned(), program(shard)))
    );
}

#[test]
fn a_path_may_have_spaces_and_a_file_wins_over_a_bundled_name() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["my grammar ×.toml", "boolean"] {
        fs::write(folder.path().join(name), "operators.mine = 0").unwrap();
        assert_eq!(finish(command("gen -n 1").arg(name).current_dir(&folder), "").ok(), "mine\n");
    }
}

#[test]
fn a_folder_that_cannot_be_made_is_one_line() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("file"), "").unwrap();
    assert_eq!(
        inside(folder.path(), "gen -o file/out").refused("cannot create").stderr.lines().count(),
        1
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_one_line() {
    for arguments in [
        "gen --seed 1",
        "gen --seed 1 -n 1e9",
        "count -s 5",
        "grammars",
        "check",
        "completions bash",
    ] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let run = finish(command(arguments).stdout(full), "").refused("No space left");
        assert_eq!(run.stderr.lines().count(), 1);
    }
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_half_way_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut capped = std::process::Command::new("sh");
    capped.args([
        "-c",
        "trap '' XFSZ; ulimit -f 1 && exec \"$@\"",
        "sh",
        env!("CARGO_BIN_EXE_exprsmith"),
    ]);
    let output =
        capped.args(["gen", "-s", "9999", "-o", "."]).current_dir(&folder).output().unwrap();
    assert_eq!((output.status.code(), files(folder.path())), (Some(2), vec![]));
}

#[test]
#[cfg(unix)]
fn an_interrupt_leaves_only_whole_files() {
    use std::os::unix::process::ExitStatusExt;

    // Nearly all of the run is spent writing, so the signal comes in the middle of a file.
    let grammar = format!("operators.x = {{ arity = 0, symbol = '{}' }}", "x".repeat(999));
    for _ in 0..5 {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("out");
        fs::write(folder.path().join("g.toml"), &grammar).unwrap();
        let mut child = command("gen g.toml -n 1e5 -o out").current_dir(&folder).spawn().unwrap();
        while fs::read_dir(&out).map_or(0, Iterator::count) < 3 {
            assert_eq!(child.try_wait().unwrap(), None);
        }
        let kill = format!("kill -TERM {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(15));
        assert!(
            files(&out).iter().all(|(name, text)| name.ends_with(".txt") && text.len() == 1000)
        );
    }
}
