//! The usual one among many values, so that a few odd rows do not decide how a table is read.

use std::collections::BTreeMap;

/// The item that occurs most often. Of several such items, it is the greatest.
pub fn commonest<T: Ord>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::<T, usize>::new();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    let (item, _) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    Some(item)
}

/// The middle count, or the greater of the middle two.
pub fn median_count(mut counts: Vec<usize>) -> Option<usize> {
    counts.sort_unstable();
    counts.get(counts.len() / 2).copied()
}
