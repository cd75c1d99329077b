//! A bitmaps body: Huffman coding in the layout of PivCo, which is a wavelet tree in the shape of the code.
//!
//! In place of one codeword after another, each inner node (*fork*) of the code's tree stores a bitmap: for each symbol
//! that reaches it, the child that it goes to. A leaf is a *group* of 2^k byte values, and stores a k-bit index for
//! each symbol. The body is the code table and then, for each *piece* of 64 Ki symbols, the nodes in pre-order.
//!
//! ```text
//! write(node, symbols): partition symbols by child, put the bitmap, write(zero child), write(one child)
//! read(node, count):    take the bitmap, count its ones, read both children, merge their symbols by the bitmap
//! ```
//!
//! Both need just two buffers of a piece each. The symbols that wait at different nodes are disjoint, and a node's
//! children can use the buffer that its own symbols have left, or have yet to arrive in.

use super::fields::{BitReader, BitWriter, Cursor, Output, has_padding_set};
use super::slot::Slot;
use super::{Kind, table};
use crate::code::{MAX_TREE_LENGTH, Node, Shape, Tree, TreeLengths};
use crate::error::{Error, Fault};
use crate::kernel::{Backend, Merge, ROW, Side, Upcoming, Workspace};

pub(crate) const PIECE_LEN: usize = 64 << 10;

/// Each level of the tree rounds one count up to a multiple of [`ROW`] bytes, and the kernels may touch three rows
/// more.
const SLACK: usize = (MAX_TREE_LENGTH + 3) * ROW;

/// Also returns what is to be prefetched while they are in use.
fn two_buffers<'a>(work: &'a mut Workspace<'_>, len: usize) -> (&'a mut [u8], &'a mut [u8], &'a mut Upcoming) {
    let each = len.min(PIECE_LEN).next_multiple_of(ROW) + SLACK;
    let (both, work) = work.lend(2 * each);
    let (first, second) = both.split_at_mut(each);
    (first, second, work.upcoming)
}

/// Writes `symbols` into `slot`, and returns the body's size. Each of them must have a code length in `lengths`.
pub(crate) fn write(work: &mut Workspace<'_>, lengths: &TreeLengths, symbols: &[u8], slot: &mut Slot<'_, '_>) -> usize {
    let backend = work.backend;
    let mut table = BitWriter::new();
    let (tree, usual) = backend.vectorize_modestly(
        #[inline(always)]
        || {
            table::write(lengths.iter(), &mut table);
            (Tree::new(lengths), lengths.usual_symbols())
        },
    );
    let ranks = tree.ranks();
    let (first, second, upcoming) = two_buffers(work, symbols.len());
    slot.fill(Kind::Bitmaps, symbols.len(), |output| {
        output.put(table.bytes());
        let mut writer = Writer { backend, tree: &tree, ranks: &ranks, output, upcoming };
        for piece in symbols.chunks(PIECE_LEN) {
            // A symbol's rank is its position among the tree's leaves, so one comparison tells its side of any fork.
            backend.translate(&ranks, usual.clone(), piece, first);
            writer.write_node(Node::ROOT, 0, piece.len(), first, second);
        }
    })
}

struct Writer<'a, 'buffer> {
    backend: Backend,
    tree: &'a Tree,
    ranks: &'a [u8; 256],
    output: &'a mut Output<'buffer>,
    upcoming: &'a mut Upcoming,
}

