//! A tree of forks and groups, stored node by node for each piece.

use super::Checked;
use super::conventions::Reader;
use super::table::{Code, table};

const MAX_CODE_LENGTH: usize = 15;
const PIECE_LEN: usize = 65_536;

struct Group<'a> {
    values: &'a [u8],
    index_bits: usize,
    depth: usize,
    /// A codeword of `depth` bits.
    path: usize,
}

pub fn body(body: &mut Reader, out: &mut [u8]) -> Checked<()> {
    let code = table(body, MAX_CODE_LENGTH)?;
    body.padding()?;
    let tree = tree(groups(&code));
    for piece in out.chunks_mut(PIECE_LEN) {
        piece.copy_from_slice(&node(body, &tree, 0, piece.len())?);
    }
    Ok(())
}

fn groups(code: &Code) -> Vec<Group<'_>> {
    let mut groups = Vec::new();
    for (length, values) in code.iter().enumerate() {
        let mut list = values.as_slice();
        while let Some(index_bits) = list.len().checked_ilog2() {
            let index_bits = index_bits as usize;
            let (values, rest) = list.split_at(1 << index_bits);
            groups.push(Group { values, index_bits, depth: length - index_bits, path: 0 });
            list = rest;
        }
    }
    groups
}

/// Orders the groups and gives them their paths, which then rise from first to last.
fn tree(mut groups: Vec<Group>) -> Vec<Group> {
    groups.sort_by_key(|group| (group.depth, group.index_bits));
    for place in 1..groups.len() {
        let before = &groups[place - 1];
        groups[place].path = (before.path + 1) << (groups[place].depth - before.depth);
    }
    groups
}

/// Reads the node at `depth` that has `groups` under it, and all below. Returns the `count` symbols that reach it.
fn node(body: &mut Reader, groups: &[Group], depth: usize, count: usize) -> Checked<Vec<u8>> {
    // The code is complete, so every fork has groups on both sides.
    if let [group] = groups {
        let indices = body.low_first_fields(count, group.index_bits)?;
        return Ok(indices.into_iter().map(|index| group.values[usize::from(index)]).collect());
    }
    let bitmap = body.low_first_fields(count, 1)?;
    let ones = bitmap.iter().filter(|&&bit| bit == 1).count();
    let split = groups.partition_point(|group| (group.path >> (group.depth - 1 - depth)) & 1 == 0);
    let zero_child = node(body, &groups[..split], depth + 1, count - ones)?;
    let one_child = node(body, &groups[split..], depth + 1, ones)?;
    let mut children = [zero_child.into_iter(), one_child.into_iter()];
    Ok(bitmap.into_iter().filter_map(|bit| children[usize::from(bit)].next()).collect())
}
