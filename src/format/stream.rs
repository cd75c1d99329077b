//! The framing around blocks, and its parser.
//!
//! ```text
//! input  = stream, { zeros | stream }
//! stream = magic, version, { block }, end marker with the total decoded length
//! ```
//!
//! A *frame* is any one of those items. The [`Framer`] parses one frame at a time from whatever input there is, and of
//! a block only the header. It is small and `Copy`, so a copy serves as a bookmark, which the rest of the crate calls a
//! *place*. Decoding, listing and seeking all find their blocks through it, so they agree on every input.

use super::fields::{Cursor, MAX_VARINT_LEN, Output, varint_len};
use super::kind::{END_MARKER, Kind};
use super::{Block, CRC_LEN, Header, MAX_HEADER_LEN, Version};
use crate::error::{Error, Fault};
use byteorder::{ByteOrder, LittleEndian};

/// The four bytes that every stream begins with, in every version of the format.
///
/// ```
/// assert!(huffio::compress(b"some data").starts_with(&huffio::MAGIC));
/// ```
pub const MAGIC: [u8; 4] = *b"\xB7HUF";

const MIN_START_LEN: usize = MAGIC.len() + 1;
pub(crate) const MAX_START_LEN: usize = MIN_START_LEN + 1;
pub(crate) const MAX_END_LEN: usize = 1 + MAX_VARINT_LEN;

/// An empty skippable block.
pub(crate) const MIN_BLOCK_LEN: usize = 2 + CRC_LEN;

/// Formats that get handed to the wrong tool, by their first bytes.
const OTHER_FORMATS: [(&[u8], &str); 6] = [
    (b"\x1F\x8B", "gzip"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
    (b"\xFD7zX", "xz"),
    (b"BZh", "bzip2"),
    (b"\x04\x22\x4D\x18", "lz4"),
    (b"PK\x03\x04", "zip"),
];

pub(crate) fn write_start(version: Version, output: &mut Output<'_>) {
    output.put(&MAGIC);
    output.put(&[version.number()]);
    output.put(version.reserved_bytes());
}

/// Whether these can be the four bytes before a stream's first block: `HUF` and a version, or `UF`, a version and the
/// reserved byte.
pub(crate) fn may_end_start(bytes: [u8; 4]) -> bool {
    bytes.starts_with(&MAGIC[1..]) || bytes.starts_with(&MAGIC[2..])
}

pub(crate) fn write_end(total: u64, output: &mut Output<'_>) {
    output.put(&[END_MARKER]);
    output.put_varint(total);
}

/// The total of the end marker that `bytes` begin with.
pub(crate) fn stated_total(bytes: &[u8]) -> Option<u64> {
    Cursor::new(bytes.strip_prefix(&[END_MARKER])?, 0).varint().ok()
}

/// By byte value, whether a stream or a block of data can begin with it.
pub(crate) fn first_bytes() -> [bool; 256] {
    let mut can_begin = [false; 256];
    can_begin[usize::from(MAGIC[0])] = true;
    Version::NEWEST.block_kinds().iter().for_each(|&kind| can_begin[kind as usize] = kind != Kind::Skippable);
    can_begin
}

/// What the input begins with.
pub(crate) enum Frame {
    /// Too little of it to tell.
    Incomplete,
    /// A stream's magic number and version, of this length. The framer has passed them.
    Start(usize),
    /// This many zeros after a stream. The framer has passed them.
    Padding(usize),
    /// The header of a block. The framer waits for [`Framer::pass_block`].
    Block(Header),
    /// An end marker of this length. The framer has passed it.
    End(usize),
    /// Nothing more to decode.
    Finished,
}

/// Before the first stream, inside a stream, or after an end marker.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Section {
    Start,
    Inside,
    Between,
}

/// The parser's state at a frame boundary: all that is needed to go on from there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Framer {
    /// How many compressed bytes lie behind.
    pub(crate) offset: u64,
    /// How many bytes they decode to.
    pub(crate) decoded: u64,
    /// What `decoded` was at the start of this stream.
    stream_start: u64,
    /// The running CRC-32, as the last block stored it.
    pub(crate) crc: u32,
    section: Section,
    version: Version,
    /// Whether salvaging entered this stream in the middle, so that `stream_start` is only where that was.
    has_rejoined: bool,
    /// Whether to stop at the first end marker.
    pub(crate) single_stream: bool,
}

impl Framer {
    /// This many bytes are always enough for [`next`](Self::next) to tell what they begin with.
    pub(crate) const LOOKAHEAD: usize = MAX_HEADER_LEN + MAX_VARINT_LEN;

    pub(crate) fn new(single_stream: bool) -> Self {
        Self {
            offset: 0,
            decoded: 0,
            stream_start: 0,
            crc: 0,
            section: Section::Start,
            version: Version::NEWEST,
            has_rejoined: false,
            single_stream,
        }
    }

