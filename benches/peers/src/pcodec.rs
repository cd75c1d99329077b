//! Pcodec at its default level, on the whole file in its own chunks, with one CRC-32.
//!
//! It is told the type, and gets the channel layout that makes the file smaller. Finding that layout is not timed.
//! Shuffling and widening are, and numbers that need neither are coded in place.

use crate::array::{Array, Number};
use crate::codec::Codec;
use bytemuck::Pod;
use half::f16;
use pco::standalone::{simple_compress_into, simple_decompress_into};
use pco::{ChunkConfig, PagingSpec};

/// Holds the coder for the current file.
#[derive(Default)]
pub struct Pcodec(Option<Box<dyn Codec>>);

impl Codec for Pcodec {
    fn prepare(&mut self, array: Option<Array>, data: &[u8], packed: &mut [u8]) -> bool {
        self.0 = array.map(|Array { number, channels }| {
            let mut best = coder(number, 1);
            if channels > 1 {
                let mut apart = coder(number, channels);
                if apart.encode(data, packed) < best.encode(data, packed) {
                    best = apart;
                }
            }
            best
        });
        self.0.is_some()
    }

    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let (crc, body) = packed.split_at_mut(size_of::<u32>());
        crc.copy_from_slice(&crc32fast::hash(data).to_le_bytes());
        crc.len() + self.0.as_mut().expect("the file has a type").encode(data, body)
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        let (crc, body) = packed.split_at(size_of::<u32>());
        self.0.as_mut().expect("the file has a type").decode(body, data);
        assert_eq!(crc, crc32fast::hash(data).to_le_bytes());
    }
}

fn coder(number: Number, channels: usize) -> Box<dyn Codec> {
    match number {
        Number::U8 => Typed::boxed(channels, u8::from_le_bytes, u8::to_le_bytes),
        Number::I16 => Typed::boxed(channels, i16::from_le_bytes, i16::to_le_bytes),
        Number::U16 => Typed::boxed(channels, u16::from_le_bytes, u16::to_le_bytes),
        Number::I32 => Typed::boxed(channels, i32::from_le_bytes, i32::to_le_bytes),
        Number::I64 => Typed::boxed(channels, i64::from_le_bytes, i64::to_le_bytes),
        Number::F16 => Typed::boxed(channels, f16::from_le_bytes, f16::to_le_bytes),
        Number::F32 => Typed::boxed(channels, f32::from_le_bytes, f32::to_le_bytes),
        Number::F64 => Typed::boxed(channels, f64::from_le_bytes, f64::to_le_bytes),
        Number::I24 => Typed::boxed(
            channels,
            |[low, middle, high]| i32::from_le_bytes([0, low, middle, high]) >> 8,
            |number| [number as u8, (number >> 8) as u8, (number >> 16) as u8],
        ),
        Number::Bf16 => Typed::boxed(
            channels,
            |[low, high]| f32::from_le_bytes([0, 0, low, high]),
            |number| ((number.to_bits() >> 16) as u16).to_le_bytes(),
        ),
    }
}

/// Codes elements of `WIDTH` bytes as numbers of type `T`, one channel after the other.
struct Typed<T, Read, Write, const WIDTH: usize> {
    channels: usize,
    read: Read,
    write: Write,
    numbers: Vec<T>,
}

impl<T, Read, Write, const WIDTH: usize> Typed<T, Read, Write, WIDTH>
where
    T: pco::data_types::Number + Pod,
    Read: Fn([u8; WIDTH]) -> T + 'static,
    Write: Fn(T) -> [u8; WIDTH] + 'static,
{
    fn boxed(channels: usize, read: Read, write: Write) -> Box<dyn Codec> {
        Box::new(Self { channels, read, write, numbers: Vec::new() })
    }

    fn works_in_place(&self) -> bool {
        self.channels == 1 && WIDTH == size_of::<T>() && cfg!(target_endian = "little")
    }

    /// The defaults, but no chunk spans two channels.
    fn config(&self, channel_len: usize) -> ChunkConfig {
        let chunks = PagingSpec::default().n_per_page(channel_len).expect("the default suits any length");
        ChunkConfig::default().with_enable_8_bit(true).with_paging_spec(PagingSpec::Exact(chunks.repeat(self.channels)))
    }

    fn gather(&mut self, elements: &[[u8; WIDTH]]) -> &[T] {
        self.numbers.clear();
        if self.channels == 1 {
            // Without a stride, the loop is vectorised.
            self.numbers.extend(elements.iter().map(|&element| (self.read)(element)));
        } else {
            for channel in 0..self.channels {
                self.numbers.extend(elements.chunks_exact(self.channels).map(|frame| (self.read)(frame[channel])));
            }
        }
        &self.numbers
    }

    fn scatter(&self, elements: &mut [[u8; WIDTH]]) {
        if self.channels == 1 {
            elements.iter_mut().zip(&self.numbers).for_each(|(element, &number)| *element = (self.write)(number));
        } else {
            let channel_len = elements.len() / self.channels;
            for channel in 0..self.channels {
                let numbers = &self.numbers[channel * channel_len..];
                for (frame, &number) in elements.chunks_exact_mut(self.channels).zip(numbers) {
                    frame[channel] = (self.write)(number);
                }
            }
        }
    }
}

/// Bytes after the last whole frame are stored, in front of the rest.
impl<T, Read, Write, const WIDTH: usize> Codec for Typed<T, Read, Write, WIDTH>
where
    T: pco::data_types::Number + Pod,
    Read: Fn([u8; WIDTH]) -> T + 'static,
    Write: Fn(T) -> [u8; WIDTH] + 'static,
{
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let room = packed.len();
        let channel_len = data.len() / (WIDTH * self.channels);
        let (frames, tail) = data.split_at(channel_len * WIDTH * self.channels);
        let (stored, body) = packed.split_at_mut(tail.len());
        stored.copy_from_slice(tail);
        let config = self.config(channel_len);
        let numbers = match bytemuck::try_cast_slice(frames) {
            Ok(numbers) if self.works_in_place() => numbers,
            _ => self.gather(frames.as_chunks().0),
        };
        room - simple_compress_into(numbers, &config, body).expect("the buffer is large enough").len()
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        let (stored, body) = packed.split_at(data.len() % (WIDTH * self.channels));
        let (frames, tail) = data.split_at_mut(data.len() - stored.len());
        tail.copy_from_slice(stored);
        let fill = |numbers: &mut [T]| {
            assert_eq!(simple_decompress_into(body, numbers).expect("the stream is valid").n_processed, numbers.len());
        };
        match bytemuck::try_cast_slice_mut(frames) {
            Ok(numbers) if self.works_in_place() => fill(numbers),
            _ => {
                self.numbers.resize(frames.len() / WIDTH, T::zeroed());
                fill(&mut self.numbers);
                self.scatter(frames.as_chunks_mut().0);
            }
        }
    }
}
