//! Every outcome of each mutation, on trees small enough to list them.

use std::collections::BTreeSet;

use super::fresh::Fresh;
use crate::fuzz::{Decoder, Limits};
use crate::mutation::{Editor, Mutation, REGROWTH};
use crate::random::{Purpose, Stream};
use crate::{AllTrees, Grammar, Options};

const SUMS: &str = "[operators]\nf = 2\ng = 1\nx = 0\ny = 0";

/// Every text that `mutation` makes of the tree whose text is `before`.
fn outcomes(grammar: &str, before: &str, mutation: Mutation) -> Vec<String> {
    let grammar = Grammar::parse(grammar).unwrap();
    let trees = |seed| AllTrees::new(&grammar, &Options::new().sizes(1..=4).seed(seed)).unwrap();
    let expr = (0..1000).flat_map(trees).find(|tree| tree.to_string() == before).unwrap();
    let decoder = Decoder::new(&grammar, &Limits::new()).unwrap();
    let (mut fresh, mut stream) = (Fresh::new(&decoder), Stream::new(1, Purpose::Mutation, None));
    let mut editor = Editor::new(&decoder.reader().space, &expr, &mut fresh, &mut stream);
    let texts = (0..2000).filter_map(|_| editor.apply(mutation)).map(|it| it.to_string());
    texts.filter(|text| text != before).collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
fn regrow_brings_in_small_trees_of_every_size() {
    let texts = outcomes(SUMS, "x", Mutation::Regrow);
    let sizes: BTreeSet<usize> =
        texts.iter().map(|text| text.matches(char::is_alphabetic).count()).collect();
    assert!(sizes.into_iter().eq(1..=1 + REGROWTH));
}

#[test]
fn prune_leaves_a_leaf() {
    assert_eq!(outcomes(SUMS, "g(g(x))", Mutation::Prune), ["g(x)", "g(y)", "x", "y"]);
}

#[test]
fn relabel_keeps_the_shape() {
    let grammar = format!("{SUMS}\nh = 2");
    assert_eq!(outcomes(&grammar, "f(x, y)", Mutation::Relabel), ["f(x, x)", "f(y, y)", "h(x, y)"]);
}

#[test]
fn rebuild_keeps_the_operands() {
    assert_eq!(outcomes(SUMS, "g(y)", Mutation::Rebuild), ["f(y, x)", "f(y, y)"]);
}

#[test]
fn hoist_lifts_any_descendant() {
    assert_eq!(outcomes(SUMS, "f(x, g(y))", Mutation::Hoist), ["f(x, y)", "g(y)", "x", "y"]);
}

#[test]
fn wrap_puts_the_subtree_in_any_place() {
    assert_eq!(outcomes(SUMS, "x", Mutation::Wrap), ["f(x, x)", "f(x, y)", "f(y, x)", "g(x)"]);
}

#[test]
fn swap_exchanges_whole_operands() {
    assert_eq!(outcomes(SUMS, "f(x, g(y))", Mutation::Swap), ["f(g(y), x)"]);
}

#[test]
fn nudge_stays_in_the_range() {
    let texts = outcomes("[operators]\nn = { range = [-2, 2] }", "2", Mutation::Nudge);
    assert_eq!(texts, ["-1", "-2", "0", "1"]);
}

#[test]
fn off_by_one_crosses_from_one_entry_to_another() {
    let grammar = "[operators]\nlow = { range = [0, 2] }\nhigh = { values = ['3', '4'] }\nx = 0";
    assert_eq!(outcomes(grammar, "2", Mutation::OffByOne), ["1", "3"]);
    assert_eq!(outcomes(grammar, "4", Mutation::OffByOne), ["3"]);
    assert!(outcomes(grammar, "x", Mutation::OffByOne).is_empty());
}

#[test]
fn convert_comes_back_to_the_sort() {
    let grammar = "start = 'int'
        [operators]
        neg = { arity = 1, result = 'int' }
        widen = { args = ['int'], result = 'long' }
        narrow = { args = ['long'], result = 'int' }
        x = { result = 'int' }";
    assert_eq!(outcomes(grammar, "x", Mutation::Convert), ["narrow(widen(x))", "neg(x)"]);
}

#[test]
fn all_copies_change_alike() {
    let texts = outcomes(SUMS, "f(x, x)", Mutation::AllCopies);
    assert!(texts.contains(&"f(g(x), g(x))".to_owned()));
    for operands in texts.iter().map(|text| &text[2..text.len() - 1]) {
        assert_eq!(operands[..operands.len() / 2 - 1], operands[operands.len() / 2 + 1..]);
    }
}

#[test]
fn repeat_copies_within_the_tree() {
    assert_eq!(outcomes(SUMS, "g(y)", Mutation::Repeat), ["g(g(y))", "y"]);
}