    /// A place after `stream_len` bytes of a stream's data.
    pub(super) fn inside(version: Version, offset: u64, decoded: u64, stream_len: u64, crc: u32) -> Self {
        debug_assert!(stream_len <= decoded);
        let stream_start = decoded - stream_len;
        Self { offset, decoded, stream_start, crc, section: Section::Inside, version, ..Self::new(false) }
    }

    /// A place after an end marker.
    pub(crate) fn between(offset: u64, decoded: u64) -> Self {
        Self { offset, decoded, stream_start: decoded, section: Section::Between, ..Self::new(false) }
    }

    pub(crate) fn for_single_stream(self, single_stream: bool) -> Self {
        Self { single_stream, ..self }
    }

    /// This place, taken to be in front of a stream.
    pub(crate) fn expecting_stream(self) -> Self {
        Self { offset: self.offset, decoded: self.decoded, ..Self::new(self.single_stream) }
    }

    /// This place, taken to be in the middle of a stream of any version, after a block that stored `crc`.
    pub(crate) fn rejoining(self, crc: u32) -> Self {
        Self {
            stream_start: self.decoded,
            crc,
            section: Section::Inside,
            has_rejoined: true,
            ..self.expecting_stream()
        }
    }

    /// Whether the current or last stream was entered in the middle, so that its total cannot be checked.
    pub(crate) fn has_rejoined(&self) -> bool {
        self.has_rejoined
    }

    pub(crate) fn is_inside(&self) -> bool {
        self.section == Section::Inside
    }

    pub(crate) fn is_between(&self) -> bool {
        self.section == Section::Between
    }

    /// Whether only one stream was asked for, and it has ended.
    pub(crate) fn has_finished(&self) -> bool {
        self.is_between() && self.single_stream
    }

    pub(super) fn version(&self) -> Version {
        self.version
    }

    /// How much data of the current or last stream lies behind.
    pub(crate) fn stream_len(&self) -> u64 {
        self.decoded - self.stream_start
    }

    /// Parses the frame at the front of `input`, which begins at `self.offset`, and moves past it unless it is a block.
    /// `is_all` says that no input follows, which makes an incomplete frame an error.
    #[inline]
    pub(crate) fn next(&mut self, input: &[u8], is_all: bool) -> Result<Frame, Error> {
        let frame = match self.section {
            Section::Inside => self.next_in_stream(input, is_all)?,
            Section::Between if self.single_stream || (input.is_empty() && is_all) => Frame::Finished,
            Section::Between if input.first() == Some(&0) => Frame::Padding(leading_zeros(input)),
            _ => self.next_start(input, is_all)?,
        };
        match frame {
            Frame::Incomplete if is_all => return Err(self.truncated(input.len())),
            Frame::Start(len) | Frame::Padding(len) | Frame::End(len) => self.offset += len as u64,
            _ => {}
        }
        Ok(frame)
    }

    #[inline]
    fn next_in_stream(&mut self, input: &[u8], is_all: bool) -> Result<Frame, Error> {
        let cursor = Cursor::new(input, self.offset);
        if input.first() == Some(&MAGIC[0]) {
            // That is no kind of block, and the next bytes tell which error it is.
            if input.starts_with(&MAGIC) {
                return Err(Fault::UnfinishedStream.at(self.offset));
            } else if MAGIC.starts_with(input) && !is_all {
                return Ok(Frame::Incomplete);
            }
        }
        if input.first() != Some(&END_MARKER) {
            return Ok(cursor
                .attempt(|cursor| Header::read(cursor, self.version))?
                .map_or(Frame::Incomplete, |(header, _)| Frame::Block(header)));
        }
        let Some((expected, len)) = cursor.attempt(|cursor| cursor.byte().and_then(|_| cursor.varint()))? else {
            return Ok(Frame::Incomplete);
        };
        // After rejoining, a part of the stream's data was never seen, so the total may be larger.
        let found = self.stream_len();
        if found > expected || (found < expected && !self.has_rejoined) {
            return Err(Fault::TotalLength { expected, found }.at(self.offset));
        }
        self.section = Section::Between;
        Ok(Frame::End(len))
    }

