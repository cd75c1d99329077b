//! Any data, options, write sizes, flush points and read sizes round-trip, with the same bytes on every back end.

#![no_main]

use huffio::{Backend, Element, HuffWriter, Level, Options};
use huffio_fuzz::{plain, read_in_pieces};
use libfuzzer_sys::arbitrary::{self, Arbitrary};
use std::io::Write;

#[derive(Debug, Arbitrary)]
struct Case<'a> {
    block_size: Option<u16>,
    level: u8,
    element: u8,
    /// Each write's size, and whether a flush follows it. One last write takes the rest.
    writes: Vec<(u16, bool)>,
    source_step: u16,
    read_size: u16,
    /// The pattern is repeated to this length, so that a short input can fill 64 lanes.
    len: Option<u16>,
    pattern: &'a [u8],
}

impl Case<'_> {
    fn options(&self) -> Options {
        use Element::*;
        let options: Options = Options::new()
            .level([Level::Fast, Level::Default, Level::Best][usize::from(self.level % 3)])
            .element([Auto, Byte, Int16, Int32, Int64, F16, Bf16, F32, F64][usize::from(self.element % 9)]);
        self.block_size.map_or(options, |size: u16| options.block_size(usize::from(size) + 1).unwrap())
    }

    fn data(&self) -> Vec<u8> {
        // Thousands of tiny blocks show nothing that a hundred do not.
        let most: usize = self.block_size.map_or(usize::MAX, |size: u16| 100 * (usize::from(size) + 1));
        self.pattern.iter().copied().cycle().take(self.len.map_or(self.pattern.len(), usize::from).min(most)).collect()
    }

    fn write(&self, mut data: &[u8], options: Options, piece_len: usize) -> Vec<u8> {
        let mut writer: HuffWriter<Vec<u8>> = HuffWriter::with_options(Vec::new(), options);
        for &(size, flush) in self.writes.iter().take(50) {
            let part: &[u8] = data.split_off(..data.len().min(size.into())).unwrap();
            part.chunks(piece_len).for_each(|piece: &[u8]| writer.write_all(piece).unwrap());
            if flush {
                writer.flush().unwrap();
            }
        }
        writer.write_all(data).unwrap();
        writer.finish().unwrap()
    }
}

libfuzzer_sys::fuzz_target!(|case: Case<'_>| {
    let (data, options): (Vec<u8>, Options) = (case.data(), case.options());
    let packed: Vec<u8> = case.write(&data, options, usize::MAX);
    let (step, read_size): (usize, usize) = (usize::from(case.source_step) + 1, usize::from(case.read_size) + 1);
    for backend in Backend::available() {
        assert!(case.write(&data, options.backend(backend), read_size) == packed);
        assert!(options.backend(backend).decompress(&packed, data.len()).as_ref() == Ok(&data));
    }
    // Built for fuzzing, the library passes over checksums. The plain decoder does not.
    let plain: plain::Outcome = plain::decode(&packed, &plain::Settings { check_crcs: true, limit: data.len() });
    assert!(plain.refusal.is_none() && plain.data == data);
    assert!(read_in_pieces(&packed, options, step, read_size) == (data, None));
});
