//! What can go wrong, and where.

/// Why data could not be decoded, or a request could not be met.
///
/// Offsets count compressed bytes from where decoding began. The I/O adapters wrap this type in an
/// [`std::io::Error`] of kind `UnexpectedEof` for truncated input, `InvalidInput` for an invalid argument,
/// `OutOfMemory` for that, `Other` after a fork, and `InvalidData` for the rest;
/// [`downcast`](std::io::Error::downcast) gets it back.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input does not begin with the magic number.
    #[error("not a huffio stream: {} at offset 0", describe_start(*.looks_like))]
    NotAStream {
        /// The format that the first bytes belong to, if it is a well-known one.
        looks_like: Option<&'static str>,
    },
    /// The stream is in a version of the format that this release does not know.
    #[error(
        "the stream needs format version {found} (offset {offset}), but this release reads versions 1 to {supported}"
    )]
    UnsupportedVersion {
        /// Where the version byte is.
        offset: u64,
        /// The stream's version.
        found: u8,
        /// The newest version that this release reads.
        supported: u8,
    },
    /// The input ends before the end marker.
    #[error("truncated stream: the input ends at offset {offset}, before the end marker")]
    Truncated {
        /// The length of the input.
        offset: u64,
    },
    /// A complete stream is followed by something other than zeros or another stream.
    #[error("trailing bytes at offset {offset}, after the end of the stream")]
    TrailingBytes {
        /// Where they begin.
        offset: u64,
    },
    /// A field breaks a rule of the format.
    #[error("corrupt stream at offset {offset}: {fault}")]
    Corrupt {
        /// Where the field begins.
        offset: u64,
        /// The rule that it breaks.
        fault: Fault,
    },
    /// The data decodes to more bytes than the caller allows.
    #[error("the block at offset {offset} takes the output to {needed} bytes, over the limit of {limit}")]
    LimitExceeded {
        /// Where the first block that does not fit begins.
        offset: u64,
        /// The limit, or the length of the caller's buffer.
        limit: usize,
        /// The decoded length up to the end of that block.
        needed: u64,
    },
    /// The allocator refused the memory for the output.
    #[error("cannot allocate {needed} bytes for the output")]
    OutOfMemory {
        /// The size of the request.
        needed: usize,
    },
    /// The caller's buffer cannot hold the compressed data.
    #[error("the compressed data needs {needed} bytes, but the buffer has {available}")]
    OutputTooSmall {
        /// The length of the buffer.
        available: usize,
        /// The length of the compressed data.
        needed: usize,
    },
    /// An option or a set of code lengths was refused.
    #[error("{0}")]
    InvalidArgument(Fault),
    /// A [`PreparedCode`](crate::PreparedCode) was given a byte that it cannot encode.
    #[error("the code has no codeword for the byte {symbol:#04x} at position {position}")]
    NoCodeword {
        /// That byte.
        symbol: u8,
        /// Where it is in the data.
        position: usize,
    },
    /// The input of a [`PreparedCode`](crate::PreparedCode) ends before the output is full.
    #[error("truncated codewords: the input ends at offset {offset}, after {decoded} of {expected} symbols")]
    TruncatedCodewords {
        /// The length of the input.
        offset: u64,
        /// How many whole codewords it has.
        decoded: usize,
        /// The length of the output.
        expected: usize,
    },
    /// A reader or writer with blocks on other threads is used in a forked child, which does not have those threads.
    /// A reader recovers with a seek to another block, and either with a reset.
    #[error("the process was forked while blocks were on other threads, and they are lost")]
    Forked,
}

