//! The planes of version 3: a filter, its seeds, and a body for each byte of a number.

use super::conventions::Reader;
use super::kinds::{Place, body_kind};
use super::predictor::{number, undo_zigzag};
use super::{Checked, bodies, require};

/// Reads `count` numbers of `width` bytes.
pub fn numbers(body: &mut Reader, count: usize, width: usize) -> Checked<Vec<u64>> {
    match body.guarded()? {
        0 => planes(body, count, width),
        1 if width == 1 => planes(body, count, width),
        1 => Ok(planes(body, count, width)?.into_iter().map(|number| undo_rotation(number, width)).collect()),
        filter @ 2..=4 => differences(body, filter - 2, count, width),
        _ => Err("the filter is unknown"),
    }
}

fn planes(body: &mut Reader, count: usize, width: usize) -> Checked<Vec<u64>> {
    let mut numbers = vec![0; count];
    for plane in 0..width {
        for (number, byte) in numbers.iter_mut().zip(kind_and_body(body, count)?) {
            *number |= u64::from(byte) << (8 * plane);
        }
    }
    Ok(numbers)
}

/// Reads a kind and a body of `count` symbols.
pub fn kind_and_body(body: &mut Reader, count: usize) -> Checked<Vec<u8>> {
    let mut symbols = vec![0; count];
    bodies::body(body_kind(body.byte()?, Place::Column)?, body, &mut symbols)?;
    Ok(symbols)
}

fn undo_rotation(number: u64, width: usize) -> u64 {
    let below = 8 * width - 16;
    let top = (number >> below) as u16;
    u64::from(top.rotate_right(1)) << below | number & ((1 << below) - 1)
}

fn differences(body: &mut Reader, lags: u64, count: usize, width: usize) -> Checked<Vec<u64>> {
    let seeds_of = |lag: Option<usize>| lag.filter(|&lag| lag <= 64).unwrap_or(0);
    let first = (lags >= 1).then(|| body.guarded_in(1..=count - 1, "the first lag is out of range")).transpose()?;
    let second = match first {
        Some(first_lag) if lags == 2 => {
            Some(body.guarded_in(first_lag..=count - seeds_of(first) - 1, "the second lag is out of range")?)
        }
        _ => None,
    };
    let largest = u64::MAX >> (64 - 8 * width);
    let divisor = body.guarded()?;
    require((1..=largest / 2).contains(&divisor), "the divisor is out of range")?;
    let seeds = seeds_of(first) + seeds_of(second);
    let mut numbers: Vec<_> = body.bytes(seeds * width)?.chunks(width).map(number).collect();

    // Reckoning modulo 2 to the power 64 and dropping the high bytes at the end comes to the same.
    for zigzag in planes(body, count - seeds, width)? {
        require(zigzag <= largest >> divisor.trailing_zeros(), "a number is too large for its divisor")?;
        numbers.push(undo_zigzag(zigzag).wrapping_mul(divisor));
    }
    if let Some(lag) = second {
        add_earlier(&mut numbers, seeds_of(first) + lag, lag);
    }
    if let Some(lag) = first {
        add_earlier(&mut numbers, lag, lag);
    }
    Ok(numbers.into_iter().map(|number| number & largest).collect())
}

fn add_earlier(numbers: &mut [u64], from: usize, lag: usize) {
    for place in from..numbers.len() {
        numbers[place] = numbers[place].wrapping_add(numbers[place - lag]);
    }
}
