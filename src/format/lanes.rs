//! A lanes body: canonical Huffman codewords in N interleaved substreams, the *lanes*, so that a table-driven decoder
//! can overlap N look-ups. Symbol i is in lane i mod N.
//!
//! ```text
//! body = log2(N) and W in one byte, the smallest lane's size, N size differences of W bits, code table, lanes
//! ```

use super::fields::{BitReader, BitWriter, Cursor};
use super::slot::Slot;
use super::{Kind, MAX_BLOCK_LEN, table};
use crate::code::{Code, Lengths};
use crate::error::{Error, Fault};
use crate::kernel::lanes::{PackedLanes, unpack};
use crate::kernel::{Backend, Workspace};

const MAX_LANES: usize = 64;

/// The first byte is `log2(N) << WIDTH_BITS | W`.
const WIDTH_BITS: u32 = 5;

const MAX_DIFFERENCE_BITS: usize = MAX_BLOCK_LEN.ilog2() as usize;

/// Writes `symbols` in `count` lanes, and returns the body's size. Each symbol must have a codeword in `code`.
pub(crate) fn write(
    work: &mut Workspace<'_>,
    code: &Code,
    count: usize,
    symbols: &[u8],
    slot: &mut Slot<'_, '_>,
) -> usize {
    debug_assert!(count.is_power_of_two() && count <= symbols.len().min(MAX_LANES));
    let backend = work.backend;
    let (buffer, _) = work.lend(PackedLanes::scratch_len(symbols.len()));
    let lanes = PackedLanes::new(backend, code, count, symbols, buffer);
    let sizes = || lanes.iter().map(<[u8]>::len);
    let smallest = sizes().min().unwrap_or(0);
    let width = width_of(sizes().fold(0, |all, size| all | (size - smallest)) as u32);
    let bits = backend.vectorize_modestly(
        #[inline(always)]
        || {
            let mut bits = BitWriter::new();
            bits.put_all(sizes().map(|size| ((size - smallest) as u64, width)));
            table::write(code.listed(), &mut bits);
            bits
        },
    );
    slot.fill(Kind::Lanes, symbols.len(), |output| {
        output.put(&[(count.ilog2() << WIDTH_BITS | width) as u8]);
        output.put_varint(smallest as u64);
        output.put(bits.bytes());
        lanes.iter().for_each(|lane| output.put(lane));
    })
}

/// How many bits `value` needs.
fn width_of(value: u32) -> u32 {
    u32::BITS - value.leading_zeros()
}

/// Decodes a whole body into `symbols`.
pub(super) fn decode(backend: Backend, body: Cursor<'_>, symbols: &mut [u8]) -> Result<(), Error> {
    let mut lanes: Lanes<'_> = Lanes { count: 0, bounds: [0; _], bytes: body };
    let code = backend.vectorize_modestly(
        #[inline(always)]
        || lanes.read_header(symbols.len()),
    )?;
    let mut positions: [u32; MAX_LANES] = std::array::from_fn(|lane| 8 * lanes.bounds[lane]);
    unpack(backend, &code, lanes.bytes.rest(), &mut positions[..lanes.count], symbols);
    lanes.check_ends(&positions)
}

struct Lanes<'a> {
    count: usize,
    /// Lane `n` is `bounds[n]..bounds[n + 1]` of `bytes`.
    bounds: [u32; MAX_LANES + 1],
    bytes: Cursor<'a>,
}

impl Lanes<'_> {
    /// Reads the lanes' sizes and the code. `self.bytes` begins as the whole body, and ends as just the lanes.
    #[inline(always)]
    fn read_header(&mut self, symbol_count: usize) -> Result<Code, Error> {
        let start = self.bytes.offset();
        let body_len = self.bytes.rest().len();
        let at_start = |fault: Fault| fault.at(start);
        let shape = self.bytes.byte()?;
        let count = 1 << (shape >> WIDTH_BITS);
        let width = u64::from(shape) % (1 << WIDTH_BITS);
        self.count = Fault::check_range("lane count", count, 1, symbol_count.min(MAX_LANES)).map_err(at_start)?;
        let width =
            Fault::check_range("size difference width", width, 0, MAX_DIFFERENCE_BITS).map_err(at_start)? as u32;
        let smallest = self.bytes.length("smallest lane size", 1, MAX_BLOCK_LEN)? as u32;

        let mut bits = BitReader::new(self.bytes.rest());
        let mut least = u32::MAX;
        let mut all = 0;
        let mut end = 0;
        for bound in &mut self.bounds[1..=self.count] {
            let difference = bits.take(width);
            least = least.min(difference);
            all |= difference;
            end += smallest + difference;
            *bound = end;
        }
        let mut lengths = Lengths::new();
        table::read(bits, &mut self.bytes, &mut lengths)?;
        // The sizes have only one valid encoding, so that no flipped bit is ignored.
        if least != 0 || width_of(all) != width {
            return Err(at_start(Fault::LooseLaneSizes));
        }
        let found = self.bytes.offset() - start + u64::from(end);
        if found != body_len as u64 {
            return Err(at_start(Fault::BodyLength { expected: body_len as u64, found }));
        }
        Ok(Code::new(&lengths))
    }

    /// Checks that each lane's bit position after decoding is in its last byte, and that the rest of that byte is zero.
    fn check_ends(&self, positions: &[u32; MAX_LANES]) -> Result<(), Error> {
        for (lane, &position) in positions[..self.count].iter().enumerate() {
            let end = self.bounds[lane + 1];
            let last_byte = self.bytes.rest()[end as usize - 1];
            let fault = match (8 * end).checked_sub(position) {
                None => Fault::LaneTooShort { lane: lane as u8 },
                Some(spare @ 8..) => Fault::LaneTooLong { lane: lane as u8, unused: spare / 8 },
                Some(spare) if last_byte.trailing_zeros() < spare => Fault::NonZeroPadding,
                Some(_) => continue,
            };
            return Err(fault.at(self.bytes.offset() + u64::from(end) - 1));
        }
        Ok(())
    }
}
