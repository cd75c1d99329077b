//! Huffman's algorithm, with two queues in place of a heap: merged nodes come out in order of weight by themselves.

use super::ranking::Weight;
use super::{ByLength, MAX_LENGTH};

/// How many leaves the Huffman tree of `weights` (two or more, heaviest first) has at each depth, or `None` if it
/// is deeper than [`MAX_LENGTH`].
pub(super) fn per_length<W: Weight>(weights: &[W]) -> Option<ByLength<u16>> {
    let root = weights.len() - 2;
    let mut leaves = weights;
    let mut nodes = [W::MAX; 256];
    let mut parents = [0; 256];
    let mut lightest_node = 0;
    for node in 0..=root {
        let mut take_lightest = || {
            match leaves.split_last() {
                // On a tie the leaf goes first, which keeps the tree shallow.
                Some((&leaf, rest)) if leaf <= nodes[lightest_node] => {
                    leaves = rest;
                    leaf
                }
                _ => {
                    parents[lightest_node] = node as u8;
                    lightest_node += 1;
                    nodes[lightest_node - 1]
                }
            }
        };
        nodes[node] = take_lightest() + take_lightest();
    }

    // Each inner node turns one leaf at its own depth into two below it.
    let mut depths = [0u8; 256];
    let mut per_length = [0; 16];
    per_length[1] = 2;
    for node in (0..root).rev() {
        depths[node] = depths[usize::from(parents[node])] + 1;
        let depth: usize = depths[node].into();
        if depth == MAX_LENGTH {
            return None;
        }
        per_length[depth] -= 1;
        per_length[depth + 1] += 2;
    }
    Some(per_length)
}
