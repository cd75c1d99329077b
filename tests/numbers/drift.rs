//! Steps are chosen for one span and inherited by the next, or named by the caller. Whatever the data turns out to be, it
//! comes back.

use crate::assert_decodes;
use crate::support::numbers::*;
use crate::support::{Random, blocks_of, flushed, mixture};
use huffio::{Element, Layout, Level, Options};

/// How a column is made. From one part of the data to the next, just one of these changes.
struct Source {
    /// How many distinct integers there are, as a power of two. A part has that many, or one more or less.
    variety: usize,
    walks: bool,
    factor: i64,
    /// As themselves, as labels, as decimals or as other floats.
    form: usize,
    digits: i32,
    /// One number in about so many is a special float, or no multiple of the factor.
    rarity: usize,
}

impl Source {
    fn new(random: &mut Random) -> Self {
        let mut source =
            Self { variety: 9, walks: false, factor: 1, form: random.below(4), digits: 2, rarity: 1 << 30 };
        (0..3).for_each(|_| source.drift(random));
        source
    }

    fn drift(&mut self, random: &mut Random) {
        match random.below(8) {
            0..3 => self.variety = (self.variety + random.below(7)).saturating_sub(4).min(20),
            3 => self.walks ^= true,
            4 => self.factor = [1, 2, 3, 256, 1000, 1 << 20][random.below(6)],
            5 => self.form = random.below(4),
            6 => self.digits = random.below(8) as i32,
            _ => self.rarity = 1 << random.below(16),
        }
    }

    fn column(&self, random: &mut Random, width: usize, count: usize) -> Array {
        let (mut level, kinds) = (0, ((1 << self.variety) + random.below(3) - 1).max(1));
        let integer = |_| {
            level = random.below(kinds) as i64 + if self.walks { level - (1 << self.variety) / 2 } else { 0 };
            level * self.factor
        };
        let integers = Array::new(width, (0..count).map(integer));
        match (self.form, width) {
            (1, _) => integers.map(width, |integer| Random(integer as u64).next() as i64),
            (2, 4 | 8) => {
                integers.divided(width, 10f64.powi(self.digits)).sprinkled(self.rarity, &special_floats(width))
            }
            (3, 4 | 8) => integers.scaled(width, std::f64::consts::PI),
            _ => integers.sprinkled(self.rarity, &[1]),
        }
    }
}

/// An array or records, in parts of any length.
fn drifting(random: &mut Random) -> Vec<Vec<u8>> {
    let field_count = [1, 1, 1, 2, 5][random.below(5)];
    let field = |_| ([1, 2, 2, 3, 4, 4, 8, 8][random.below(8)], random.below(4) == 0, Source::new(random));
    let mut fields = Vec::from_iter((0..field_count).map(field));
    let part = |_| {
        let count = (1 << random.below(15)) + random.below(2000 / field_count);
        let column = |(width, is_big_endian, source): &mut (usize, bool, Source)| {
            source.drift(random);
            let array = source.column(random, *width, count / field_count + 1);
            if *is_big_endian { array.big_endian() } else { array }
        };
        interleaved(&Vec::from_iter(fields.iter_mut().map(column)))
    };
    (0..5).map(part).collect()
}

/// The defaults for half of the cases.
fn any_options(random: &mut Random) -> Options {
    match random.below(8) {
        0..4 => Options::new(),
        4 | 5 => blocks_of(1000 + random.below(40_000)),
        6 => Options::new().format_version(1 + random.below(2) as u8).unwrap(),
        _ => Options::new().level([Level::Fast, Level::Best][random.below(2)]),
    }
}

#[test]
fn drifting_numbers_come_back() {
    for seed in 0..1500 {
        println!("seed {seed}");
        let random = &mut Random(seed);
        let (parts, options) = (drifting(random), any_options(random));
        let packed = if seed % 2 == 0 { options.compress(&parts.concat()) } else { flushed(options, &parts) };
        assert_decodes(&packed, &parts.concat());
    }
}

#[test]
fn any_data_comes_back_with_any_layout() {
    use Element::*;
    for seed in 0..600 {
        println!("seed {seed}");
        let random = &mut Random(seed);
        let fields =
            (0..1 << random.below(6)).map(|_| [Byte, Int8, Int16, Bf16, Int24, Int32, F32, F64][random.below(8)]);
        let layout = Layout::new(&Vec::from_iter(fields)).unwrap();
        let mut any_size = || random.next() >> [0, 32, 48, 54, 60, 62][random.below(6)];
        let dimensions = Vec::from_iter((0..seed % 4).map(|_| any_size().max(1)));
        let layout = layout.dimensions(&dimensions).unwrap().offset(if seed % 3 == 0 { any_size() } else { 0 });
        let layout = if random.below(4) == 0 { layout.big_endian() } else { layout };
        let data = if seed % 5 == 0 { mixture(random.below(9000)) } else { drifting(random).concat() };
        assert_decodes(&any_options(random).layout(layout).compress(&data), &data);
    }
}
