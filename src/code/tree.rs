//! The tree of groups that a bitmaps body sends its symbols through. `docs/format.md` defines it.
//!
//! It needs no list of nodes. A depth has at most one group of each size, and sizes are powers of two, so the bits of
//! the number of symbols at a depth are its groups. They come first there, and forks after them.

use super::{ByLength, Lengths};

/// The longest codeword, in bits.
pub(crate) const MAX_TREE_LENGTH: usize = 15;

pub(crate) type TreeLengths = Lengths<MAX_TREE_LENGTH>;

pub(crate) struct Tree {
    per_length: ByLength<u16>,
    per_depth: ByLength<u16>,
    /// The symbols by length and then by value, and zeros, so that a whole table can begin at any of them.
    sorted: [[u8; 256]; 2],
    starts: ByLength<u16>,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    depth: usize,
    /// Its place among the nodes of that depth, from the left.
    place: usize,
}

impl Node {
    pub(crate) const ROOT: Self = Self { depth: 0, place: 0 };
}

pub(crate) enum Shape {
    /// The zero child and the one child.
    Fork(Node, Node),
    Group(Group),
}

#[derive(Clone, Copy)]
pub(crate) struct Group {
    depth: usize,
    /// It has 2 to this power symbols.
    pub(crate) bits: usize,
}

impl Tree {
    /// `lengths` are complete.
    #[inline(always)]
    pub(crate) fn new(lengths: &TreeLengths) -> Self {
        let per_length = lengths.per_length.map(|count| count as u16);
        let mut tree = Self { per_length, per_depth: [0; 16], sorted: [[0; 256]; 2], starts: [0; 16] };
        tree.starts = lengths.sort_into(&mut tree.sorted[0]);
        for bits in 0..=8 {
            for (at_depth, of_length) in tree.per_depth.iter_mut().zip(&per_length[bits..]) {
                *at_depth |= of_length & 1 << bits;
            }
        }
        tree
    }

    #[inline]
    pub(crate) fn shape(&self, Node { depth, place }: Node) -> Shape {
        let mut groups = self.per_depth[depth];
        if let Some(fork) = place.checked_sub(groups.count_ones() as usize) {
            let child = |side| Node { depth: depth + 1, place: 2 * fork + side };
            return Shape::Fork(child(0), child(1));
        }
        (0..place).for_each(|_| groups &= groups - 1);
        Shape::Group(Group { depth, bits: groups.trailing_zeros() as usize })
    }

    /// The symbol that `node` stands for, if it is a group of one. Only a zero child can be.
    #[inline]
    pub(crate) fn lone_symbol(&self, Node { depth, place }: Node) -> Option<u8> {
        (place == 0 && self.per_depth[depth] % 2 == 1).then(|| self.symbols(Group { depth, bits: 0 })[0])
    }

    /// A table that begins with the group's symbols.
    #[inline]
    pub(crate) fn symbols(&self, Group { depth, bits }: Group) -> &[u8; 256] {
        let in_larger_groups = self.per_length[depth + bits] >> (bits + 1) << (bits + 1);
        let start = usize::from(self.starts[depth + bits] + in_larger_groups);
        self.sorted.as_flattened()[start..].first_chunk().expect("there are at most 256 symbols")
    }

    /// Each symbol's rank: its place in the tree, from the left. Symbols that it lacks get zero.
    pub(crate) fn ranks(&self) -> [u8; 256] {
        let mut ranks = [0; 256];
        let mut rank = 0u8;
        for (depth, mut groups) in self.per_depth.into_iter().enumerate() {
            while groups != 0 {
                let bits = groups.trailing_zeros() as usize;
                for &symbol in &self.symbols(Group { depth, bits })[..1 << bits] {
                    ranks[usize::from(symbol)] = rank;
                    rank = rank.wrapping_add(1);
                }
                groups &= groups - 1;
            }
        }
        ranks
    }

    /// The leftmost symbol under `node`.
    #[inline]
    pub(crate) fn first_symbol(&self, mut node: Node) -> u8 {
        loop {
            match self.shape(node) {
                Shape::Fork(zero, _) => node = zero,
                Shape::Group(group) => return self.symbols(group)[0],
            }
        }
    }
}
