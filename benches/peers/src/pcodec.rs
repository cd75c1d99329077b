//! Pcodec at its default level, on each column of a file in its own chunks, with one CRC-32.
//!
//! It is told the layout, and codes channels apart or together, whichever is smaller. Finding that out is not timed.
//! Gathering, widening and swapping bytes are, and numbers that need none of those are coded in place.

use crate::codec::{Codec, Input};
use crate::layout::{Field, Number, Section};
use bytemuck::Pod;
use half::f16;
use pco::ChunkConfig;
use pco::standalone::{simple_compress_into, simple_decompress_into};
use std::ops::Range;

/// How long a section or a column is.
type Length = [u8; 4];

#[derive(Default)]
pub struct Pcodec {
    /// Each section's start and its coder.
    sections: Vec<(usize, Records)>,
}

impl Pcodec {
    fn range(&self, section: usize, len: usize) -> Range<usize> {
        let start_of = |section| self.sections.get(section).map_or(len, |&(start, _)| len.min(start));
        start_of(section)..start_of(section + 1)
    }
}

impl Codec for Pcodec {
    fn prepare(&mut self, input: Input<'_>, packed: &mut [u8]) -> bool {
        self.sections = input.layout.iter().map(|section| (section.start, Records::new(&section.fields))).collect();
        for (index, Section { fields, .. }) in input.layout.iter().enumerate() {
            if fields.len() > 1 && fields.iter().all(|&field| field == fields[0]) {
                let data = &input.data[self.range(index, input.data.len())];
                let mut size = |records: &mut Records| -> usize {
                    data.chunks(input.call_len).map(|call| records.encode(call, packed)).sum()
                };
                let mut together = Records::new(&fields[..1]);
                if size(&mut together) <= size(&mut self.sections[index].1) {
                    self.sections[index].1 = together;
                }
            }
        }
        !self.sections.is_empty()
    }

    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let (crc, body) = packed.split_at_mut(size_of::<u32>());
        crc.copy_from_slice(&crc32fast::hash(data).to_le_bytes());
        crc.len()
            + join(self.sections.len(), body, |section, packed| {
                let range = self.range(section, data.len());
                self.sections[section].1.encode(&data[range], packed)
            })
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        let (crc, body) = packed.split_at(size_of::<u32>());
        for (section, packed) in parts(self.sections.len(), body).enumerate() {
            let range = self.range(section, data.len());
            self.sections[section].1.decode(packed, &mut data[range]);
        }
        assert_eq!(crc, crc32fast::hash(data).to_le_bytes());
    }
}

/// Has `write` make `count` parts, and puts a length in front of each but the last. Returns the size.
fn join(count: usize, packed: &mut [u8], mut write: impl FnMut(usize, &mut [u8]) -> usize) -> usize {
    let mut end = 0;
    for part in 0..count - 1 {
        let (length, body) = packed[end..].split_at_mut(size_of::<Length>());
        let len = write(part, body);
        length.copy_from_slice(&u32::try_from(len).expect("a part is under 4 GiB").to_le_bytes());
        end += length.len() + len;
    }
    end + write(count - 1, &mut packed[end..])
}

/// The reverse.
fn parts(count: usize, mut packed: &[u8]) -> impl Iterator<Item = &[u8]> {
    (1..=count).map(move |number| {
        if number == count {
            return packed;
        }
        let (&length, rest): (&Length, _) = packed.split_first_chunk().expect("the stream is valid");
        let part;
        (part, packed) = rest.split_at(u32::from_le_bytes(length) as usize);
        part
    })
}

/// Codes records as one column for each field. Bytes after the last whole record are stored, in front.
struct Records {
    record_len: usize,
    columns: Vec<Box<dyn Codec>>,
}

impl Records {
    fn new(fields: &[Field]) -> Self {
        let record_len = fields.iter().map(|field| field.width).sum();
        let mut offset = 0;
        let next_column = |&field: &Field| {
            let place = Place { record_len, offset, is_big_endian: field.is_big_endian };
            offset += field.width;
            column(field.number, place)
        };
        Self { record_len, columns: fields.iter().map(next_column).collect() }
    }
}

impl Codec for Records {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let (records, tail) = data.split_at(data.len() - data.len() % self.record_len);
        let (stored, body) = packed.split_at_mut(tail.len());
        stored.copy_from_slice(tail);
        tail.len() + join(self.columns.len(), body, |column, packed| self.columns[column].encode(records, packed))
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        let (stored, body) = packed.split_at(data.len() % self.record_len);
        let (records, tail) = data.split_at_mut(data.len() - stored.len());
        tail.copy_from_slice(stored);
        parts(self.columns.len(), body).zip(&mut self.columns).for_each(|(part, column)| column.decode(part, records));
    }
}

/// Where a field is in its record, and which way round.
#[derive(Clone, Copy)]
struct Place {
    record_len: usize,
    offset: usize,
    is_big_endian: bool,
}

