//! What goes in comes out, and the bytes between depend on nothing but data, options and flushes.

use crate::check;
use crate::decoders::assert_decodes;
use crate::support::*;
use huffio::{Backend, Element, HuffReader, HuffWriter, Level, Options};
use quickcheck::{Arbitrary, Gen};
use std::io::{self, BufRead, Read, Seek, Write};

pub const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];
pub const ELEMENTS: [Element; 11] = {
    use Element::*;
    [Auto, Byte, Int16, Int32, Int64, F16, Bf16, F32, F64, Int24, Int8]
};

/// A length whose logarithm is about uniform.
fn length(g: &mut Gen, max_bits: u32) -> usize {
    1 + u32::arbitrary(g) as usize % (1 << (u32::arbitrary(g) % (max_bits + 1)))
}

#[derive(Clone)]
pub struct Case {
    pub options: Options,
    /// The data between flushes.
    pub parts: Vec<Vec<u8>>,
    pub write_size: usize,
    pub read_size: usize,
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let lengths: Vec<usize> = self.parts.iter().map(Vec::len).collect();
        write!(f, "{:?}, parts {lengths:?}, writes {}, reads {}", self.options, self.write_size, self.read_size)
    }
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let block_size = if bool::arbitrary(g) { length(g, 20) } else { 128 << 10 };
        let element = if bool::arbitrary(g) { *g.choose(&ELEMENTS).unwrap() } else { Element::Auto };
        let options = blocks_of(block_size).level(*g.choose(&LEVELS).unwrap()).element(element);
        let options = options.format_version(*g.choose(&[3, 3, 3, 3, 2, 1]).unwrap()).unwrap();
        let layouts =
            ["i16[2]@44", "f32be[30,36]", "i64,2*f64,i16,u8", "u8[3]", "byte"].map(|text| text.parse().unwrap());
        let options = if u8::arbitrary(g) % 8 == 0 { options.layout(*g.choose(&layouts).unwrap()) } else { options };
        let part = |g: &mut Gen| {
            let len = (length(g, 12) * length(g, 7)).min(50 * block_size);
            let mask = u8::arbitrary(g);
            let shapes: [&dyn Fn() -> Vec<u8>; 11] = [
                &|| text(len),
                &|| binary(len),
                &|| floats(2, len),
                &|| floats(4, len),
                &|| timestamps(len),
                &|| samples([1, 2, 3, 4, 8][len % 5], 1 + usize::from(mask % 4), len),
                &|| mostly_zeros(2 + usize::from(mask), len),
                &|| numbers::labels(8, 1 + 2 * usize::from(mask), len / 8).bytes(),
                &|| numbers::interleaved(&numbers::trades(len / 25)),
                &|| mixture(len / 6),
                &|| noise(len).iter().map(|byte| byte & mask).collect(),
            ];
            g.choose(&shapes).unwrap()()
        };
        let parts = (0..u8::arbitrary(g) % 5).map(|_| part(g)).collect();
        Self { options, parts, write_size: length(g, 18), read_size: length(g, 18) }
    }
}

impl Case {
    pub fn write(&self, options: Options) -> Vec<u8> {
        let mut writer = HuffWriter::with_options(Vec::new(), options);
        for part in &self.parts {
            part.chunks(self.write_size).for_each(|piece| writer.write_all(piece).unwrap());
            writer.flush().unwrap();
        }
        writer.try_finish().unwrap();
        assert_eq!(writer.total_in(), self.parts.concat().len() as u64);
        assert_eq!(writer.total_out(), writer.get_ref().len() as u64);
        writer.finish().unwrap()
    }

    /// Takes turns between `Read` and `BufRead`.
    pub fn read(&self, packed: &[u8], options: Options) -> Vec<u8> {
        let mut reader = HuffReader::with_options(packed, options);
        let (mut data, mut buffer) = (Vec::new(), vec![0; self.read_size]);
        while let len @ 1.. = reader.read(&mut buffer).unwrap() {
            data.extend_from_slice(&buffer[..len]);
            if data.len() % 3 == 0 {
                let buffered = reader.fill_buf().unwrap();
                let len = data.write(&buffered[..buffered.len() / 2]).unwrap();
                reader.consume(len);
            }
            assert_eq!(reader.total_out(), data.len() as u64);
        }
        assert_eq!(reader.total_in(), packed.len() as u64);
        data
    }
}

#[test]
fn any_shape_block_size_write_size_and_read_size_on_every_back_end() {
    fn property(case: Case) {
        let (packed, data) = (flushed(case.options, &case.parts), case.parts.concat());
        assert_decodes(&packed, &data);
        for backend in Backend::available() {
            assert!(case.write(case.options.backend(backend)) == packed, "{backend:?}");
            assert!(case.read(&packed, Options::new().backend(backend)) == data, "{backend:?}");
        }
    }
    check(300, property as fn(Case));
}

