//! The bytes of a seek index.
//!
//! An index is a list of *marks*: block boundaries from which decoding can start, each with its offset in the input,
//! its position in the data and the running CRC. The blocks between two marks are an *interval*. The serialized list is
//! the *listing*: totals, and then one delta-coded entry for each mark. It is stored in one of two ways:
//!
//! ```text
//! in a stream = ..., data blocks, parts, footer, end marker     parts and footer are skippable blocks
//! detached    = tag, index version, listing, CRC
//! ```
//!
//! The parts hold the listing. The footer has a fixed size and gives theirs, so a reader finds them from the stream's
//! end.

use super::fields::{Cursor, Output};
use super::kind::END_MARKER;
use super::stream::MAX_END_LEN;
use super::{CRC_LEN, Framer, Header, Version, read_skippable, write_skippable};
use crate::error::{Error, Fault};
use crc32fast::Hasher;

/// Begins each block of a stored index, and an index on its own.
pub(crate) const TAG: [u8; 4] = *b"\xB7IDX";

const INDEX_VERSION: u8 = 1;

/// The bytes of the listing in one part. With its framing, a part fits the 4,000 bytes that a decoder buffers anyway.
const PART_LEN: usize = 3968;

/// The last block of a stored index: kind and length, tag, version, anchor, size and CRC.
const FOOTER_LEN: usize = 2 + TAG.len() + 1 + ANCHOR_LEN + 8 + CRC_LEN;

/// The footer repeats so many bytes from in front of the index, which ties the index to its stream.
pub(crate) const ANCHOR_LEN: usize = CRC_LEN;

/// This much of the end of a stream is always enough for [`Ending::read`].
pub(crate) const MAX_ENDING_LEN: usize = FOOTER_LEN + MAX_END_LEN;

/// The most data between two marks, and the most input if there is any data. A reader fetches that in one piece.
const MAX_INTERVAL_LEN: u64 = 4 << 20;

/// Room for any entry (step, data length, check, version and stream position), or for the totals.
const MAX_ENTRY_LEN: usize = 4 + 4 + CRC_LEN + 1 + 2 * 10;

/// A block boundary inside a stream, from which decoding can start.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Mark {
    /// In the input.
    pub(crate) offset: u64,
    /// How much data lies before it, in all streams.
    pub(crate) decoded: u64,
    /// How much of that is in its own stream.
    stream_len: u64,
    /// What the next block's CRC runs on from.
    pub(crate) crc: u32,
    version: Version,
}

impl Mark {
    pub(crate) fn new(place: Framer) -> Self {
        debug_assert!(place.is_inside());
        let Framer { offset, decoded, crc, .. } = place;
        Self { offset, decoded, stream_len: place.stream_len(), crc, version: place.version() }
    }

    /// The parser's state at this mark.
    pub(crate) fn place(self) -> Framer {
        Framer::inside(self.version, self.offset, self.decoded, self.stream_len, self.crc)
    }

    /// This mark, moved on by the `offset` bytes of input and `decoded` bytes of data that come before its stream.
    pub(crate) fn shifted(self, offset: u64, decoded: u64) -> Self {
        Self { offset: offset + self.offset, decoded: decoded + self.decoded, ..self }
    }
}

/// What a listing says of the input as a whole.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(crate) streams: u64,
    /// Skippable ones too.
    pub(crate) blocks: u64,
    /// Of the data of all streams together.
    pub(crate) crc: u32,
    /// The CRC and length of what has been counted of a last stream that has no end yet.
    pub(crate) open: Option<(u32, u64)>,
}

impl Totals {
    /// Adds a stream whose data has this CRC and length.
    pub(crate) fn count_stream(&mut self, crc: u32, len: u64) {
        self.count_open_stream(crc, len);
        self.open = None;
    }

    /// Adds a stream that has no end marker yet. Counting it again, once it has more data, replaces this count.
    pub(crate) fn count_open_stream(&mut self, crc: u32, len: u64) {
        self.streams += u64::from(self.open.is_none());
        let (counted_crc, counted_len) = self.open.replace((crc, len)).unwrap_or_default();
        // crc(A B) = shift(crc(A), len(B)) ^ crc(B). So XOR the old crc(B) out, shift by what B has grown, and XOR the
        // new one in.
        let mut shifted = Hasher::new_with_initial(self.crc ^ counted_crc);
        shifted.combine(&Hasher::new_with_initial_len(0, len - counted_len));
        self.crc = shifted.finalize() ^ crc;
    }
}

