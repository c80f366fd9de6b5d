//! `seeds GRAMMAR FOLDER COUNT` writes the same expressions as a corpus for each kind of input,
//! and the grammar's dictionary.

use std::collections::BTreeSet;
use std::error::Error;
use std::fs;
use std::path::Path;

use arbitrary::{Arbitrary, Unstructured};
use exprsmith::fuzz::{self, Encoder};
use exprsmith::{Generator, Grammar, Options};
use exprsmith_fuzz::derived::{Operators, Tree};
// It is built with the targets, to share their dependencies, whose counters need this runtime.
use libfuzzer_sys as _;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [grammar, folder, count] = &arguments[..] else {
        return Err("usage: seeds GRAMMAR FOLDER COUNT".into());
    };
    let (grammar, folder) = (Grammar::load(grammar)?, Path::new(folder));
    let (encoder, operators) = (Encoder::new(&grammar), Operators::of(grammar.text()));
    let kinds = ["text", "tree", "derived"];
    kinds.iter().try_for_each(|kind| fs::create_dir_all(folder.join(kind)))?;
    fs::write(folder.join("dictionary"), fuzz::dictionary(&grammar, grammar.notation()))?;

    let (generator, mut seen) =
        (Generator::new(&grammar, &Options::new().seed(1))?, BTreeSet::new());
    let unique = generator.iter().flatten().filter(|expr| seen.insert(expr.to_string()));
    for (number, expr) in unique.take(count.parse()?).enumerate() {
        let (text, derived) = (expr.to_string(), operators.encode(&expr));
        let printed = operators.render(&Tree::arbitrary_take_rest(Unstructured::new(&derived))?);
        let bare = |text: &str| text.replace(['(', ')', ' '], "");
        assert_eq!(bare(&printed), bare(&text), "the derived tree is another expression");
        for (kind, bytes) in kinds.iter().zip([text.into_bytes(), encoder.encode(&expr), derived]) {
            fs::write(folder.join(kind).join(format!("seed-{number}")), bytes)?;
        }
    }
    Ok(())
}