    fn next_start(&mut self, input: &[u8], is_all: bool) -> Result<Frame, Error> {
        let front = &input[..input.len().min(MAGIC.len())];
        if !MAGIC.starts_with(front) {
            if self.section == Section::Between {
                return Err(Error::TrailingBytes { offset: self.offset });
            }
            if front.len() < MAGIC.len() && !is_all {
                return Ok(Frame::Incomplete);
            }
            let name_if_matching = |&(magic, name)| front.starts_with(magic).then_some(name);
            return Err(Error::NotAStream { looks_like: OTHER_FORMATS.iter().find_map(name_if_matching) });
        }
        let Some(&found) = input.get(MAGIC.len()) else { return Ok(Frame::Incomplete) };
        let offset = self.offset + MAGIC.len() as u64;
        let unsupported = Error::UnsupportedVersion { offset, found, supported: Version::NEWEST.number() };
        let version = Version::new(found).or(Err(unsupported))?;
        let len = MIN_START_LEN + version.reserved_bytes().len();
        match input.get(MIN_START_LEN..len) {
            None => return Ok(Frame::Incomplete),
            Some(&[found]) => {
                _ = Fault::check_range("reserved byte", found.into(), 0, 0).map_err(|fault| fault.at(offset + 1))?
            }
            Some(_) => {}
        }
        *self = Self { version, has_rejoined: false, ..self.rejoining(0) };
        Ok(Frame::Start(len))
    }

    /// The block whose header [`next`](Self::next) found, given all its `bytes`.
    #[inline]
    pub(crate) fn block<'a>(&self, header: Header, bytes: &'a [u8]) -> Block<&'a [u8]> {
        Block { header, bytes, offset: self.offset, previous_crc: self.crc }
    }

    /// Moves past the block that [`next`](Self::next) found. `bytes` must end with its CRC, and nothing else of them is
    /// read.
    #[inline]
    pub(crate) fn pass_block(&mut self, header: Header, bytes: &[u8]) {
        debug_assert!(bytes.len() >= CRC_LEN);
        self.pass_unseen(header);
        if header.kind != Kind::Skippable {
            self.crc = LittleEndian::read_u32(&bytes[bytes.len() - CRC_LEN..]);
        }
    }

    /// Moves past a block by its header alone, which leaves the running CRC out of date.
    #[inline]
    pub(crate) fn pass_unseen(&mut self, header: Header) {
        self.offset += header.block_len() as u64;
        self.decoded += header.decoded_len as u64;
    }

    /// Passes the next frame whole, and takes it off `rest`, which is all that is left of the input. The frame is never
    /// [`Frame::Incomplete`].
    pub(crate) fn pass(&mut self, rest: &mut &[u8]) -> Result<Frame, Error> {
        let start = self.offset;
        let frame = self.next(rest, true)?;
        if let Frame::Block(header) = frame {
            self.pass_block(header, rest.get(..header.block_len()).ok_or(self.truncated(rest.len()))?);
        }
        *rest = &rest[(self.offset - start) as usize..];
        Ok(frame)
    }

    /// The error for input that ends `available` bytes from here.
    pub(crate) fn truncated(&self, available: usize) -> Error {
        Error::Truncated { offset: self.offset + available as u64 }
    }

    /// How many bytes from here on surely belong to a valid stream, given that `input` was [`Frame::Incomplete`]. A
    /// reader can ask its source for that many without reading past the stream's end.
    pub(crate) fn known_len(&self, input: &[u8]) -> usize {
        let shortest = match (self.section, input.first()) {
            (Section::Inside, None | Some(&END_MARKER)) => self.shortest_end(),
            (Section::Inside, _) => MIN_BLOCK_LEN + self.shortest_end(),
            _ => MIN_START_LEN,
        };
        shortest.max(input.len() + 1)
    }

    /// What an input that ends here lacks to be complete.
    pub(crate) fn closing_bytes(&self) -> Vec<u8> {
        let mut bytes = [0; MAX_START_LEN + MAX_END_LEN];
        let mut output = Output::new(&mut bytes);
        if self.section == Section::Start {
            // Every release reads this version, whichever the streams that get appended have.
            write_start(Version::new(1).unwrap_or_default(), &mut output);
        }
        if self.section != Section::Between {
            write_end(self.stream_len(), &mut output);
        }
        let len = output.position();
        bytes[..len].to_vec()
    }

    /// The least that the end marker can take, whatever blocks come before it.
    pub(crate) fn shortest_end(&self) -> usize {
        1 + varint_len(self.stream_len())
    }
}

/// Padding is compared so many bytes at a time.
const STRIDE: usize = 32;

fn leading_zeros(bytes: &[u8]) -> usize {
    let strides = STRIDE * bytes.as_chunks().0.iter().take_while(|&&stride| stride == [0; STRIDE]).count();
    strides + bytes[strides..].iter().take_while(|&&byte| byte == 0).count()
}

pub(crate) fn trailing_zeros(bytes: &[u8]) -> usize {
    let strides = STRIDE * bytes.as_rchunks().1.iter().rev().take_while(|&&stride| stride == [0; STRIDE]).count();
    strides + bytes[..bytes.len() - strides].iter().rev().take_while(|&&byte| byte == 0).count()
}
