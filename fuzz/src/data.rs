//! Cheap generators that turn a few bytes of fuzzer input into data that the encoder has to think about.

use libfuzzer_sys::arbitrary::{self, Arbitrary};

const MAX_CHANGES: usize = 3;
const MAX_BURSTS: usize = 16;
const MAX_FIELDS: usize = 40;

/// Data of any length.
#[derive(Arbitrary)]
pub struct Recipe<'a> {
    seed: u16,
    shape: Shape<'a>,
    /// Other shapes that take over on the way, to make the encoder cut blocks.
    changes: Vec<(Place, Shape<'a>)>,
    bursts: Vec<Burst>,
}

/// An array or records, in which one property of one field changes at a time.
#[derive(Arbitrary)]
pub struct Drift {
    seed: u16,
    field: Samples,
    more_fields: Vec<Samples>,
    /// Each part's length in 128ths of a block, the field that changes after it, and how.
    parts: [(u8, u8, Change); 4],
}

#[derive(Arbitrary, Clone, Copy)]
enum Change {
    Form(Form),
    NoiseBits(u8),
    Order(u8),
    Rarity(u8),
}

/// A fraction of the data's length.
#[derive(Arbitrary, Clone, Copy)]
struct Place(u16);

/// A few bytes unlike their surroundings, which a sample is likely to miss or to overrate.
#[derive(Arbitrary)]
struct Burst {
    place: Place,
    len_exponent: u8,
    first: u8,
    step: u8,
}

#[derive(Arbitrary)]
enum Shape<'a> {
    Skewed(Skewed),
    Samples(Samples),
    Sparse(Sparse),
    Floats(Floats),
    Records(Records),
    Repeated(&'a [u8]),
}

/// Sets of equally likely values, each set rarer than the one before: deep trees, and groups of every size.
#[derive(Arbitrary)]
struct Skewed {
    first: u8,
    stride: u8,
    set_bits: u8,
    steepness: u8,
}

/// Interleaved channels of integers that are noise, a random walk, or the sum of one, and how they are saved.
#[derive(Arbitrary, Clone)]
struct Samples {
    width: u8,
    is_big_endian: bool,
    form: Form,
    channels: u8,
    /// If so, the channels are the columns of an image, and neighbours change alike.
    is_image: bool,
    phase: u8,
    order: u8,
    noise_bits: u8,
    /// Noise that is mostly zero makes sparse planes.
    rarity: u8,
    drift: i8,
}

/// What stands in the data for each integer.
#[derive(Arbitrary, Clone, Copy)]
enum Form {
    Itself,
    /// A multiple, for a divisor.
    Multiple {
        factor: u16,
        shift: u8,
    },
    /// One of a few values that lie far apart, for a dictionary.
    Label {
        bits: u8,
    },
    /// A float, if the width has one. Exceptions have any bits, and half are NaNs.
    Decimal {
        exponent: u8,
        multiplies: bool,
        bits: u8,
        exception_rarity: u8,
    },
}

/// Fields of different kinds side by side.
#[derive(Arbitrary)]
struct Records {
    phase: u8,
    first: [Samples; 2],
    more: Vec<Samples>,
}

/// One value, with runs of others in between.
#[derive(Arbitrary)]
struct Sparse {
    common: u8,
    gap_bits: u8,
    run_bits: u8,
    value_bits: u8,
}

/// Like weights: any sign and mantissa, and few exponents.
#[derive(Arbitrary)]
struct Floats {
    format: u8,
    phase: u8,
}

/// Xorshift with a final multiplication. It has no branches, which instrumentation makes slow.
struct Random(u64);

impl Random {
    fn word(&mut self) -> u64 {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        self.0.wrapping_mul(0x2545_F491_4F6C_DD1D)
    }

    /// A number of `count` bits, 0 to 63.
    fn bits(&mut self, count: u8) -> u64 {
        self.word() >> 1 >> (63 - count)
    }
}

impl Recipe<'_> {
    pub fn generate(&self, len: usize) -> Vec<u8> {
        let mut random = Random(0x9E37_79B9_7F4A_7C15 ^ u64::from(self.seed));
        let mut changes: Vec<_> = self.changes.iter().take(MAX_CHANGES).collect();
        changes.sort_by_key(|(place, _)| place.0);
        let mut data = Vec::with_capacity(len);
        let mut shape = &self.shape;
        for (place, next) in changes {
            data.extend(shape.generate(place.within(len) - data.len(), &mut random));
            shape = next;
        }
        data.extend(shape.generate(len - data.len(), &mut random));
        self.bursts.iter().take(MAX_BURSTS).for_each(|burst| burst.overwrite(&mut data));
        data
    }
}

