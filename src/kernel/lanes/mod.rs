//! Packing symbols into lanes and unpacking them by table, in safe code that is the same for every back end.
//!
//! A *row* is here one symbol of each lane, which makes consecutive bytes of the data. A *round* is the rows that take
//! one load or store for each lane.

mod pack;
mod single;
mod unpack;

pub(crate) use pack::{MAX_PACKED_LANES, PackedLanes};
pub(crate) use single::{SingleLane, Stop};
pub(crate) use unpack::unpack;

/// How many codewords of the longest length fit in 64 bits after an offset of up to 7.
const ROWS: usize = 5;
