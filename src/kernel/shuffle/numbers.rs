//! The loops over numbers that the compiler vectorises badly or not at all.

use super::constant;
use super::vectors::{PART, Part, Vectors};
use crate::kernel::steps::{NumberSteps, table};

/// Longer strides are left to the plain loop, whose loads by then find their stores done.
const MAX_SUM_STRIDE: usize = 256;

/// Running sums go over this many bytes once for each part of a stride, which stay in the L1 cache.
const STRIP_LEN: usize = 8 << 10;

impl<V: Vectors> NumberSteps for V {
    fn add_earlier<const WIDTH: usize>(self, stride: usize, bytes: &mut [u8]) -> usize {
        self.enable(
            #[inline(always)]
            move || match stride {
                1..=PART => add_within_registers::<WIDTH, V>(self, stride, bytes),
                0 | MAX_SUM_STRIDE.. => 0,
                _ => add_down_columns::<WIDTH>(self.narrow(), stride, bytes),
            },
        )
    }

    fn deal_out<const WIDTH: usize>(self, rotated: bool, elements: &[u8], planes: &mut [u8], stride: usize) -> bool {
        self.enable(
            #[inline(always)]
            move || {
                let count = elements.len() / WIDTH;
                for start in block_starts::<V>(count) {
                    let block = &elements[start * WIDTH..][..PART * V::PARTS * WIDTH];
                    let mut registers = [self.splat(0); WIDTH];
                    for (index, register) in registers.iter_mut().enumerate() {
                        *register = self.load_parts(|part| &block[PART * (part * WIDTH + index)..]);
                    }
                    // Each riffle rotates the bits of a byte's place. Four bring those of its plane to the top.
                    for _ in 0..PART.ilog2() {
                        registers = riffle(self, registers);
                    }
                    if rotated {
                        let (low, high) = (registers[WIDTH - 2], registers[WIDTH - 1]);
                        registers[WIDTH - 2] = shift_up(self, low, high);
                        registers[WIDTH - 1] = shift_up(self, high, low);
                    }
                    for (plane, &register) in registers.iter().enumerate() {
                        self.store(register, &mut planes[plane * stride + start..]);
                    }
                }
                count >= PART * V::PARTS
            },
        )
    }

    fn collect<const WIDTH: usize>(self, rotated: bool, planes: [&[u8]; WIDTH], elements: &mut [u8]) -> bool {
        self.enable(
            #[inline(always)]
            move || {
                let count = elements.len() / WIDTH;
                let planes: [_; WIDTH] = std::array::from_fn(|plane| &planes[plane][..count]);
                for start in block_starts::<V>(count) {
                    let mut registers = [self.splat(0); WIDTH];
                    for (register, plane) in registers.iter_mut().zip(planes) {
                        *register = self.load(&plane[start..]);
                    }
                    if rotated {
                        let (low, high) = (registers[WIDTH - 2], registers[WIDTH - 1]);
                        registers[WIDTH - 2] = shift_down(self, low, high);
                        registers[WIDTH - 1] = shift_down(self, high, low);
                    }
                    for _ in 0..WIDTH.ilog2() {
                        registers = riffle(self, registers);
                    }
                    let block = &mut elements[start * WIDTH..][..PART * V::PARTS * WIDTH];
                    // The first parts of all registers come before their second ones.
                    let apart = if V::PARTS == 1 { PART } else { PART * WIDTH };
                    for pair in 0..WIDTH / 2 {
                        let [first, second] = self.transpose_parts(registers[2 * pair], registers[2 * pair + 1]);
                        self.store(first, &mut block[2 * PART * pair..]);
                        self.store(second, &mut block[2 * PART * pair + apart..]);
                    }
                }
                count >= PART * V::PARTS
            },
        )
    }

    fn pad_threes(self, threes: &[u8], fours: &mut [u8]) -> usize {
        self.enable(
            #[inline(always)]
            move || {
                let spreading =
                    constant!(self, index => if index.is_multiple_of(4) { 128 } else { index - index / 4 - 1 });
                let mut done = 0;
                for target in fours.chunks_exact_mut(PART * V::PARTS) {
                    let Some(source) = threes.get(3 * done..3 * done + 12 * V::PARTS + 4) else { break };
                    self.store(self.shuffle(self.load_parts(|part| &source[12 * part..]), spreading), target);
                    done += 4 * V::PARTS;
                }
                done
            },
        )
    }

    fn unpad_threes(self, fours: &[u8], threes: &mut [u8]) -> usize {
        self.enable(
            #[inline(always)]
            move || {
                let closing_up = constant!(self, index => (index + index / 3 + 1) % PART);
                let mut done = 0;
                for source in fours.chunks_exact(PART * V::PARTS) {
                    let Some(target) = threes.get_mut(3 * done..3 * done + 12 * V::PARTS + 4) else { break };
                    let closed = self.shuffle(self.load(source), closing_up);
                    for part in 0..V::PARTS {
                        self.store_part(closed, part, &mut target[12 * part..]);
                    }
                    done += 4 * V::PARTS;
                }
                done
            },
        )
    }
}

