//! Differences between the elements of each channel, in zigzag form.

use super::conventions::Reader;
use super::{Checked, require};

pub struct Predictor {
    pub order: u8,
    channels: usize,
}

impl Predictor {
    pub fn read(body: &mut Reader) -> Checked<Self> {
        let byte = body.byte()?;
        require(byte.count_ones() & 1 == 0, "the predictor's parity is odd")?;
        require(byte & 0x70 == 0, "a reserved bit of the predictor is set")?;
        let order = (byte >> 2) & 3;
        require(order != 3, "the order is 3")?;
        let channels = usize::from(byte & 3) + 1;
        require(order != 0 || channels == 1, "there are channels but no differences")?;
        Ok(Predictor { order, channels })
    }

    /// Turns what the planes held into the elements, of `size` bytes.
    pub fn undo(&self, size: usize, elements: &mut [u8]) {
        if self.order == 0 {
            return;
        }
        // Reckoning modulo 2 to the power 64 and dropping the high bytes at the end comes to the same.
        let mut numbers: Vec<_> = elements.chunks_exact(size).map(number).map(undo_zigzag).collect();
        for _ in 0..self.order {
            for place in self.channels..numbers.len() {
                numbers[place] = numbers[place].wrapping_add(numbers[place - self.channels]);
            }
        }
        for (element, number) in elements.chunks_exact_mut(size).zip(numbers) {
            element.copy_from_slice(&number.to_le_bytes()[..size]);
        }
    }
}

pub fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub fn undo_zigzag(zigzag: u64) -> u64 {
    if zigzag.is_multiple_of(2) { zigzag / 2 } else { zigzag.div_ceil(2).wrapping_neg() }
}
