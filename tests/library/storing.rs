use exprsmith::{Expr, Grammar, StoredExpr};

use crate::samples;

const STORED: &str =
    r#"{"version":1,"nodes":[{"op":"+"},{"op":"n","value":"-7"},{"op":"v","value":"b"}]}"#;

fn open(json: &str, entries: &str) -> Result<Expr, String> {
    let grammar = Grammar::parse(&format!("[operators]\n'+' = 2\n{entries}")).unwrap();
    let stored: StoredExpr = serde_json::from_str(json).map_err(|error| error.to_string())?;
    stored.to_expr(&grammar).map_err(|error| error.to_string())
}

#[test]
fn every_bundled_grammar_comes_back_from_json() {
    for expr in samples() {
        let stored: StoredExpr =
            serde_json::from_str(&serde_json::to_string(&expr).unwrap()).unwrap();
        assert_eq!(stored.to_expr(expr.grammar()).unwrap(), expr);
    }
}

#[test]
fn version_1_opens_after_the_grammar_has_grown() {
    for entries in [
        "n.range = [-9, 9]\nv.values = ['b']",
        "'*' = 2\nn.range = [-99, 0]\nv = { values = ['a', 'b'], weight = 0 }",
    ] {
        let expr = open(STORED, entries).unwrap();
        assert_eq!(expr.to_string(), "(-7) + b");
        assert_eq!(serde_json::to_string(&expr).unwrap(), STORED);
    }
}

#[test]
fn damage_and_later_versions_are_refused() {
    for (old, new, words) in [
        (":1,", ":2,", "version 2"),
        (r#""version":1,"#, "", "missing field `version`"),
        ("-7", "-70", "from -9 to 9"),
        (r#"{"op":"+"},"#, "", "complete already"),
        (r#",{"op":"v","value":"b"}"#, "", "not complete"),
    ] {
        let error =
            open(&STORED.replace(old, new), "n.range = [-9, 9]\nv.values = ['b']").unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}
