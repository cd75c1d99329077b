//! Which kind may stand where.

use super::{Checked, require};

pub enum Kind {
    Skippable,
    Body(Body),
}

#[derive(Clone, Copy)]
pub enum Body {
    Stored,
    Run,
    Lanes,
    Planes,
    Bitmaps,
    /// `depth` counts this sparse body and those around it.
    Sparse {
        depth: u8,
    },
    Array,
    Numbers,
    Records,
}

/// Only a block's place has a version: every other place came no earlier than the kinds that may stand in it.
#[derive(Clone, Copy)]
pub enum Place {
    Block { version: u8 },
    Planes,
    Array,
    Column,
    Sparse { depth: u8 },
}

pub fn kind(byte: u8, place: Place) -> Checked<Kind> {
    match (byte, place) {
        (0x10, Place::Block { .. }) => Ok(Kind::Skippable),
        _ => body_kind(byte, place).map(Kind::Body),
    }
}

pub fn body_kind(byte: u8, place: Place) -> Checked<Body> {
    let in_block = matches!(place, Place::Block { .. });
    let in_planes = matches!(place, Place::Planes);
    let depth = if let Place::Sparse { depth } = place { depth } else { 0 };
    let (body, since, allowed) = match byte {
        0x01 => (Body::Stored, 1, true),
        0x02 => (Body::Run, 1, true),
        0x04 => (Body::Lanes, 1, true),
        0x08 => (Body::Planes, 1, in_block),
        0x40 => (Body::Bitmaps, 2, !in_planes),
        0x80 => (Body::Sparse { depth: depth + 1 }, 2, !in_planes && depth < 2),
        0x0B => (Body::Array, 2, in_block),
        0x0D => (Body::Numbers, 3, in_block),
        0x0E => (Body::Records, 3, in_block),
        _ => return Err("a kind is not that of a body"),
    };
    if let Place::Block { version } = place {
        require(version >= since, "a kind is newer than its stream")?;
    }
    require(allowed, "a kind is not allowed in its place")?;
    Ok(body)
}
