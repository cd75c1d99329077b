//! Codewords, dealt out to lanes.

use super::conventions::Reader;
use super::table::{Code, table};
use super::{Checked, require};

const MAX_CODE_LENGTH: usize = 11;

pub fn body(body: &mut Reader, out: &mut [u8]) -> Checked<()> {
    let lanes = 1 << body.bits(3)?;
    require(lanes <= 64 && lanes <= out.len(), "there are too many lanes")?;
    let sizes = lane_sizes(body, lanes)?;
    let code = table(body, MAX_CODE_LENGTH)?;
    body.padding()?;
    for (number, size) in sizes.into_iter().enumerate() {
        let mut lane = Reader::new(body.bytes(size)?, "a lane ends before its last codeword");
        for symbol in out.iter_mut().skip(number).step_by(lanes) {
            *symbol = codeword(&mut lane, &code)?;
        }
        lane.padding()?;
        require(lane.rest.is_empty(), "a lane has a whole byte left")?;
    }
    Ok(())
}

fn lane_sizes(body: &mut Reader, lanes: usize) -> Checked<Vec<usize>> {
    let width = body.bits(5)?;
    require(width <= 20, "the width is over 20")?;
    let smallest = body.size(1, "the smallest lane size is out of range")?;
    let differences = (0..lanes).map(|_| body.bits(width)).collect::<Checked<Vec<_>>>()?;
    require(differences.contains(&0), "no lane has the smallest size")?;
    require(width == 0 || differences.iter().any(|&d| d >> (width - 1) != 0), "the width is more than is needed")?;
    Ok(differences.iter().map(|difference| smallest + difference).collect())
}

fn codeword(lane: &mut Reader, code: &Code) -> Checked<u8> {
    // The codewords of one length count up from `first`, and bits that matched no shorter one are never below it.
    let (mut bits, mut first) = (0, 0);
    for symbols in &code[1..] {
        bits = 2 * bits + lane.bit()?;
        if let Some(&symbol) = symbols.get(bits - first) {
            return Ok(symbol);
        }
        first = 2 * (first + symbols.len());
    }
    Err("the code is incomplete")
}
