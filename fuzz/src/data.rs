//! Cheap generators that turn a few bytes of fuzzer input into data that the encoder has to think about.

use libfuzzer_sys::arbitrary::{self, Arbitrary};

const MAX_CHANGES: usize = 3;
const MAX_BURSTS: usize = 16;

/// Data of any length.
#[derive(Arbitrary)]
pub struct Recipe<'a> {
    seed: u16,
    shape: Shape<'a>,
    /// Other shapes that take over on the way, to make the encoder cut blocks.
    changes: Vec<(Place, Shape<'a>)>,
    bursts: Vec<Burst>,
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

/// Interleaved channels of integers that are noise, a random walk, or the sum of one.
#[derive(Arbitrary)]
struct Samples {
    width: u8,
    channels: u8,
    phase: u8,
    order: u8,
    noise_bits: u8,
    /// Noise that is mostly zero makes sparse planes.
    rarity: u8,
    drift: i8,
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
            Shape::Samples(samples) => samples.generate(len, random),
            Shape::Sparse(sparse) => sparse.generate(len, random),
            Shape::Floats(floats) => floats.generate(len, random),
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
    fn generate(&self, len: usize, random: &mut Random) -> Vec<u8> {
        let width = [1, 2, 3, 4, 8][usize::from(self.width % 5)];
        let noise_bits = self.noise_bits % (4 * width + 2);
        let rarity = self.rarity.saturating_sub(128) % 8;
        // For each channel, the last value and the last difference.
        let mut channels: Vec<_> = (0..=self.channels % 4).map(|_| (random.word(), 0u64)).collect();
        elements(len, width, self.phase, |number| {
            let channel = number % channels.len();
            let (value, slope) = &mut channels[channel];
            let noise = random.bits(noise_bits).wrapping_sub(random.bits(noise_bits));
            let noise = noise * u64::from(random.bits(rarity) == 0);
            match self.order % 3 {
                0 => return value.wrapping_add(noise),
                1 => *slope = noise.wrapping_add_signed(self.drift.into()),
                _ => *slope = slope.wrapping_add(noise),
            }
            *value = value.wrapping_add(*slope);
            *value
        })
    }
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