fn column(number: Number, place: Place) -> Box<dyn Codec> {
    match number {
        Number::U8 => Column::boxed(place, u8::from_le_bytes, u8::to_le_bytes),
        Number::I16 => Column::boxed(place, i16::from_le_bytes, i16::to_le_bytes),
        Number::U16 => Column::boxed(place, u16::from_le_bytes, u16::to_le_bytes),
        Number::I32 => Column::boxed(place, i32::from_le_bytes, i32::to_le_bytes),
        Number::I64 => Column::boxed(place, i64::from_le_bytes, i64::to_le_bytes),
        Number::F16 => Column::boxed(place, f16::from_le_bytes, f16::to_le_bytes),
        Number::F32 => Column::boxed(place, f32::from_le_bytes, f32::to_le_bytes),
        Number::F64 => Column::boxed(place, f64::from_le_bytes, f64::to_le_bytes),
        Number::I24 => Column::boxed(
            place,
            |[low, middle, high]| i32::from_le_bytes([0, low, middle, high]) >> 8,
            |number| [number as u8, (number >> 8) as u8, (number >> 16) as u8],
        ),
        Number::Bf16 => Column::boxed(
            place,
            |[low, high]| f32::from_le_bytes([0, 0, low, high]),
            |number| ((number.to_bits() >> 16) as u16).to_le_bytes(),
        ),
    }
}

/// Codes a field of `WIDTH` bytes as numbers of type `T`. `read` and `write` are little-endian.
struct Column<T, Read, Write, const WIDTH: usize> {
    place: Place,
    read: Read,
    write: Write,
    numbers: Vec<T>,
}

fn reversed<const WIDTH: usize>(mut bytes: [u8; WIDTH]) -> [u8; WIDTH] {
    bytes.reverse();
    bytes
}

impl<T, Read, Write, const WIDTH: usize> Column<T, Read, Write, WIDTH>
where
    T: pco::data_types::Number + Pod,
    Read: Fn([u8; WIDTH]) -> T + 'static,
    Write: Fn(T) -> [u8; WIDTH] + 'static,
{
    fn boxed(place: Place, read: Read, write: Write) -> Box<dyn Codec> {
        Box::new(Self { place, read, write, numbers: Vec::new() })
    }

    fn works_in_place(&self) -> bool {
        let is_native = self.place.is_big_endian == cfg!(target_endian = "big");
        self.place.record_len == WIDTH && WIDTH == size_of::<T>() && is_native
    }

    fn gather(&mut self, records: &[u8]) -> &[T] {
        let Place { record_len, offset, is_big_endian } = self.place;
        let read = |&field: &[u8; WIDTH]| (self.read)(if is_big_endian { reversed(field) } else { field });
        self.numbers.clear();
        if record_len == WIDTH {
            // Without a stride, the loop is vectorised.
            self.numbers.extend(records.as_chunks().0.iter().map(read));
        } else {
            let fields = records.chunks_exact(record_len).map(|record| record[offset..].first_chunk());
            self.numbers.extend(fields.map(|field| read(field.expect("the field is in the record"))));
        }
        &self.numbers
    }

    fn scatter(&self, records: &mut [u8]) {
        let Place { record_len, offset, is_big_endian } = self.place;
        let fields = self.numbers.iter().map(|&number| (self.write)(number));
        let fields = fields.map(|field| if is_big_endian { reversed(field) } else { field });
        if record_len == WIDTH {
            records.as_chunks_mut().0.iter_mut().zip(fields).for_each(|(record, field)| *record = field);
        } else {
            for (record, field) in records.chunks_exact_mut(record_len).zip(fields) {
                record[offset..][..WIDTH].copy_from_slice(&field);
            }
        }
    }
}

impl<T, Read, Write, const WIDTH: usize> Codec for Column<T, Read, Write, WIDTH>
where
    T: pco::data_types::Number + Pod,
    Read: Fn([u8; WIDTH]) -> T + 'static,
    Write: Fn(T) -> [u8; WIDTH] + 'static,
{
    fn encode(&mut self, records: &[u8], packed: &mut [u8]) -> usize {
        let room = packed.len();
        let numbers = match bytemuck::try_cast_slice(records) {
            Ok(numbers) if self.works_in_place() => numbers,
            _ => self.gather(records),
        };
        let config = ChunkConfig::default().with_enable_8_bit(true);
        room - simple_compress_into(numbers, &config, packed).expect("the buffer is large enough").len()
    }

    fn decode(&mut self, packed: &[u8], records: &mut [u8]) {
        let fill = |numbers: &mut [T]| {
            let progress = simple_decompress_into(packed, numbers).expect("the stream is valid");
            assert_eq!(progress.n_processed, numbers.len());
        };
        match bytemuck::try_cast_slice_mut(records) {
            Ok(numbers) if self.works_in_place() => fill(numbers),
            _ => {
                self.numbers.resize(records.len() / self.place.record_len, T::zeroed());
                fill(&mut self.numbers);
                self.scatter(records);
            }
        }
    }
}