impl Drift {
    pub fn generate(&self, block_size: usize) -> Vec<u8> {
        let mut random = Random(0x9E37_79B9_7F4A_7C15 ^ u64::from(self.seed));
        let mut fields = Vec::from_iter([&self.field].into_iter().chain(&self.more_fields).take(MAX_FIELDS).cloned());
        let record_len = record_len(&fields);
        let mut data = Vec::new();
        for &(len, field, change) in &self.parts {
            data.extend(records(&fields, usize::from(len) * block_size / 128 / record_len, &mut random));
            let place = usize::from(field) % fields.len();
            match change {
                Change::Form(form) => fields[place].form = form,
                Change::NoiseBits(bits) => fields[place].noise_bits = bits,
                Change::Order(order) => fields[place].order = order,
                Change::Rarity(rarity) => fields[place].rarity = rarity,
            }
        }
        data
    }
}

impl Place {
    fn within(self, len: usize) -> usize {
        ((len as u64 * u64::from(self.0)) >> 16) as usize
    }
}

impl Burst {
    fn overwrite(&self, data: &mut [u8]) {
        let start = self.place.within(data.len());
        let mut value = self.first;
        for byte in data[start..].iter_mut().take(1 << (self.len_exponent % 10)) {
            *byte = value;
            value = value.wrapping_add(self.step);
        }
    }
}

impl Shape<'_> {
    fn generate(&self, len: usize, random: &mut Random) -> Vec<u8> {
        match self {
            Shape::Skewed(skewed) => skewed.generate(len, random),
            Shape::Samples(samples) => samples.generate(len, samples.phase, random),
            Shape::Sparse(sparse) => sparse.generate(len, random),
            Shape::Floats(floats) => floats.generate(len, random),
            Shape::Records(records) => records.generate(len, random),
            Shape::Repeated([]) => vec![0; len],
            Shape::Repeated(pattern) => pattern.repeat(len.div_ceil(pattern.len()))[..len].to_vec(),
        }
    }
}

impl Skewed {
    fn generate(&self, len: usize, random: &mut Random) -> Vec<u8> {
        let set_bits = self.set_bits % 9;
        let steepness = 1 + u32::from(self.steepness % 3);
        let symbol = |_| {
            let set = u64::from(random.word().leading_zeros() / steepness);
            let rank = (set << set_bits | random.bits(set_bits)) as u8;
            rank.wrapping_mul(self.stride | 1).wrapping_add(self.first)
        };
        (0..len).map(symbol).collect()
    }
}

impl Samples {
    fn width(&self) -> u8 {
        [1, 2, 3, 4, 8][usize::from(self.width % 5)]
    }

    fn generate(&self, len: usize, phase: u8, random: &mut Random) -> Vec<u8> {
        let width = self.width();
        let noise_bits = self.noise_bits % (4 * width + 2);
        let rarity = self.rarity.saturating_sub(128) % 8;
        // Mostly a few, but also enough for lags either side of the longest that has seeds.
        let last_channel = if self.channels < 160 { self.channels % 4 } else { self.channels - 160 };
        // For each channel, the last value and the last difference.
        let mut channels: Vec<_> = (0..=last_channel).map(|_| (random.word(), 0u64)).collect();
        let mut shared = 0u64;
        elements(len, width, phase, |number| {
            let channel = number % channels.len();
            let (value, slope) = &mut channels[channel];
            let noise = random.bits(noise_bits).wrapping_sub(random.bits(noise_bits));
            let noise = noise * u64::from(random.bits(rarity) == 0);
            shared = (shared * u64::from(self.is_image)).wrapping_add(noise);
            match self.order % 3 {
                0 => {}
                1 => *slope = shared.wrapping_add_signed(self.drift.into()),
                _ => *slope = slope.wrapping_add(shared),
            }
            *value = value.wrapping_add(*slope);
            let integer = if self.order.is_multiple_of(3) { self.around_level(*value, noise) } else { *value };
            let saved = self.form.save(integer, width, random);
            if self.is_big_endian { saved.swap_bytes() >> (64 - 8 * width) } else { saved }
        })
    }

