//! Floats that are integers over a power of ten, and exceptions.

use super::conventions::Reader;
use super::{Checked, number_planes, require};

pub fn numbers(body: &mut Reader, count: usize, width: usize) -> Checked<Vec<u64>> {
    let exponent = body.guarded_in(0..=if width == 4 { 10 } else { 22 }, "the decimal exponent is out of range")?;
    let multiplies = body.guarded_in(0..=1, "the decimal operation is unknown")? == 1;
    let exception_count = body.guarded_in(0..=count - 1, "there are too many exceptions")?;
    let power = 10u128.pow(exponent as u32);
    let float = if width == 4 { binary32 } else { binary64 };
    let integers = number_planes::numbers(body, count - exception_count, width)?;
    let floats: Vec<_> = integers.into_iter().map(|integer| float(integer, power, multiplies)).collect();
    if exception_count == 0 {
        return Ok(floats);
    }
    let exceptions = number_planes::numbers(body, exception_count, width)?;
    let mask = number_planes::kind_and_body(body, count.div_ceil(8))?;
    let bits = Reader::new(&mask, "the mask is too short").low_first_fields(count, 1)?;
    let set_bits = bits.iter().filter(|&&bit| bit == 1).count();
    require(set_bits == exception_count, "the mask does not have a set bit for each exception")?;
    let mut sources = [floats.into_iter(), exceptions.into_iter()];
    Ok(bits.into_iter().filter_map(|bit| sources[usize::from(bit)].next()).collect())
}

fn binary32(integer: u64, power: u128, multiplies: bool) -> u64 {
    let (integer, power) = (integer as i32 as f32, power as f32);
    u64::from(if multiplies { integer * (1.0 / power) } else { integer / power }.to_bits())
}

fn binary64(integer: u64, power: u128, multiplies: bool) -> u64 {
    let (integer, power) = (integer as i64 as f64, power as f64);
    if multiplies { integer * (1.0 / power) } else { integer / power }.to_bits()
}
