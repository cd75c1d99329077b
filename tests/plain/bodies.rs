//! Stored and run bodies, and the body length in front of all others.

use super::conventions::Reader;
use super::kinds::Body;
use super::{Checked, array, bitmaps, lanes, numbers, planes, records, require, sparse};

/// Reads a body whose symbols fill `out`.
pub fn body(kind: Body, input: &mut Reader, out: &mut [u8]) -> Checked<()> {
    match kind {
        Body::Stored => input.bytes(out.len()).map(|symbols| out.copy_from_slice(symbols)),
        Body::Run => input.byte().map(|symbol| out.fill(symbol)),
        Body::Lanes => with_length(input, |body| lanes::body(body, out)),
        Body::Bitmaps => with_length(input, |body| bitmaps::body(body, out)),
        Body::Sparse { depth } => with_length(input, |body| sparse::body(body, depth, out)),
        Body::Planes => with_length(input, |body| planes::body(body, out)),
        Body::Array => with_length(input, |body| array::body(body, out)),
        Body::Numbers => with_length(input, |body| numbers::body(body, out)),
        Body::Records => with_length(input, |body| records::body(body, out)),
    }
}

/// Reads a body length, and splits off that many bytes.
pub fn fields<'a>(input: &mut Reader<'a>) -> Checked<Reader<'a>> {
    let length = input.size(0, "a body length is out of range")?;
    Ok(Reader::new(input.bytes(length)?, "a body's fields take more than its length"))
}

fn with_length(input: &mut Reader, read: impl FnOnce(&mut Reader) -> Checked<()>) -> Checked<()> {
    let mut body = fields(input)?;
    read(&mut body)?;
    require(body.rest.is_empty(), "a body's fields take less than its length")
}
