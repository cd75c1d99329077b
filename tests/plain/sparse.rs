//! A common byte, a mask of where the symbols are others, and those others.

use super::conventions::Reader;
use super::kinds::{Place, body_kind};
use super::{Checked, bodies, require};

/// `depth` counts this sparse body and those around it.
pub fn body(body: &mut Reader, depth: u8, out: &mut [u8]) -> Checked<()> {
    let count = out.len();
    out.fill(body.byte()?);
    let mask = part(body, depth, count.div_ceil(8))?;
    let bits = Reader::new(&mask, "the mask is too short").low_first_fields(count, 1)?;
    let set_bits = bits.iter().filter(|&&bit| bit == 1).count();
    require(set_bits != 0, "the mask has no set bit")?;
    require(set_bits <= count - count / 8, "the mask has too many set bits")?;
    let rest = part(body, depth, set_bits)?;
    let others = out.iter_mut().zip(bits).filter(|&(_, bit)| bit == 1);
    for ((symbol, _), value) in others.zip(rest) {
        *symbol = value;
    }
    Ok(())
}

/// Reads a kind and a body of `count` symbols.
fn part(body: &mut Reader, depth: u8, count: usize) -> Checked<Vec<u8>> {
    let kind = body_kind(body.byte()?, Place::Sparse { depth })?;
    let mut symbols = vec![0; count];
    bodies::body(kind, body, &mut symbols)?;
    Ok(symbols)
}