/// The listing of `marks`, which are in rising order, for an input of `len` bytes.
pub(crate) fn listing(len: u64, totals: Totals, marks: impl Iterator<Item = Mark>) -> Vec<u8> {
    let mut listing = Vec::new();
    append(&mut listing, MAX_ENTRY_LEN, |output| {
        [len, totals.streams, totals.blocks].into_iter().for_each(|number| output.put_varint(number));
        output.put(&totals.crc.to_le_bytes());
    });
    let (mut last, mut last_data_len) = (Mark::default(), 0);
    for mark in marks {
        let data_len = mark.decoded - last.decoded;
        let is_new_stream = last.offset == 0 || mark.stream_len != last.stream_len + data_len;
        append(&mut listing, MAX_ENTRY_LEN, |output| {
            output.put_varint((mark.offset - last.offset) << 1 | u64::from(is_new_stream));
            output.put_varint(data_len ^ last_data_len);
            output.put(&(mark.crc ^ mark.decoded as u32).to_le_bytes());
            if is_new_stream {
                output.put(&[mark.version.number()]);
                output.put_varint(mark.stream_len);
            }
        });
        last = mark;
        last_data_len = data_len;
    }
    listing
}

/// Gives each mark to `keep`, and returns the input's length and totals. `None` if the listing breaks a rule of the
/// format.
pub(crate) fn read_listing(listing: &[u8], mut keep: impl FnMut(Mark)) -> Option<(u64, Totals)> {
    let cursor = &mut Cursor::new(listing, 0);
    let len = cursor.varint().ok().filter(|&len| len < 1 << 63)?;
    let mut count = || cursor.varint().ok().filter(|&count| count <= len);
    let totals = Totals { streams: count()?, blocks: count()?, crc: u32::from_le_bytes(array(cursor)?), open: None };
    let (mut last, mut data_len) = (Mark::default(), 0);
    while !cursor.rest().is_empty() {
        let step = cursor.varint().ok()?;
        let (input_len, is_new_stream) = (step >> 1, step & 1 == 1);
        data_len ^= cursor.varint().ok()?;
        let is_bounded = data_len == 0 || data_len.max(input_len) <= MAX_INTERVAL_LEN;
        let is_first_sound = last.offset > 0 || (is_new_stream && data_len == 0);
        if !(is_bounded && is_first_sound && (1..=len - last.offset).contains(&input_len)) {
            return None;
        }
        let decoded = last.decoded + data_len;
        let crc = u32::from_le_bytes(array(cursor)?) ^ decoded as u32;
        let (version, stream_len) = match is_new_stream {
            true => (Version::new(cursor.byte().ok()?).ok()?, cursor.varint().ok().filter(|&len| len <= decoded)?),
            false => (last.version, last.stream_len + data_len),
        };
        last = Mark { offset: last.offset + input_len, decoded, stream_len, crc, version };
        keep(last);
    }
    Some((len, totals))
}

/// The parts and the footer that store `listing` in a stream. `anchor` is the last bytes written before them.
pub(crate) fn to_blocks(listing: &[u8], anchor: [u8; ANCHOR_LEN]) -> Vec<u8> {
    let add = |blocks: &mut Vec<u8>, contents: &[u8]| {
        let body = [&TAG, contents].concat();
        append(blocks, Header::skippable(body.len()).block_len(), |output| write_skippable(&body, output));
    };
    let mut blocks = Vec::new();
    listing.chunks(PART_LEN).for_each(|part| add(&mut blocks, part));
    let footer = [&[INDEX_VERSION][..], &anchor, &(blocks.len() as u64).to_le_bytes()].concat();
    add(&mut blocks, &footer);
    blocks
}

/// The most that [`to_blocks`] makes of one stream with this many marks and nothing but data between them.
pub(crate) const fn max_stored_len(marks: usize) -> usize {
    let listing_len = marks.saturating_mul(4 + 4 + CRC_LEN).saturating_add(MAX_ENTRY_LEN);
    let part_overhead = Header::skippable(TAG.len() + PART_LEN).block_len() - PART_LEN;
    listing_len.saturating_add(listing_len.div_ceil(PART_LEN) * part_overhead).saturating_add(FOOTER_LEN)
}

/// What the footer and the end marker of an indexed stream say.
pub(crate) struct Ending {
    anchor: [u8; ANCHOR_LEN],
    parts_len: u64,
    /// The bytes from the first block of the index to the end of the stream.
    pub(crate) len: u64,
    /// The length of the stream's data.
    pub(crate) total: u64,
}

