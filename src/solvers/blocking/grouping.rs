//! Sorting items by a label, in a sequence that no hash affects. This is not in the paper.
//!
//! The engine's sums run through such groups, so their sequence fixes the rounding of every result.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct Group<L, T> {
    pub label: L,
    /// Never empty.
    pub items: Vec<T>,
}

/// The groups follow the first appearance of their labels, and items keep their sequence.
pub fn grouped<L: Hash + Eq + Clone, T>(labelled: impl IntoIterator<Item = (L, T)>) -> Vec<Group<L, T>> {
    let mut positions = FxHashMap::default();
    let mut groups = Vec::new();
    for (label, item) in labelled {
        let position = *positions.entry(label).or_insert_with_key(|label: &L| {
            groups.push(Group { label: label.clone(), items: Vec::new() });
            groups.len() - 1
        });
        groups[position].items.push(item);
    }
    groups
}