/// Where the registers begin that cover `count` bytes, if that is one or more. The last may overlap the one before.
#[inline(always)]
fn block_starts<V: Vectors>(count: usize) -> impl Iterator<Item = usize> {
    let len = PART * V::PARTS;
    let blocks = if count < len { 0 } else { count.div_ceil(len) };
    (0..blocks).map(move |block| (block * len).min(count - len))
}

/// Takes bytes from the first half of the registers and from the second in turn, for each part alone.
#[inline(always)]
fn riffle<V: Vectors, const COUNT: usize>(vectors: V, registers: [V::Register; COUNT]) -> [V::Register; COUNT] {
    let mut riffled = registers;
    for index in 0..COUNT / 2 {
        [riffled[2 * index], riffled[2 * index + 1]] =
            vectors.interleave(registers[index], registers[index + COUNT / 2]);
    }
    riffled
}

/// Shifts each byte up by one bit, and brings in the top bit of the `other`.
#[inline(always)]
fn shift_up<V: Vectors>(vectors: V, bytes: V::Register, other: V::Register) -> V::Register {
    vectors.subtract(vectors.add(bytes, bytes), vectors.reaches(other, 128))
}

/// Shifts each byte down by one bit, and brings in the lowest bit of the `other`.
#[inline(always)]
fn shift_down<V: Vectors>(vectors: V, bytes: V::Register, other: V::Register) -> V::Register {
    let lifted =
        vectors.multiply_words(other, constant!(vectors, index => if index.is_multiple_of(2) { 128 } else { 0 }));
    vectors.xor(vectors.and(vectors.shift_words(bytes, 1), vectors.splat(127)), vectors.and(lifted, vectors.splat(128)))
}

/// Running sums at a stride of up to a part: first within each part, in doubling steps, then from a register's first
/// part to its second, and then from the register before.
#[inline(always)]
fn add_within_registers<const WIDTH: usize, V: Vectors>(vectors: V, stride: usize, bytes: &mut [u8]) -> usize {
    static LAST_STRIDES: [Part; PART] = table!(less => table!(index => (PART - 1 - less + index % (less + 1)) as u8));
    let zeros = vectors.splat(0);
    // These shuffles repeat a part's last stride over the next part, over the one after that, and over the next
    // register.
    let to_next = vectors.load_parts(|_| &LAST_STRIDES[stride - 1]);
    let to_second_next = vectors.shuffle(to_next, to_next);
    let [to_register, _] = vectors.transpose_parts(to_next, to_second_next);
    // This one moves what repeats at the stride on by a register.
    let turn = vectors.subtract(to_second_next, vectors.splat((PART - stride) as u8));
    let turn = if V::PARTS == 1 { turn } else { vectors.shuffle(turn, turn) };
    let mut shifts = [zeros; 4];
    for (step, shift) in shifts.iter_mut().enumerate() {
        *shift = vectors.subtract(constant!(vectors, index => index), vectors.splat((stride << step) as u8));
    }
    let mut carry = zeros;
    for register in bytes.chunks_exact_mut(PART * V::PARTS) {
        let mut own = vectors.load(register);
        for (step, &shift) in shifts.iter().enumerate() {
            if WIDTH << step < PART && stride << step < PART {
                own = vectors.add_numbers::<WIDTH>(own, vectors.shuffle(own, shift));
            }
        }
        own = vectors.add_numbers::<WIDTH>(own, vectors.shuffle(vectors.transpose_parts(zeros, own)[0], to_next));
        vectors.store(vectors.add_numbers::<WIDTH>(own, carry), register);
        // The carry does not wait for the sums, so a register waits for just one shuffle and one addition.
        let [_, last_part] = vectors.transpose_parts(own, own);
        carry = vectors.add_numbers::<WIDTH>(vectors.shuffle(carry, turn), vectors.shuffle(last_part, to_register));
    }
    bytes.len() - bytes.len() % (PART * V::PARTS)
}

/// Running sums at a longer stride, with each part of it in a register as it goes down the strip.
#[inline(always)]
fn add_down_columns<const WIDTH: usize>(vectors: impl Vectors, stride: usize, bytes: &mut [u8]) -> usize {
    let len = bytes.len() / stride * stride;
    let strip_len = STRIP_LEN / stride * stride;
    for start in (0..len).step_by(strip_len) {
        let strip = &mut bytes[start..len.min(start + strip_len + stride)];
        for done in (0..stride).step_by(PART) {
            // The last part overlaps the one before, whose sums it leaves alone.
            let offset = done.min(stride - PART);
            let is_new = vectors.reaches(constant!(vectors, index => index), (done - offset) as u8);
            let mut sums = vectors.splat(0);
            for frame in strip.chunks_exact_mut(stride) {
                let own = vectors.load(&frame[offset..]);
                vectors.store(vectors.add_numbers::<WIDTH>(own, sums), &mut frame[offset..]);
                sums = vectors.add_numbers::<WIDTH>(sums, vectors.and(own, is_new));
            }
        }
    }
    len
}