impl Ending {
    /// `None` unless `bytes` end as an indexed stream does.
    pub(crate) fn read(bytes: &[u8]) -> Option<Self> {
        let bytes = &bytes[bytes.len().saturating_sub(MAX_ENDING_LEN)..];
        // The stream ends with the end marker and a varint. Of those bytes, only the marker and the very last are under
        // 0x80.
        let marker = bytes.split_last()?.1.iter().rposition(|&byte| byte < 0x80)?;
        let bytes = &bytes[marker.checked_sub(FOOTER_LEN)?..];
        let cursor = &mut Cursor::new(bytes, 0);
        let footer = &mut Cursor::new(read_block(cursor)?, 0);
        let ([INDEX_VERSION], anchor, size) = (array(footer)?, array(footer)?, array(footer)?) else { return None };
        let ([END_MARKER], total) = (array(cursor)?, cursor.varint().ok()?) else { return None };
        let parts_len = u64::from_le_bytes(size);
        let len = parts_len.checked_add(bytes.len() as u64)?;
        (footer.rest().is_empty() && cursor.rest().is_empty()).then_some(Self { anchor, parts_len, len, total })
    }

    /// Whether the parts are short enough to index `len` bytes of input: at most about twice as long. An entry is about
    /// as long as the shortest block, so no true index fails this, and a false one cannot ask for unbounded memory.
    pub(crate) fn can_describe(&self, len: u64) -> bool {
        self.parts_len / 2 <= len.saturating_add(2 * MAX_ENTRY_LEN as u64)
    }

    /// The listing, and how many blocks the index takes. `bytes` begin [`ANCHOR_LEN`] bytes before the first part.
    /// `None` if the anchor differs or a part is damaged.
    pub(crate) fn listing(&self, bytes: &[u8]) -> Option<(Vec<u8>, u64)> {
        let cursor = &mut Cursor::new(bytes.strip_prefix(&self.anchor)?.get(..self.parts_len.try_into().ok()?)?, 0);
        let (mut listing, mut blocks) = (Vec::with_capacity(cursor.rest().len()), 1);
        while !cursor.rest().is_empty() {
            listing.extend_from_slice(read_block(cursor)?);
            blocks += 1;
        }
        Some((listing, blocks))
    }
}

/// Takes one part or footer, and returns what follows its tag. `None` if its CRC or its tag is wrong.
fn read_block<'a>(cursor: &mut Cursor<'a>) -> Option<&'a [u8]> {
    let body = read_skippable(cursor.rest(), 0).ok()?;
    cursor.take(Header::skippable(body.len()).block_len()).ok()?;
    body.strip_prefix(&TAG)
}

/// The bytes of an index that is kept apart from its stream.
pub(crate) fn detach(listing: &[u8]) -> Vec<u8> {
    let mut bytes = [&TAG[..], &[INDEX_VERSION], listing].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// The listing in bytes that [`detach`] made.
pub(crate) fn read_detached(bytes: &[u8]) -> Result<&[u8], Error> {
    let malformed = |problem, offset: usize| Fault::MalformedIndex { problem }.at(offset as u64);
    match bytes.strip_prefix(&TAG).ok_or(malformed("it does not begin with the tag", 0))?.split_last_chunk() {
        Some(([INDEX_VERSION, listing @ ..], &crc)) => {
            let end = bytes.len() - CRC_LEN;
            let is_sound = crc32fast::hash(&bytes[..end]) == u32::from_le_bytes(crc);
            is_sound.then_some(listing).ok_or(malformed("its CRC-32 is wrong", end))
        }
        Some(([_, ..], _)) => Err(malformed("its version is unknown", TAG.len())),
        _ => Err(malformed("it is cut short", bytes.len())),
    }
}

fn array<const LEN: usize>(cursor: &mut Cursor<'_>) -> Option<[u8; LEN]> {
    cursor.take(LEN).ok()?.try_into().ok()
}

/// Appends what `write` puts, which is at most `room` bytes.
fn append(bytes: &mut Vec<u8>, room: usize, write: impl FnOnce(&mut Output<'_>)) {
    let start = bytes.len();
    bytes.resize(start + room, 0);
    let mut output = Output::new(&mut bytes[start..]);
    write(&mut output);
    debug_assert!(!output.has_overflowed());
    let len = output.position();
    bytes.truncate(start + len);
}
