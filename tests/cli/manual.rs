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

fn page(name: &str) -> String {
    pages().into_iter().find(|(path, _)| path.ends_with(name)).unwrap().1
}

/// Stands for the binary, so that commands run as typed but hunts are short and seeded. Whether a
/// package still has a bug, which gives status 1, must not matter.
const BRIEFLY: &str = r#"#!/bin/sh
case $* in
    *--seed*) ;;
    diff*) set -- "$@" --seed 1 ;;
esac
case "$1 $2" in
    # sqlglot has findings at once, and they are slow to shrink.
    'diff sql-'*) limit='timeout --preserve-status 10'; set -- "$@" --count 1 ;;
    diff*-prog) set -- "$@" --count 2 ;;
    diff*) set -- "$@" --count 20 ;;
    findings*) ;;
    *) exec "$EXPRSMITH_BINARY" "$@" ;;
esac
$limit "$EXPRSMITH_BINARY" "$@" || [ $? = 1 ]
"#;

/// The stdout of a script that has `exprsmith` on its path. `EXPRSMITH_BINARY` may name an
/// installed one.
fn shell(script: &str, folder: &Path) -> String {
    let binary = std::env::var("EXPRSMITH_BINARY");
    let tools = tempfile::tempdir().unwrap();
    // The shell writes it: a file that this process has open to write cannot be run by a child.
    let setup = r#"printf %s "$BRIEFLY" > "$0/exprsmith"; chmod +x "$0/exprsmith"; PATH=$0:$PATH"#;
    let output = Command::new("sh")
        .args(["-ec", &format!("{setup}\n{script}")])
        .arg(tools.path())
        .env("BRIEFLY", BRIEFLY)
        .env("EXPRSMITH_BINARY", binary.as_deref().unwrap_or(env!("CARGO_BIN_EXE_exprsmith")))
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

/// Each page is followed from the top, in an empty folder.
#[test]
#[ignore = "needs the compilers and interpreters that the examples name"]
fn recipes_run_as_typed() {
    let mut commands = 0;
    // `.ci/fuzz` and `.ci/mutator` follow the page on fuzzing.
    for (_, page) in pages().iter().filter(|(path, _)| !path.ends_with("fuzzing.md")) {
        let folder = tempfile::tempdir().unwrap();
        for block in page.split("```").skip(1).step_by(2) {
            match block.split_once('\n').unwrap() {
                ("toml", grammar) => {
                    std::fs::write(folder.path().join("my.toml"), grammar).unwrap()
                }
                ("sh", needs_a_clone) if needs_a_clone.contains("cargo ") => {}
                ("sh", needs_a_clone) if needs_a_clone.starts_with("pip ") => {}
                ("sh", script) => {
                    shell(script, folder.path());
                    commands += script.matches("exprsmith ").count();
                }
                _ => {}
            }
        }
    }
    assert!(commands >= 45, "{commands}");
}

#[test]
#[ignore = "needs Java"]
fn the_tutorial_has_the_values_of_java() {
    let folder = tempfile::tempdir().unwrap();
    let tutorial = page("tutorial.md");
    let grammar = blocks(&tutorial, "toml")[0];
    let hunt = |grammar: &str| {
        std::fs::write(folder.path().join("my.toml"), grammar).unwrap();
        let hunt = "diff my.toml -t 'java {file}' --seed 1 --count 300 --time 20 >&2 || echo $?";
        shell(&format!("\"$EXPRSMITH_BINARY\" {hunt}"), folder.path())
    };
    assert_eq!(hunt(grammar), "");
    assert_eq!(hunt(&grammar.replace("masked_shr", "total_shr")), "1\n");
}

#[test]
#[ignore = "needs actionlint and gcc"]
fn the_workflow_is_valid_and_its_hunt_runs() {
    let folder = tempfile::tempdir().unwrap();
    let hunts = page("hunts.md");
    let workflow = blocks(&hunts, "yaml")[0];
    std::fs::write(folder.path().join("hunt.yml"), workflow).unwrap();
    let hunt = workflow.split(">-\n").nth(1).unwrap().split("- uses").next().unwrap();
    let setup = "mkdir fuzz; touch fuzz/ignore; GITHUB_RUN_NUMBER=7 SHARD=1";
    let script = format!("actionlint hunt.yml; {setup}; {}", hunt.replace('\n', " "));
    shell(&script, folder.path());
    assert!(folder.path().join("findings/.runs/7-1000000000000-1/record.json").exists());
}
