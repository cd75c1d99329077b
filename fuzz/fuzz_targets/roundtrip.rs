//! Any data, options, write sizes, flush points and read sizes round-trip, with the same bytes on every back end.

#![no_main]

use huffio::{Backend, Element, HuffWriter, Layout, Level, Options};
use huffio_fuzz::data::Recipe;
use huffio_fuzz::{plain, prepared, read_in_pieces};
use libfuzzer_sys::arbitrary::{self, Arbitrary, Unstructured};
use std::io::Write;

const ELEMENTS: &[Element] = &[
    Element::Byte,
    Element::Int8,
    Element::Int16,
    Element::Int24,
    Element::Int32,
    Element::Int64,
    Element::F16,
    Element::Bf16,
    Element::F32,
    Element::F64,
];

/// Many tiny blocks, writes or reads show nothing that these few do not.
const MAX_BLOCKS: usize = 6;
const MAX_WRITES: usize = 6;
const MAX_CALLS: usize = 64;

/// What a run may spend.
///
/// It comes from a hash of the input, so every mutation draws it afresh. As a field it would be inherited, and the slow
/// inputs, which cover the most, would take over the corpus.
struct Allowance {
    len: usize,
    best: bool,
    second_encoder: bool,
    plain_decoder: bool,
}

impl Allowance {
    fn of(input: &[u8]) -> Self {
        let [len, best, second_encoder, plain_decoder] = crc32fast::hash(input).to_le_bytes();
        let len = match len {
            // Planes of the widest elements are sampled.
            0 => 320 << 10,
            // Bodies are sampled, and have two pieces.
            1..=4 => 100 << 10,
            // The default level looks for records and long lags.
            5..=12 => 40 << 10,
            // Planes have bitmaps.
            13..=24 => 12 << 10,
            // Either side of the shortest bitmaps body.
            25..=130 => 2500,
            131..=230 => 400,
            _ => 40,
        };
        Allowance { len, best: best < 16, second_encoder: second_encoder < 96, plain_decoder: plain_decoder < 32 }
    }
}

#[derive(Arbitrary)]
enum BlockSize {
    Default,
    Small(u16),
    Largest,
}

/// A layout, which need not fit the data.
#[derive(Arbitrary)]
struct Named {
    fields: Vec<u8>,
    is_big_endian: bool,
    dimensions: Vec<u16>,
    offset: u16,
}

impl Named {
    fn layout(&self) -> Option<Layout> {
        let layout = Layout::new(&Vec::from_iter(self.fields.iter().map(|&field| pick(ELEMENTS, field)))).ok()?;
        let layout = layout.dimensions(&Vec::from_iter(self.dimensions.iter().map(|&len| len.into()))).ok()?;
        Some(if self.is_big_endian { layout.big_endian() } else { layout }.offset(self.offset.into()))
    }
}

#[derive(Arbitrary)]
struct Case<'a> {
    /// How far the data stays under its allowance.
    shortfall: u32,
    level: u8,
    element: Option<u8>,
    layout: Option<Named>,
    version: u8,
    backends: [u8; 2],
    block_size: BlockSize,
    recipe: Recipe<'a>,
    source_step: u16,
    read_size: u16,
    /// Each write's size, and whether a flush follows it. One last write takes the rest.
    writes: Vec<(u16, bool)>,
}

fn pick<T: Copy>(choices: &[T], choice: u8) -> T {
    choices[usize::from(choice) % choices.len()]
}

impl Case<'_> {
    fn options(&self, allowance: &Allowance, len: usize) -> Options {
        let highest = if allowance.best { Level::Best } else { Level::Default };
        let options = Options::new()
            .level(pick(&[highest, highest, Level::Default, Level::Fast], self.level))
            .element(self.element.map_or(Element::Auto, |element| pick(ELEMENTS, element)))
            .format_version(pick(&[3, 1, 3, 2, 3, 3], self.version))
            .unwrap();
        let options = self.layout.as_ref().and_then(Named::layout).map_or(options, |layout| options.layout(layout));
        match self.block_size {
            BlockSize::Default => options,
            BlockSize::Small(size) => options.block_size(usize::from(size).max(len / MAX_BLOCKS) + 1).unwrap(),
            BlockSize::Largest => options.block_size(1 << 20).unwrap(),
        }
    }

    fn write(&self, mut data: &[u8], options: Options, call_len: usize) -> Vec<u8> {
        let mut writer = HuffWriter::with_options(Vec::new(), options);
        for &(size, flush) in self.writes.iter().take(MAX_WRITES) {
            let part = data.split_off(..data.len().min(size.into())).unwrap();
            part.chunks(call_len).for_each(|chunk| writer.write_all(chunk).unwrap());
            if flush {
                writer.flush().unwrap();
            }
        }
        writer.write_all(data).unwrap();
        writer.finish().unwrap()
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(case) = Case::arbitrary_take_rest(Unstructured::new(input)) else { return };
    let allowance = Allowance::of(input);
    let len = allowance.len - case.shortfall as usize % (allowance.len + 1);
    let data = case.recipe.generate(len);
    prepared::round_trip(input, &data);

    let options = case.options(&allowance, len);
    let available: Vec<_> = Backend::available().collect();
    let [first, second] = case.backends.map(|backend| options.backend(pick(&available, backend)));
    let [step, call_len] = [case.source_step, case.read_size].map(|size| usize::from(size).max(len / MAX_CALLS) + 1);

    let packed = case.write(&data, first, usize::MAX);
    if allowance.second_encoder {
        assert!(case.write(&data, second, call_len) == packed);
    }
    assert!(first.decompress(&packed, len).as_ref() == Ok(&data));
    if allowance.plain_decoder {
        let plain = plain::decode(&packed, &plain::Settings { check_crcs: true, limit: len });
        assert_eq!(plain.refusal, None);
        assert!(plain.data == data);
    }
    assert!(read_in_pieces(&packed, second, step, call_len) == (data, None));
});
