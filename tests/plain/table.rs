//! The code lengths of a lanes or bitmaps body.

use super::conventions::Reader;
use super::{Checked, require};

/// For each code length from 0 up, its byte values in rising order.
pub type Code = Vec<Vec<u8>>;

/// `longest` is the document's *K*.
pub fn table(body: &mut Reader, longest: usize) -> Checked<Code> {
    let mut code = vec![Vec::new(); longest + 1];
    let mut symbol = 0;
    let mut length = 8usize;
    let mut used = 0;
    let mut after_gap = false;
    while used < 1 << longest {
        let q = body.zeros()?;
        let step = match 2 * q + body.bit()? {
            0 => 0,
            1 => 1,
            2 => -1,
            3 => {
                require(!after_gap, "a gap follows a gap")?;
                symbol += gap(body)?;
                require(symbol <= 255, "a gap runs past symbol 255")?;
                after_gap = true;
                continue;
            }
            token if token & 1 == 0 => q as isize,
            _ => -(q as isize),
        };
        let byte = u8::try_from(symbol).map_err(|_| "the table runs past symbol 255")?;
        length = length.saturating_add_signed(step);
        require((1..=longest).contains(&length), "a code length is out of range")?;
        code[length].push(byte);
        used += 1 << (longest - length);
        require(used <= 1 << longest, "the code is overfull")?;
        symbol += 1;
        after_gap = false;
    }
    Ok(code)
}

fn gap(body: &mut Reader) -> Checked<usize> {
    let zeros = body.zeros()?;
    require(zeros <= 7, "a gap runs past symbol 255")?;
    Ok((1 << zeros) + body.bits(zeros)?)
}
