//! Seeded numbers like those that people save. Only exact arithmetic makes them, so they are the same on every target.

use super::Random;

/// Numbers, and how they are saved.
#[derive(Clone)]
pub struct Array {
    pub width: usize,
    /// Two's complement, or the bits of floats. Only the low `width` bytes count.
    pub numbers: Vec<i64>,
    is_big_endian: bool,
}

impl Array {
    pub fn new(width: usize, numbers: impl IntoIterator<Item = i64>) -> Self {
        Self { width, numbers: numbers.into_iter().collect(), is_big_endian: false }
    }

    pub fn big_endian(self) -> Self {
        Self { is_big_endian: true, ..self }
    }

    pub fn map(&self, width: usize, change: impl FnMut(i64) -> i64) -> Self {
        Self::new(width, self.numbers.iter().copied().map(change))
    }

    /// As floats of `width` bytes, divided by `power`.
    pub fn divided(&self, width: usize, power: f64) -> Self {
        self.floats(width, |number| number / power as f32, |number| number / power)
    }

    /// As floats of `width` bytes, multiplied by `factor`.
    pub fn scaled(&self, width: usize, factor: f64) -> Self {
        self.floats(width, |number| number * factor as f32, |number| number * factor)
    }

    fn floats(&self, width: usize, single: impl Fn(f32) -> f32, double: impl Fn(f64) -> f64) -> Self {
        match width {
            4 => self.map(4, |number| single(number as f32).to_bits().into()),
            _ => self.map(8, |number| double(number as f64).to_bits() as i64),
        }
    }

    /// With one of `others` in one place of about `rarity`.
    pub fn sprinkled(mut self, rarity: usize, others: &[i64]) -> Self {
        let mut random = Random(20);
        for number in &mut self.numbers {
            if random.below(rarity) == 0 {
                *number = others[random.below(others.len())];
            }
        }
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        interleaved(std::slice::from_ref(self))
    }
}

/// Records with one number from each of `fields`.
pub fn interleaved(fields: &[Array]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for place in 0..fields[0].numbers.len() {
        for Array { width, numbers, is_big_endian } in fields {
            if *is_big_endian {
                bytes.extend_from_slice(&numbers[place].to_be_bytes()[8 - width..]);
            } else {
                bytes.extend_from_slice(&numbers[place].to_le_bytes()[..*width]);
            }
        }
    }
    bytes
}

/// Roughly normal, with a mean of 0 and a standard deviation of `spread`.
fn bell(random: &mut Random, spread: i64) -> i64 {
    let sum: i64 = random.next().to_le_bytes().into_iter().map(i64::from).sum();
    ((sum - 1020) * spread + 104).div_euclid(209)
}

/// Roughly exponential, with a mean of about `scale`.
fn wait(random: &mut Random, scale: usize) -> i64 {
    (random.next().trailing_zeros() as usize * scale + random.below(scale)) as i64 * 2 / 3
}

/// A sensor's readings, which wander about a level of their own. Each `seed` is another sensor, of another gain.
pub fn readings(width: usize, seed: u64, count: usize) -> Array {
    let mut random = Random(100 + seed);
    let spread = [1, 6, 100, 400][width.min(4) - 1] * (2 + random.below(5) as i64) / 2;
    let (level, mut swing) = (bell(&mut random, 100 * spread), 0);
    let reading = |_| {
        swing += bell(&mut random, spread) - swing / 64;
        level + swing
    };
    Array::new(width, (0..count).map(reading))
}

/// Like sound: a resonance that noise keeps going, so that two numbers foretell the next.
pub fn sound(width: usize, count: usize) -> Array {
    let (mut random, mut value, mut speed) = (Random(21), 0, 0);
    let sample = |_| {
        speed += bell(&mut random, if width > 2 { 900 } else { 12 }) - speed / 16 - value / 64;
        value += speed;
        value
    };
    Array::new(width, (0..count).map(sample))
}

/// When events happened, in milliseconds since 1970.
pub fn times(count: usize) -> Array {
    let (mut random, mut now) = (Random(22), 1_700_000_000_000);
    let event = |_| {
        now += wait(&mut random, 40);
        now
    };
    Array::new(8, (0..count).map(event))
}

/// In cents.
pub fn prices(count: usize) -> Array {
    let (mut random, mut price) = (Random(23), 431_750);
    let trade = |_| {
        price += bell(&mut random, 4);
        price
    };
    Array::new(4, (0..count).map(trade))
}

/// Mostly small, and independent of each other.
pub fn quantities(width: usize, count: usize) -> Array {
    let mut random = Random(24);
    Array::new(width, (0..count).map(|_| 1 + wait(&mut random, 30)))
}

/// Around zero, and independent of each other.
pub fn residuals(width: usize, count: usize) -> Array {
    let mut random = Random(25);
    Array::new(width, (0..count).map(|_| bell(&mut random, 9)))
}

/// Names for so many `kinds` of thing, of which some come more often than others.
pub fn labels(width: usize, kinds: usize, count: usize) -> Array {
    let mut random = Random(26);
    let label = |_| Random((random.below(kinds) * (1 + random.below(kinds)) / kinds) as u64).next() as i64;
    Array::new(width, (0..count).map(label))
}

/// Rows of `row_len` pixels, each like those to its left and above it.
pub fn image(width: usize, row_len: usize, count: usize) -> Array {
    let mut random = Random(27);
    let mut row = readings(2, 0, row_len).numbers;
    let mut change = 0;
    let pixel = |place| {
        change += bell(&mut random, 2) - change / 8;
        row[place % row_len] += change;
        row[place % row_len]
    };
    Array::new(width, (0..count).map(pixel))
}

/// The fields of a trade: time in nanoseconds, price, quantity, symbol and side.
pub fn trades(count: usize) -> Vec<Array> {
    let time = times(count).map(8, |time| time * 1_000_000);
    vec![time, prices(count).divided(8, 100.0), quantities(4, count), labels(4, 12, count), labels(1, 2, count)]
}

/// For floats of `width` bytes, and with either sign: zero, subnormals, the ends of the normal range, infinity, and
/// quiet and signalling NaNs with payloads.
pub fn special_floats(width: usize) -> Vec<i64> {
    let (sign, normal) = if width == 4 { (1 << 31, 1 << 23) } else { (i64::MIN, 1 << 52) };
    let (infinity, quiet) = (sign.wrapping_sub(normal), normal / 2);
    let finite = [0, 1, 0x1234, normal - 1, normal, infinity - 1];
    let others = [0, 1, 1954, quiet - 1, quiet, quiet + 1954, normal - 1].map(|payload| infinity + payload);
    finite.into_iter().chain(others).flat_map(|bits| [bits, bits | sign]).collect()
}
