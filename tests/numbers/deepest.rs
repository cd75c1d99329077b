//! Blocks built by hand to take the most memory: last planes and masks are sparse twice over, with the longest rests
//! that the format allows, and bitmaps at the bottom.

use crate::support::Random;
use huffio::{Error, Fault};
use std::ops::RangeInclusive;

const MAX_RECORDS_LEN: usize = 512 << 10;

#[derive(Debug, Clone, Copy)]
enum Form {
    Planes,
    Dictionary,
    Decimals { exceptions: usize },
}

/// What a block is made of.
#[derive(Debug, Clone, Copy)]
pub struct Deepest {
    len: usize,
    width: usize,
    form: Form,
    has_lags: bool,
    /// Records have one more field of a single byte, which leaves the most for this one.
    in_records: bool,
}

impl Deepest {
    /// Every width in every form, for `len` bytes of data.
    pub fn all(len: usize) -> Vec<Self> {
        let mut all = Vec::new();
        for (width, in_records) in [1, 2, 3, 4, 8].into_iter().flat_map(|width| [(width, false), (width, true)]) {
            let mut forms = vec![Form::Planes];
            forms.extend((width > 1).then_some(Form::Dictionary));
            if width >= 4 {
                let count = len / (width + usize::from(in_records));
                forms.extend([1, count - 1].map(|exceptions| Form::Decimals { exceptions }));
            }
            for form in forms.into_iter().filter(|_| !in_records || len <= MAX_RECORDS_LEN) {
                all.extend([false, true].map(|has_lags| Self { len, width, form, has_lags, in_records }));
            }
        }
        all
    }

    /// A stream of this one block. Its CRC is that of what the library decodes.
    pub fn stream(self) -> Vec<u8> {
        let kind = if self.in_records { 0x0E } else { 0x0D };
        let front = [&b"\xB7HUF\x03\x00"[..], &[kind], &varint(self.len), &with_length(&self.body())].concat();
        let with_crc = |crc: u32| [&front[..], &crc.to_le_bytes(), &[0x20], &varint(self.len)].concat();
        match huffio::decompress(&with_crc(0), self.len) {
            Err(Error::Corrupt { fault: Fault::Checksum { found, .. }, .. }) => with_crc(found),
            other => panic!("{self:?}: {:?}", other.err()),
        }
    }

    fn body(self) -> Vec<u8> {
        let record_len = self.width + usize::from(self.in_records);
        let (count, loose) = (self.len / record_len, self.len % record_len);
        // The loose bytes are the lead, so there is no tail.
        let mut body = guarded(&[loose]);
        if self.in_records {
            body.extend(guarded(&[record_len, 1, 0, 0]));
            body.extend(self.planes(1, count));
        }
        body.extend(self.column(count));
        body.extend(vec![0; loose]);
        body
    }

    fn column(self, count: usize) -> Vec<u8> {
        let width = self.width;
        let head = |form| guarded(&[width, usize::from(width > 1), form]);
        match self.form {
            Form::Planes => [head(0), self.planes(width, count)].concat(),
            Form::Dictionary => {
                let size = (count / 2).min(1 << 16);
                let high_plane = if size > 256 { plane(count, size / 256) } else { Vec::new() };
                [head(1), guarded(&[size, 0]), plane(count, size.min(256)), high_plane, self.planes(width, size)]
                    .concat()
            }
            Form::Decimals { exceptions } => {
                let mask = sparse(&low_first((0..count).map(|place| u8::from(place < exceptions)), 1), 2);
                let [integers, others] = [count - exceptions, exceptions].map(|count| self.planes(width, count));
                [head(2), guarded(&[2, 0, exceptions]), integers, others, mask].concat()
            }
        }
    }

    fn planes(self, width: usize, count: usize) -> Vec<u8> {
        let (filter, seeds) = match count {
            67.. if self.has_lags => (guarded(&[4, 1, 65, 3]), 1),
            _ => (guarded(&[usize::from(width > 1)]), 0),
        };
        // Runs of anything but zeros take as much room as other planes, and keep the block short.
        [filter, vec![7; seeds * width], [0x02, 7].repeat(width - 1), plane(count - seeds, 256)].concat()
    }
}

fn varint(number: usize) -> Vec<u8> {
    if number < 0x80 { vec![number as u8] } else { [vec![number as u8 | 0x80], varint(number >> 7)].concat() }
}

fn guarded(numbers: &[usize]) -> Vec<u8> {
    numbers.iter().flat_map(|number| varint(2 * number + number.count_ones() as usize % 2)).collect()
}

fn with_length(fields: &[u8]) -> Vec<u8> {
    [&varint(fields.len()), fields].concat()
}

fn low_first(fields: impl Iterator<Item = u8>, bits: u32) -> Vec<u8> {
    let (mut bytes, mut pending, mut held) = (Vec::new(), 0u16, 0);
    for field in fields {
        (pending, held) = (pending | u16::from(field) << held, held + bits);
        if held >= 8 {
            bytes.push(pending as u8);
            (pending, held) = (pending >> 8, held - 8);
        }
    }
    bytes.extend((held > 0).then_some(pending as u8));
    bytes
}

/// A kind and a body of `count` symbols below `bound`, most of them zeros.
fn plane(count: usize, bound: usize) -> Vec<u8> {
    let mut random = Random(count as u64);
    let symbols: Vec<_> = (0..count).map(|place| if place % 4 == 1 { random.below(bound) as u8 } else { 0 }).collect();
    sparse(&symbols, 2)
}

/// A kind and a body. Only as many symbols are left out of the rest as must be.
fn sparse(symbols: &[u8], depth: usize) -> Vec<u8> {
    if depth == 0 {
        return bitmaps(symbols);
    }
    let mut counts = [0; 256];
    symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
    let common = (0..=255).max_by_key(|&symbol| counts[usize::from(symbol)]).unwrap();
    let (mut rest, mut to_leave_out) = (Vec::new(), symbols.len() / 8);
    let bit = |&symbol: &u8| {
        let is_left_out = symbol == common && to_leave_out > 0;
        to_leave_out -= usize::from(is_left_out);
        rest.extend((!is_left_out).then_some(symbol));
        u8::from(!is_left_out)
    };
    let mask = low_first(symbols.iter().map(bit), 1);
    [vec![0x80], with_length(&[vec![common], sparse(&mask, depth - 1), sparse(&rest, depth - 1)].concat())].concat()
}

/// A kind and a body, with the code length 1 for the byte 0, 8 for the byte 1 and 9 for all others.
fn bitmaps(symbols: &[u8]) -> Vec<u8> {
    /// Each is the zero child of a fork, but for the last.
    const GROUPS: [RangeInclusive<u8>; 9] =
        [0..=0, 2..=129, 130..=193, 194..=225, 226..=241, 242..=249, 250..=253, 1..=1, 254..=255];
    // The steps −7, +7 and +1, then 253 steps of 0, and padding.
    let mut fields = [&[0x01, 0x80, 0xBA][..], &[0xAA; 62], &[0xA8]].concat();
    for piece in symbols.chunks(1 << 16) {
        let mut left = piece.to_vec();
        for group in &GROUPS {
            if *group.end() != 255 {
                fields.extend(low_first(left.iter().map(|symbol| u8::from(!group.contains(symbol))), 1));
            }
            let members = left.extract_if(.., |symbol| group.contains(symbol));
            fields.extend(low_first(members.map(|symbol| symbol - group.start()), group.len().ilog2()));
        }
    }
    [vec![0x40], with_length(&fields)].concat()
}