#[test]
fn the_slice_functions_write_what_the_writer_does() {
    fn property(case: Case) {
        let data = case.parts.concat();
        let packed = case.options.compress(&data);
        assert!(packed == flushed(case.options, &[&data]));
        assert!(packed.len() <= case.options.max_compressed_len(data.len()));
    }
    check(150, property as fn(Case));
}

#[test]
fn lengths_around_the_block_size() {
    const B: usize = 128 << 10;
    for len in [0, 1, B - 1, B, B + 1, 2 * B] {
        for data in [text(len), noise(len), vec![0xAB; len], floats(4, len)] {
            assert_decodes(&huffio::compress(&data), &data);
        }
    }
}

#[test]
fn two_values_ending_on_every_bit_of_every_lane() {
    for len in (100..120).chain(2048..2048 + 65).chain((131_072..131_072 + 520).step_by(37)) {
        let data: Vec<u8> = noise(len).iter().map(|byte| byte % 2 * 255).collect();
        let packed = blocks_of(1 << 20).compress(&data);
        assert!(packed.len() < len / 8 + len / 200 + 40);
        assert_decodes(&packed, &data);
    }
}

#[test]
fn tables_of_every_size() {
    for symbols in 2..=256 {
        // 256 equally common values would be stored, so one is made commoner.
        let mut data: Vec<u8> = (0..symbols * 40).map(|index| (index % symbols * 255 / (symbols - 1)) as u8).collect();
        data.extend(vec![0; if symbols > 128 { 3000 } else { 0 }]);
        for level in [Level::Fast, Level::Best] {
            let packed = Options::new().level(level).element(Element::Byte).compress(&data);
            assert!(packed.len() < data.len(), "{symbols} symbols");
            assert_decodes(&packed, &data);
        }
    }
}

#[test]
fn a_default_reader_decodes_every_accepted_option() {
    for block_size in [1, 2, 7, 127, 128, 16_384, 16_385, (1 << 20) - 1, 1 << 20] {
        let data = mixture((block_size / 5).max(40));
        for (index, element) in ELEMENTS.into_iter().enumerate() {
            for level in LEVELS.into_iter().filter(|_| block_size < 1 << 19 || index % 4 == 0) {
                let packed = blocks_of(block_size).level(level).element(element).compress(&data);
                assert!(huffio::decompress(&packed, data.len()).unwrap() == data, "{block_size} {level:?} {element:?}");
            }
        }
    }
}

#[test]
fn block_sizes_out_of_range_are_refused_where_they_are_set() {
    let message = |size| Options::new().block_size(size).unwrap_err().to_string();
    assert_eq!(message(0), "block size is 0, expected 1 to 1048576");
    assert_eq!(message((1 << 20) + 1), "block size is 1048577, expected 1 to 1048576");
}

#[test]
fn unknown_format_versions_are_refused_where_they_are_set() {
    assert_eq!(Options::new().format_version(1).unwrap().compress(b"")[4], 1);
    assert_eq!(Options::new().format_version(0).unwrap_err().to_string(), "format version is 0, expected 1 to 3");
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs temporary files")]
fn through_a_real_file() {
    let data = mixture(100_000);
    let mut writer = HuffWriter::new(tempfile::tempfile().unwrap());
    io::copy(&mut data.as_slice(), &mut writer).unwrap();
    let mut file = writer.finish().unwrap();
    file.rewind().unwrap();
    let mut restored = Vec::new();
    io::copy(&mut HuffReader::new(file), &mut restored).unwrap();
    assert!(restored == data);
}

#[test]
#[ignore = "takes a while: run it with --ignored"]
fn totals_are_exact_past_four_gibibytes() {
    const LEN: u64 = 5 << 30;
    let (source, sink) = io::pipe().unwrap();
    let writing = std::thread::spawn(move || {
        let (mut writer, piece) = (HuffWriter::new(sink), [noise(7 << 17), text(1 << 17)].concat());
        (0..LEN >> 20).for_each(|_| writer.write_all(&piece).unwrap());
        writer.try_finish().unwrap();
        (writer.total_in(), writer.total_out())
    });
    let mut reader = HuffReader::new(source);
    assert_eq!(io::copy(&mut reader, &mut io::sink()).unwrap(), LEN);
    assert_eq!(writing.join().unwrap(), (LEN, reader.total_in()));
    assert_eq!(reader.total_out(), LEN);
    assert!(reader.total_in() > 1 << 32);
}

#[test]
fn types_are_send_sync_and_unwind_safe() {
    fn is_thread_safe<T: Send + Sync>(_: T) {}
    is_thread_safe((HuffWriter::new(Vec::new()), HuffReader::new(io::empty()), huffio::Blocks::new(io::empty())));
    is_thread_safe((Options::new(), huffio::Code::from_counts(&[1; 256]), huffio::decompress(&[], 0)));
    fn is_unwind_safe<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: T) {}
    is_unwind_safe((HuffWriter::new(Vec::new()), HuffReader::new(io::empty())));
    #[cfg(feature = "tokio")]
    is_thread_safe((huffio::AsyncHuffWriter::new(Vec::new()), huffio::AsyncHuffReader::new(tokio::io::empty())));
}
