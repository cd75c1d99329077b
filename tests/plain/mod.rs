//! A slow second decoder, written from `docs/format.md` alone and in its order.
//!
//! It is an oracle only while it shares nothing with the library, so change it to follow the document, never the code.

/// What decoding came to: the data of all blocks that passed before the first refusal, and that refusal.
pub struct Outcome {
    pub data: Vec<u8>,
    pub refusal: Option<&'static str>,
}

/// The choices that the format leaves to the caller.
pub struct Settings {
    /// If false, CRCs are read but not compared, so that damaged input reaches the rules behind them.
    pub check_crcs: bool,
    /// The most bytes of data to decode, over all streams.
    pub limit: usize,
}

/// The refusal for a valid decoded length that would take the data past the limit, whatever follows that length.
pub const OVER_LIMIT: &str = "the data would pass the limit";

const MAGIC: [u8; 4] = [0xB7, 0x48, 0x55, 0x46];
const VERSION: u8 = 0x01;
const STORED: u8 = 0x01;
const RUN: u8 = 0x02;
const HUFFMAN: u8 = 0x04;
const PLANES: u8 = 0x08;
const SKIPPABLE: u8 = 0x10;
const END: u8 = 0x20;
const MAX_SIZE: u64 = 1_048_576;
const MAX_CODE_LENGTH: usize = 11;

type Checked<T> = Result<T, &'static str>;

/// Decodes every stream of `input`.
pub fn decode(input: &[u8], settings: &Settings) -> Outcome {
    let mut data = Vec::new();
    let refusal = streams(&mut Reader::new(input, "the input ends inside a stream"), settings, &mut data).err();
    Outcome { data, refusal }
}

fn require(rule: bool, refusal: &'static str) -> Checked<()> {
    if rule { Ok(()) } else { Err(refusal) }
}

/// Reads the input, a body or a lane. Each gets its own reader, so that no field can run into the next part.
struct Reader<'a> {
    rest: &'a [u8],
    /// How many bits of `rest[0]` have been read. It is 0 wherever the format has whole bytes.
    bits_read: u32,
    too_short: &'static str,
}

impl<'a> Reader<'a> {
    fn new(rest: &'a [u8], too_short: &'static str) -> Self {
        Reader { rest, bits_read: 0, too_short }
    }

    fn bytes(&mut self, count: usize) -> Checked<&'a [u8]> {
        let (bytes, rest) = self.rest.split_at_checked(count).ok_or(self.too_short)?;
        self.rest = rest;
        Ok(bytes)
    }

    fn byte(&mut self) -> Checked<u8> {
        Ok(self.bytes(1)?[0])
    }

    fn varint(&mut self) -> Checked<u64> {
        let mut value = 0u128;
        for group in 0..10 {
            let byte = self.byte()?;
            value |= u128::from(byte & 0x7F) << (7 * group);
            if byte & 0x80 == 0 {
                require(group == 0 || byte != 0, "a varint ends in a zero byte")?;
                return u64::try_from(value).map_err(|_| "a varint needs more than 64 bits");
            }
        }
        // However it goes on, it either needs more than 64 bits or ends in a zero byte.
        Err("a varint has more than ten bytes")
    }

    /// A varint from `least` to `MAX_SIZE`, which therefore fits a 32-bit `usize`.
    fn size(&mut self, least: u64, refusal: &'static str) -> Checked<usize> {
        let size = self.varint()?;
        require((least..=MAX_SIZE).contains(&size), refusal)?;
        Ok(size as usize)
    }

    fn bit(&mut self) -> Checked<usize> {
        let bit = (self.rest.first().ok_or(self.too_short)? >> (7 - self.bits_read)) & 1;
        self.bits_read = (self.bits_read + 1) % 8;
        if self.bits_read == 0 {
            self.rest = &self.rest[1..];
        }
        Ok(usize::from(bit))
    }

    fn bits(&mut self, count: usize) -> Checked<usize> {
        (0..count).try_fold(0, |value, _| Ok(2 * value + self.bit()?))
    }

    /// Counts the zero bits up to the next one bit, and passes that. A body is too short to overflow the count.
    fn zeros(&mut self) -> Checked<usize> {
        let mut count = 0;
        while self.bit()? == 0 {
            count += 1;
        }
        Ok(count)
    }

    fn padding(&mut self) -> Checked<()> {
        while self.bits_read != 0 {
            require(self.bit()? == 0, "a padding bit is set")?;
        }
        Ok(())
    }
}

