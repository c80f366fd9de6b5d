//! The examples in the README and the docs.

use std::path::{Path, PathBuf};
use std::process::Command;

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let at_root = ["README.md", "CHANGELOG.md"].map(|name| root.join(name));
    let paths = docs.filter(|path| path.extension().unwrap() == "md").chain(at_root);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// The stdout of a script that has the binary on its path.
fn shell(script: &str, folder: &Path) -> String {
    let binary = Path::new(env!("CARGO_BIN_EXE_exprsmith")).parent().unwrap();
    let path = format!("{}:{}", binary.display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-ec", script])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn console_examples_print_what_is_shown() {
    let mut commands = 0;
    for (path, page) in pages() {
        let folder = tempfile::tempdir().unwrap();
        // A page's first grammar is the `my.toml` of its examples.
        std::fs::write(folder.path().join("my.toml"), blocks(&page, "toml").first().unwrap_or(&""))
            .unwrap();
        for block in blocks(&page, "console") {
            for example in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                let printed = shell(command, folder.path());
                assert_eq!(printed.trim_end(), shown.trim_end(), "{}: {command}", path.display());
                commands += 1;
            }
        }
    }
    assert!(commands >= 8);
}

#[test]
fn example_grammars_load_and_generate() {
    let pages = pages();
    let tomls = pages.iter().flat_map(|(_, page)| blocks(page, "toml"));
    let grammars: Vec<&str> = tomls.filter(|toml| toml.contains("[operators]")).collect();
    assert!(grammars.len() >= 6);
    for grammar in grammars {
        let run = crate::run::piped(grammar, "gen - --seed 1 --format program");
        assert_eq!(run.stderr, "", "{grammar}");
        assert!(run.ok().lines().count() >= 10);
    }
}

#[test]
fn links_lead_to_files_and_headings() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (path, page) in pages() {
        let prose: String =
            page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2)).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = || {
                let text = std::fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            let is_sound = target.exists() && (heading.is_empty() || has_heading());
            assert!(is_sound || link.starts_with("https:"), "{}: {link}", path.display());
        }
    }
}

#[test]
#[ignore = "needs the compilers and interpreters that the examples name"]
fn one_line_commands_run() {
    let pages = pages();
    let scripts = pages.iter().flat_map(|(_, page)| blocks(page, "sh"));
    let joined = String::from_iter(scripts).replace("\\\n", " ");
    let lines = joined.lines();
    // The others need a file or a variable that the reader has made.
    let stands_alone =
        |line: &&str| !["$", "|", "crash-", "--near findings"].iter().any(|it| line.contains(it));
    let commands: Vec<&str> =
        lines.filter(|line| line.starts_with("exprsmith ")).filter(stands_alone).collect();
    assert!(commands.len() >= 10);
    for command in commands {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("my.toml"), "operators = { '+' = 2, x = 0 }").unwrap();
        // Whether a package still has a bug, which gives status 1, must not matter.
        let briefly = match command.starts_with("exprsmith diff") {
            // One of its programs has nine queries.
            true if command.contains("sql-query") => "--count 2 || [ $? = 1 ]",
            true => "--count 20 || [ $? = 1 ]",
            false => "",
        };
        shell(&format!("{command} {briefly}"), folder.path());
    }
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_recipe_for_shards_gives_one_run() {
    let (_, page) = pages().into_iter().find(|(path, _)| path.ends_with("cli.md")).unwrap();
    let recipe =
        blocks(&page, "sh").into_iter().find(|block| block.starts_with("parallel")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(shell(&format!("{recipe}wc -l < sharded.txt"), folder.path()).trim(), "4000");
}