impl Writer<'_, '_> {
    /// Writes the subtree of `node`. `ranks` begins with the ranks of the `count` symbols that reach it, and `first` is
    /// the lowest rank in the subtree. Both buffers are overwritten.
    fn write_node(&mut self, node: Node, first: u8, count: usize, ranks: &mut [u8], spare: &mut [u8]) {
        debug_assert!(count <= ranks.len());
        if count == 0 {
            return;
        }
        match self.tree.shape(node) {
            Shape::Group(group) => {
                if let Some(packed) = self.output.claim((count * group.bits).div_ceil(8), ROW) {
                    self.backend.pack(group.bits, ranks, count, first, packed);
                }
            }
            Shape::Fork(zero, one) => {
                let Some(bitmap) = self.output.claim(count.div_ceil(8), ROW) else { return };
                let upcoming = self.upcoming.take(count, bitmap);
                let pivot = self.ranks[usize::from(self.tree.first_symbol(one))];
                // Ranks from `pivot` up go to `spare`. The others stay in `ranks`, unless their child stores nothing.
                let ones;
                if self.tree.lone_symbol(zero).is_some() {
                    ones = self.backend.split::<false>(ranks, count, pivot, bitmap, spare, upcoming);
                } else {
                    ones = self.backend.split::<true>(ranks, count, pivot, bitmap, spare, upcoming);
                    self.write_node(zero, first, count - ones, ranks, &mut spare[ones.next_multiple_of(ROW)..]);
                }
                self.write_node(one, pivot, ones, spare, ranks);
            }
        }
    }
}

/// Fills `symbols` from `whole`, which is all of a bitmaps body.
pub(super) fn decode(work: &mut Workspace<'_>, whole: Cursor<'_>, symbols: &mut [u8]) -> Result<(), Error> {
    let backend = work.backend;
    let mut body = whole;
    let mut lengths = TreeLengths::new();
    backend.scalar(
        #[inline(always)]
        || table::read(BitReader::new(whole.rest()), &mut body, &mut lengths),
    )?;
    let tree = Tree::new(&lengths);
    let (first, second, upcoming) = two_buffers(work, symbols.len());
    for piece in symbols.chunks_mut(PIECE_LEN) {
        let mut reader = Reader { backend, tree: &tree, body, upcoming };
        reader.read_node(Node::ROOT, piece.len(), piece, first, Some(second))?;
        body = reader.body;
    }
    body.expect_end(whole)
}

/// Walks one piece.
struct Reader<'a, 'body> {
    backend: Backend,
    tree: &'a Tree,
    body: Cursor<'body>,
    upcoming: &'a mut Upcoming,
}

impl<'body> Reader<'_, 'body> {
    /// Puts the `count` symbols that reach `node` at the front of `symbols`. Its children put theirs into `sides`, and
    /// until then `symbols` is free for their own children. The root has a `spare` for that.
    fn read_node(
        &mut self,
        node: Node,
        count: usize,
        symbols: &mut [u8],
        sides: &mut [u8],
        spare: Option<&mut [u8]>,
    ) -> Result<(), Error> {
        if count == 0 {
            return Ok(());
        }
        let (zero, one) = match self.tree.shape(node) {
            Shape::Fork(zero, one) => (zero, one),
            Shape::Group(group) => {
                let packed = self.take_bits(count * group.bits)?;
                self.backend.unpack(group.bits, self.tree.symbols(group), packed, count, symbols);
                return Ok(());
            }
        };
        let bitmap = self.take_bits(count)?;
        let ones = self.backend.count_ones(bitmap, count.div_ceil(8));
        let spare = spare.unwrap_or(symbols);
        let lone_symbol = self.tree.lone_symbol(zero);
        let mut start_of_ones = 0;
        if lone_symbol.is_none() {
            self.read_node(zero, count - ones, sides, spare, None)?;
            start_of_ones = (count - ones).next_multiple_of(ROW);
        }
        self.read_node(one, ones, &mut sides[start_of_ones..], spare, None)?;

        let zeros = lone_symbol.map_or(Side::Bytes(&*sides), Side::Constant);
        let upcoming = self.upcoming.take(count, self.body.rest());
        self.backend.merge(Merge { bitmap, zeros, ones: &sides[start_of_ones..], upcoming }, count, symbols);
        Ok(())
    }

    /// Takes `count` bits and checks their padding. Returns the body from their start to its end, so that the kernels
    /// can load whole vectors past the last bit.
    #[inline]
    fn take_bits(&mut self, count: usize) -> Result<&'body [u8], Error> {
        let rest = self.body.rest();
        let taken = self.body.take(count.div_ceil(8))?;
        if has_padding_set(taken, count) { Err(Fault::NonZeroPadding.at(self.body.offset() - 1)) } else { Ok(rest) }
    }
}