/// The CRC-32 of `bytes` together with the bytes before them, whose CRC-32 is `before` (0 if there are none).
fn crc32(before: u32, bytes: &[u8]) -> u32 {
    let mut crc = !before;
    for &byte in bytes {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
        }
    }
    !crc
}

fn streams(input: &mut Reader, settings: &Settings, data: &mut Vec<u8>) -> Checked<()> {
    // An empty input and a leading zero byte both fail here, for want of the magic.
    stream(input, settings, data)?;
    while let Some(&next) = input.rest.first() {
        if next == 0 {
            input.byte()?;
        } else {
            stream(input, settings, data)?;
        }
    }
    Ok(())
}

fn stream(input: &mut Reader, settings: &Settings, data: &mut Vec<u8>) -> Checked<()> {
    require(input.bytes(MAGIC.len())? == MAGIC, "the magic is wrong")?;
    require(input.byte()? == VERSION, "the version is unknown")?;
    let start = data.len();
    let mut crc = 0;
    loop {
        match input.byte()? {
            END => return require(input.varint()? == (data.len() - start) as u64, "the total is wrong"),
            SKIPPABLE => {
                let skipped = body(input)?.rest;
                check_crc(input, settings, 0, skipped)?;
            }
            kind @ (STORED | RUN | HUFFMAN | PLANES) => crc = block(kind, input, settings, crc, data)?,
            _ => return Err("a block's kind is unknown"),
        }
    }
}

/// Appends a block's data only if all of the block passes, and returns its CRC.
fn block(kind: u8, input: &mut Reader, settings: &Settings, crc: u32, data: &mut Vec<u8>) -> Checked<u32> {
    let length = input.size(1, "a decoded length is out of range")?;
    let start = data.len();
    grow(data, length, settings.limit)?;
    let out = &mut data[start..];
    let filled = if kind == PLANES { planes_body(input, out) } else { block_or_plane(kind, input, out) };
    filled.and_then(|()| check_crc(input, settings, crc, out)).inspect_err(|_| data.truncate(start))
}

fn grow(data: &mut Vec<u8>, more: usize, limit: usize) -> Checked<()> {
    let length = data.len().checked_add(more).filter(|&length| length <= limit).ok_or(OVER_LIMIT)?;
    if length > data.capacity() {
        // Left to itself, the vector would double past the limit, and panic once it outgrew a 32-bit address space.
        let capacity = data.len().saturating_mul(2).clamp(length, limit);
        data.try_reserve_exact(capacity - data.len()).map_err(|_| "there is no memory for the data")?;
    }
    data.resize(length, 0);
    Ok(())
}

/// Fills `out` from one of the three kinds that blocks and planes share.
fn block_or_plane(kind: u8, input: &mut Reader, out: &mut [u8]) -> Checked<()> {
    match kind {
        STORED => out.copy_from_slice(input.bytes(out.len())?),
        RUN => out.fill(input.byte()?),
        HUFFMAN => huffman_body(input, out)?,
        _ => return Err("a plane's kind is unknown"),
    }
    Ok(())
}

/// Reads a body length, and splits off that many bytes.
fn body<'a>(input: &mut Reader<'a>) -> Checked<Reader<'a>> {
    let length = input.size(0, "a body length is out of range")?;
    Ok(Reader::new(input.bytes(length)?, "a body's fields take more than its length"))
}

/// Reads a CRC, which should run on from `before` over `bytes`, and returns it.
fn check_crc(input: &mut Reader, settings: &Settings, before: u32, bytes: &[u8]) -> Checked<u32> {
    let stored = u32::from_le_bytes([input.byte()?, input.byte()?, input.byte()?, input.byte()?]);
    require(!settings.check_crcs || stored == crc32(before, bytes), "a CRC is wrong")?;
    Ok(stored)
}

fn huffman_body(input: &mut Reader, out: &mut [u8]) -> Checked<()> {
    let mut body = body(input)?;
    let lanes = 1 << body.bits(3)?;
    require(lanes <= 64 && lanes <= out.len(), "there are too many lanes")?;
    let sizes = lane_sizes(&mut body, lanes)?;
    let code = table(&mut body)?;
    body.padding()?;
    for (number, size) in sizes.into_iter().enumerate() {
        let mut lane = Reader::new(body.bytes(size)?, "a lane ends before its last codeword");
        for symbol in out.iter_mut().skip(number).step_by(lanes) {
            *symbol = codeword(&mut lane, &code)?;
        }
        lane.padding()?;
        require(lane.rest.is_empty(), "a lane has a whole byte left")?;
    }
    require(body.rest.is_empty(), "the lanes end before the body does")
}

