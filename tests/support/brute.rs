//! An independent account of a grammar's trees, by brute force, and a test of a sampler against it.

use std::collections::BTreeMap;

use statrs::distribution::{ChiSquared, ContinuousCDF};

/// A name, the operands' sorts and the result's as letters, and a weight.
pub type Op = (&'static str, &'static str, char, f64);

pub fn toml(ops: &[Op], start: &str) -> String {
    let sorts = |letters: &str| letters.chars().map(String::from).collect::<Vec<_>>();
    let entries = ops.iter().map(|(name, args, result, weight)| {
        format!(
            "{name} = {{ args = {:?}, result = '{result}', weight = {weight:e} }}\n",
            sorts(args)
        )
    });
    format!(
        "notation = 'polish'\nstart = {:?}\n[operators]\n{}",
        sorts(start),
        String::from_iter(entries)
    )
}

#[derive(Clone)]
pub struct Tree {
    pub polish: String,
    pub weight: f64,
    pub depth: usize,
}

/// Every list of trees of the `sorts` that has `size` nodes in all.
fn forests(ops: &[Op], sorts: &str, size: usize) -> Vec<Tree> {
    let Some(first) = sorts.get(..1) else {
        return vec![Tree { polish: String::new(), weight: 1.0, depth: 0 }; usize::from(size == 0)];
    };
    let mut all = Vec::new();
    for own in 1..=size {
        let rests = forests(ops, &sorts[1..], size - own);
        let heads = if rests.is_empty() { vec![] } else { trees(ops, first, own, usize::MAX) };
        for (head, rest) in heads.iter().flat_map(|head| rests.iter().map(move |rest| (head, rest)))
        {
            all.push(Tree {
                polish: format!(" {}{}", head.polish, rest.polish),
                weight: head.weight * rest.weight,
                depth: head.depth.max(rest.depth),
            });
        }
    }
    all
}

pub fn trees(ops: &[Op], start: &str, size: usize, max_depth: usize) -> Vec<Tree> {
    let roots = ops.iter().filter(|op| start.contains(op.2) && size > 0);
    let trees = roots.flat_map(|&(name, args, _, weight)| {
        forests(ops, args, size - 1).into_iter().map(move |operands| Tree {
            polish: format!("{name}{}", operands.polish),
            weight: weight * operands.weight,
            depth: operands.depth + 1,
        })
    });
    trees.filter(|tree| tree.depth <= max_depth).collect()
}

pub fn law(trees: Vec<Tree>) -> BTreeMap<String, f64> {
    trees.into_iter().map(|tree| (tree.polish, tree.weight)).collect()
}

/// Pearson's test. Outcomes expected fewer than five times share a cell.
pub fn p_value<K: Ord + std::fmt::Debug>(law: &BTreeMap<K, f64>, sample: &[K]) -> f64 {
    let mut seen: BTreeMap<&K, f64> = law.keys().map(|key| (key, 0.0)).collect();
    for outcome in sample {
        *seen.get_mut(outcome).unwrap_or_else(|| panic!("{outcome:?} is impossible")) += 1.0;
    }
    let scale = sample.len() as f64 / law.values().sum::<f64>();
    let cells = law.values().map(|weight| weight * scale).zip(seen.into_values());
    let (mut cells, rare): (Vec<_>, Vec<_>) = cells.partition(|cell| cell.0 >= 5.0);
    let pooled = rare.iter().fold((0.0, 0.0), |sum, cell| (sum.0 + cell.0, sum.1 + cell.1));
    if pooled.0 < 5.0 {
        cells[0] = (cells[0].0 + pooled.0, cells[0].1 + pooled.1);
    } else {
        cells.push(pooled);
    }
    let statistic = cells.iter().map(|(due, seen)| (due - seen).powi(2) / due).sum();
    ChiSquared::new(cells.len() as f64 - 1.0).unwrap().sf(statistic)
}

/// Asserts that `draw` follows `law`, and that the test is sharp enough to see a slight bias.
#[track_caller]
pub fn assert_follows<K: Ord + Clone + std::fmt::Debug>(
    law: &BTreeMap<K, f64>,
    draw: impl FnMut(u64) -> K,
) {
    let draws = (200 * law.len() as u64).clamp(40_000, 200_000);
    let mut sample: Vec<K> = (0..draws).map(draw).collect();
    let honest = p_value(law, &sample);
    assert!(honest > 1e-4, "the sampler is rejected: p = {honest:e}");

    // One draw in five becomes the lesser of two.
    for five in sample.chunks_exact_mut(5) {
        five[0] = five[0].clone().min(five[1].clone());
    }
    let biased = p_value(law, &sample);
    assert!(biased < 1e-6, "a biased sampler passes: p = {biased:e}");
}
