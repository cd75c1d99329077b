//! Huffman's algorithm, one join at a time, with no limit on the length of codewords.

use super::analysis::Symbol;
use std::cmp::Reverse;

/// A tree in the queue.
#[derive(Clone, Copy)]
pub struct Tree {
    pub root: Root,
    pub weight: u64,
}

#[derive(Clone, Copy)]
pub enum Root {
    Leaf {
        byte: u8,
    },
    /// Made by this step, counting from 1.
    Joined {
        step: usize,
    },
}

pub struct Step {
    /// The two lightest trees, which become the branches 0 and 1.
    pub branches: [Tree; 2],
    pub joined: Tree,
    /// What the codewords cost so far. A join adds one bit to every symbol under it, which is its weight.
    pub bits: u64,
    /// The trees after the join, lightest first.
    pub queue: Vec<Tree>,
}

pub struct Joins {
    /// The queue at the start.
    pub leaves: Vec<Tree>,
    pub steps: Vec<Step>,
}

impl Joins {
    /// Ties go as in [`huffio::Code`], so the lengths are the same wherever its limit allows.
    pub fn of(symbols: &[Symbol]) -> Self {
        let mut symbols: Vec<_> = symbols.iter().collect();
        symbols.sort_by_key(|symbol| (symbol.count, Reverse(symbol.byte)));
        let leaves: Vec<_> = symbols
            .iter()
            .map(|symbol| Tree { root: Root::Leaf { byte: symbol.byte }, weight: symbol.count })
            .collect();

        let mut steps = Vec::new();
        let mut queue = leaves.clone();
        let mut bits = 0;
        while let [zero, one, ..] = queue[..] {
            let joined = Tree { root: Root::Joined { step: steps.len() + 1 }, weight: zero.weight + one.weight };
            bits += joined.weight;
            queue.drain(..2);
            // Behind its equals, which keeps the tree shallow.
            queue.insert(queue.partition_point(|tree| tree.weight <= joined.weight), joined);
            steps.push(Step { branches: [zero, one], joined, bits, queue: queue.clone() });
        }
        Self { leaves, steps }
    }
}
