//! The table of modules in `docs/architecture.md`, against the source.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

fn files(path: PathBuf) -> Vec<PathBuf> {
    match std::fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

#[test]
fn each_module_uses_only_those_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| module |"));
    let first_cells = table.map_while(|line| line.strip_prefix("| ")?.split(" | ").next());
    let names = first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let ranks: BTreeMap<&str, usize> =
        names.map(|it| it.split('/').next().unwrap()).zip(0..).collect();

    let mut imports = 0;
    for path in files(root.join("src")) {
        let own = path.strip_prefix(root.join("src")).unwrap().iter().next().unwrap();
        let own = own.to_str().unwrap().trim_end_matches(".rs");
        if own == "lib" || path.ends_with("tests.rs") {
            continue;
        }
        let rank = ranks.get(own).unwrap_or_else(|| panic!("the page lacks `{own}`"));
        let text = std::fs::read_to_string(&path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let paths = code
            .filter(|it| !it.trim().starts_with("//"))
            .flat_map(|it| it.split("crate::").skip(1));
        for used in paths.filter_map(|it| it.split(|c: char| !c.is_alphanumeric()).next()) {
            imports += 1;
            assert!(
                ranks.get(used).is_none_or(|it| it <= rank),
                "{} uses `{used}`",
                path.display()
            );
        }
    }
    assert!(imports > 300);
}