fn lane_sizes(body: &mut Reader, lanes: usize) -> Checked<Vec<usize>> {
    let width = body.bits(5)?;
    require(width <= 20, "the width is over 20")?;
    let smallest = body.size(1, "the smallest lane size is out of range")?;
    let differences = (0..lanes).map(|_| body.bits(width)).collect::<Checked<Vec<_>>>()?;
    require(differences.contains(&0), "no lane has the smallest size")?;
    require(width == 0 || differences.iter().any(|&d| d >> (width - 1) != 0), "the width is more than is needed")?;
    Ok(differences.iter().map(|difference| smallest + difference).collect())
}

/// For each code length, its symbols by byte value. That is the canonical order.
type Code = [Vec<u8>; MAX_CODE_LENGTH + 1];

fn table(body: &mut Reader) -> Checked<Code> {
    let mut code = Code::default();
    let (mut symbol, mut length, mut used) = (0usize, 8usize, 0);
    let mut after_gap = false;
    while used < 2048 {
        let q = body.zeros()?;
        let step = match 2 * q + body.bit()? {
            0 => 0,
            1 => 1,
            2 => -1,
            3 => {
                require(!after_gap, "a gap follows a gap")?;
                symbol += gap(body)?;
                after_gap = true;
                continue;
            }
            token if token & 1 == 0 => q as isize,
            _ => -(q as isize),
        };
        let byte = u8::try_from(symbol).map_err(|_| "the table runs past symbol 255")?;
        length = length.saturating_add_signed(step);
        require((1..=MAX_CODE_LENGTH).contains(&length), "a code length is out of range")?;
        code[length].push(byte);
        used += 1 << (MAX_CODE_LENGTH - length);
        require(used <= 2048, "the code is overfull")?;
        symbol += 1;
        after_gap = false;
    }
    Ok(code)
}

fn gap(body: &mut Reader) -> Checked<usize> {
    let zeros = body.zeros()?;
    // A step must follow, and would be refused after a gap of 256 or more. Refusing now keeps the number small.
    require(zeros < 8, "the table runs past symbol 255")?;
    Ok((1 << zeros) + body.bits(zeros)?)
}

fn codeword(lane: &mut Reader, code: &Code) -> Checked<u8> {
    // The codewords of one length count up from `first`, and bits that matched no shorter one are never below it.
    let (mut bits, mut first) = (0, 0);
    for symbols in &code[1..] {
        bits = 2 * bits + lane.bit()?;
        if let Some(&symbol) = symbols.get(bits - first) {
            return Ok(symbol);
        }
        first = 2 * (first + symbols.len());
    }
    Err("the code is incomplete")
}

fn planes_body(input: &mut Reader, out: &mut [u8]) -> Checked<()> {
    let mut body = body(input)?;
    let layout = body.byte()?;
    require(layout.count_ones() & 1 == 0, "the layout's parity is odd")?;
    require(layout & 0x40 == 0, "the layout's reserved bit is set")?;
    let size = 1usize << ((layout >> 4) & 3);
    require(size > 1, "the element exponent is 0")?;
    let rotated = layout & 0x08 != 0;
    let lead = usize::from(layout & 7);
    require(lead < size && out.len() >= lead + size, "the lead is too long, or no element fits")?;

    let count = (out.len() - lead) / size;
    let (lead_bytes, rest) = out.split_at_mut(lead);
    let (elements, tail_bytes) = rest.split_at_mut(count * size);
    lead_bytes.copy_from_slice(body.bytes(lead)?);
    tail_bytes.copy_from_slice(body.bytes(tail_bytes.len())?);

    let mut plane = vec![0; count];
    for number in 0..size {
        block_or_plane(body.byte()?, &mut body, &mut plane)?;
        for (element, &byte) in elements.chunks_exact_mut(size).zip(&plane) {
            element[number] = byte;
        }
    }
    if rotated {
        for element in elements.chunks_exact_mut(size) {
            let restored = u16::from_le_bytes([element[size - 2], element[size - 1]]).rotate_right(1);
            element[size - 2..].copy_from_slice(&restored.to_le_bytes());
        }
    }
    require(body.rest.is_empty(), "the planes end before the body does")
}
