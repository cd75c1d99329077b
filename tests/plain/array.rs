//! Planes with more widths, more kinds and a predictor.

use super::conventions::Reader;
use super::kinds::{Place, body_kind};
use super::predictor::Predictor;
use super::{Checked, planes, require};

pub fn body(body: &mut Reader, out: &mut [u8]) -> Checked<()> {
    let layout = body.byte()?;
    require(layout.count_ones() & 1 == 0, "the layout's parity is odd")?;
    let rotated = layout & 0x40 != 0;
    let size = usize::from((layout >> 3) & 7) + 1;
    require([1, 2, 3, 4, 8].contains(&size), "the width is unknown")?;
    let lead = usize::from(layout & 7);
    let predictor = Predictor::read(body)?;
    require(!rotated || size != 1, "single bytes are rotated")?;
    require(!rotated || predictor.order == 0, "differences are rotated")?;
    require(size != 1 || predictor.order != 0, "single bytes have no predictor")?;
    let kinds = body.bytes(size)?;

    let elements = planes::lead_and_tail(body, lead, size, out)?;
    for (number, &kind) in kinds.iter().enumerate() {
        planes::plane(body_kind(kind, Place::Array)?, body, number, size, elements)?;
    }
    if rotated {
        planes::undo_rotation(size, elements);
    }
    predictor.undo(size, elements);
    Ok(())
}