    /// Noise around zero wants the zigzag form with no lag.
    fn around_level(&self, level: u64, noise: u64) -> u64 {
        if self.drift < 0 { noise } else { level.wrapping_add(noise) }
    }
}

impl Form {
    fn save(self, integer: u64, width: u8, random: &mut Random) -> u64 {
        match self {
            Form::Multiple { factor, shift } => {
                let factor = u64::from(factor) << (shift % (8 * width));
                // Products that wrap around have no common divisor but a power of two.
                (signed(integer, 8 * width / 2) as u64).wrapping_mul(factor)
            }
            Form::Label { bits } => Random(1 + integer % (2 << (bits % 12))).word(),
            Form::Decimal { exponent, multiplies, bits, exception_rarity } if width >= 4 => {
                let integer = signed(integer, 1 + bits % (8 * width));
                let power = 10u128.pow(u32::from(exponent) % if width == 4 { 11 } else { 23 });
                match (random.bits(exception_rarity % 32), width, multiplies) {
                    (0, ..) => random.word() | (random.bits(1) * (0x7FF << (8 * width - 12))),
                    (_, 4, false) => (integer as f32 / power as f32).to_bits().into(),
                    (_, 4, true) => (integer as f32 * (1.0 / power as f32)).to_bits().into(),
                    (_, _, false) => (integer as f64 / power as f64).to_bits(),
                    (_, _, true) => (integer as f64 * (1.0 / power as f64)).to_bits(),
                }
            }
            Form::Itself | Form::Decimal { .. } => integer,
        }
    }
}

/// The low `bits` of `number`, 1 to 64, as two's complement.
fn signed(number: u64, bits: u8) -> i64 {
    (number as i64) << (64 - bits) >> (64 - bits)
}

impl Records {
    fn generate(&self, len: usize, random: &mut Random) -> Vec<u8> {
        let fields = Vec::from_iter(self.first.iter().chain(&self.more).take(MAX_FIELDS).cloned());
        let start = usize::from(self.phase) % record_len(&fields);
        records(&fields, (start + len).div_ceil(record_len(&fields)), random)[start..start + len].to_vec()
    }
}

fn record_len(fields: &[Samples]) -> usize {
    fields.iter().map(|field| usize::from(field.width())).sum()
}

fn records(fields: &[Samples], count: usize, random: &mut Random) -> Vec<u8> {
    let record_len = record_len(fields);
    let (mut bytes, mut offset) = (vec![0; count * record_len], 0);
    for field in fields {
        let width = usize::from(field.width());
        let column = field.generate(count * width, 0, random);
        for (record, number) in bytes.chunks_mut(record_len).zip(column.chunks(width)) {
            record[offset..][..width].copy_from_slice(number);
        }
        offset += width;
    }
    bytes
}

impl Sparse {
    fn generate(&self, len: usize, random: &mut Random) -> Vec<u8> {
        let mut data = vec![self.common; len];
        let mut end = 0;
        while end < len {
            let start = len.min(end + random.bits(self.gap_bits % 14) as usize);
            end = len.min(start + 1 + random.bits(self.run_bits % 7) as usize);
            data[start..end].fill_with(|| (!self.common).wrapping_add(random.bits(self.value_bits % 9) as u8));
        }
        data
    }
}

impl Floats {
    fn generate(&self, len: usize, random: &mut Random) -> Vec<u8> {
        let (width, exponent_bits) = [(2, 5), (2, 8), (4, 8), (8, 11)][usize::from(self.format % 4)];
        let mantissa_bits = 8 * width - 1 - exponent_bits;
        elements(len, width, self.phase, |_| {
            let exponent = (1 << (exponent_bits - 1)) - u64::from(random.word().leading_zeros() % 16);
            (random.bits(1) << exponent_bits | exponent) << mantissa_bits | random.bits(mantissa_bits)
        })
    }
}

/// `len` bytes of a little-endian array, from `phase` bytes into its first element.
fn elements(len: usize, width: u8, phase: u8, mut element: impl FnMut(usize) -> u64) -> Vec<u8> {
    let start = usize::from(phase % width);
    let width = usize::from(width);
    let mut bytes = vec![0; start + len + size_of::<u64>()];
    for number in 0..(start + len).div_ceil(width) {
        // The next element overwrites the surplus.
        bytes[number * width..][..size_of::<u64>()].copy_from_slice(&element(number).to_le_bytes());
    }
    bytes[start..start + len].to_vec()
}