/// The rule that a field of a stream, or an argument, breaks.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its fields")]
pub enum Fault {
    /// A block or plane of a kind that the format does not have there.
    #[error("unknown block kind {found:#04x}")]
    UnknownKind { found: u8 },
    /// A varint that has needless zero groups, or more than 64 bits.
    #[error("a varint is not in its shortest form, or has more than 64 bits")]
    MalformedVarint,
    /// A number outside its range. `field` is a name for people to read.
    #[error("{field} is {found}, expected {}", describe_range(*.min, *.max))]
    OutOfRange { field: &'static str, found: u64, min: u64, max: u64 },
    /// A field that goes on past the end of the body that holds it.
    #[error("a field runs past the end of its block's body")]
    BodyOverrun,
    /// A body whose declared length is not the sum of its parts.
    #[error("the parts of the body add up to {found} bytes, expected {expected}")]
    BodyLength { expected: u64, found: u64 },
    /// Lane sizes whose minimum is too low, or whose differences are wider than need be.
    #[error("the lane sizes are not in their shortest form")]
    LooseLaneSizes,
    /// Code lengths that need more codewords than there are.
    #[error("the code is over-full at symbol {symbol}")]
    OverfullCode { symbol: u8 },
    /// Code lengths that leave codewords unused.
    #[error("the code is incomplete")]
    IncompleteCode,
    /// A code length that the format does not allow.
    #[error("symbol {symbol} has code length {found}, expected 1 to 11")]
    CodeLength { symbol: u8, found: i16 },
    /// Two gaps in a row in a table, where one would do.
    #[error("the table has a gap directly after a gap")]
    RepeatedGap,
    /// Padding with a bit set.
    #[error("padding bits are not zero")]
    NonZeroPadding,
    /// A lane with too few bits for its symbols.
    #[error("lane {lane} ends before its last symbol")]
    LaneTooShort { lane: u8 },
    /// A lane with whole bytes left after its last symbol.
    #[error("lane {lane} has {unused} bytes left after its last symbol")]
    LaneTooLong { lane: u8, unused: u32 },
    /// A planes block whose layout byte means nothing.
    #[error("invalid plane layout {found:#04x}")]
    PlaneLayout { found: u8 },
    /// A block whose data does not match the CRC-32 stored with it. The offset is the block's.
    #[error("the block's data has CRC-32 {found:08x}, expected {expected:08x}")]
    Checksum { expected: u32, found: u32 },
    /// An end marker that disagrees with the blocks before it.
    #[error("the blocks hold {found} bytes, but the end marker expects {expected}")]
    TotalLength { expected: u64, found: u64 },
    /// A code length that a bitmaps body does not allow.
    #[error("symbol {symbol} has code length {found}, expected 1 to 15")]
    TreeCodeLength { symbol: u8, found: i16 },
    /// Bare codewords with bits that their code does not have.
    #[error("no codeword begins after {bit} bits of this byte")]
    UnknownCodeword { bit: u8 },
    /// An array whose predictor byte means nothing.
    #[error("invalid predictor {found:#04x}")]
    Predictor { found: u8 },
    /// A number that does not match its parity bit. `field` is a name for people to read.
    #[error("{field} fails its parity check")]
    Parity { field: &'static str },
    /// A column whose numbers have a width that the format does not have.
    #[error("column width is {found}, expected 1, 2, 3, 4 or 8")]
    ColumnWidth { found: u8 },
    /// Planes with a number that is too large to have come from a division by their divisor.
    #[error("the planes hold a number that is too large for their divisor")]
    DivisorOverflow,
    /// Blocks that are not those that a [`SeekIndex`](crate::SeekIndex) has for their place.
    #[error("the input does not match its seek index")]
    IndexMismatch,
    /// Bytes that are not a seek index on its own. `problem` is for people to read.
    #[error("not a sound seek index: {problem}")]
    MalformedIndex { problem: &'static str },
    /// A caller's skippable block that would pass for a part of a stored index.
    #[error("a skippable block may not begin with B7 49 44 58, the tag of a seek index")]
    ReservedTag,
    /// A stream that begins where another should go on: that one's writer flushed and never finished.
    /// [`skip_damage`](crate::HuffReader::skip_damage) goes on with the new one.
    #[error("a stream was never finished, and another begins here; salvaging (`huff -d --salvage`) reads both")]
    UnfinishedStream,
    /// Damage that [`repair`](crate::repair) leaves alone, since the input goes on after it.
    #[error(
        "the file goes on after the damage, so nothing was cut; salvaging (`huff -d --salvage`) reads what is intact"
    )]
    NoTornTail,
}

fn describe_start(looks_like: Option<&str>) -> String {
    looks_like.map_or("no magic number".into(), |name| format!("{name} data"))
}

fn describe_range(min: u64, max: u64) -> String {
    if min == max { min.to_string() } else { format!("{min} to {max}") }
}

impl Fault {
    pub(crate) fn at(self, offset: u64) -> Error {
        Error::Corrupt { offset, fault: self }
    }

    /// Passes `found` through if it lies within `min..=max`.
    pub(crate) fn check_range(field: &'static str, found: u64, min: usize, max: usize) -> Result<usize, Self> {
        let min = min as u64;
        let max = max as u64;
        if (min..=max).contains(&found) { Ok(found as usize) } else { Err(Self::OutOfRange { field, found, min, max }) }
    }
}
