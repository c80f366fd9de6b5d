//! The fewest expressions of a program that still show a fault: delta debugging, by complements.

/// Programs to try for one fault.
const FUEL: usize = 400;

/// Removes ever shorter runs of `items` while `fails` holds of the rest, which is never empty.
pub(super) fn minimise<T: Clone, E>(
    mut items: Vec<T>,
    mut fails: impl FnMut(&[T]) -> Result<bool, E>,
) -> Result<Vec<T>, E> {
    let (mut width, mut start) = (items.len().div_ceil(2), 0);
    for _ in 0..FUEL {
        if start >= items.len() || width >= items.len() {
            if width <= 1 {
                break;
            }
            (width, start) = (width.div_ceil(2), 0);
            continue;
        }
        let rest = [&items[..start], &items[items.len().min(start + width)..]].concat();
        if fails(&rest)? {
            items = rest;
        } else {
            start += width;
        }
    }
    Ok(items)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_needed_items_stay() {
        for needed in [&[499][..], &[0, 499], &[7, 8, 250, 333]] {
            let fails = |rest: &[u32]| Ok::<_, ()>(needed.iter().all(|item| rest.contains(item)));
            assert_eq!(minimise((0..500).collect(), fails).unwrap(), needed);
        }
    }
}
