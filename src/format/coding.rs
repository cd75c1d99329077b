//! What the first bytes of a block say about how it is coded, in words.

use super::arrays::array;
use super::arrays::planes::Layout;
use super::fields::Cursor;
use super::{Header, Kind};
use crate::kernel::planes::{Filter, MAX_WIDTH};
use std::fmt::{self, Display, Formatter};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coding {
    /// Any body but planes, or planes whose layout is damaged.
    Plain(Kind),
    Planes {
        layout: Layout,
        sparse: usize,
    },
    End,
}

impl Coding {
    /// How much of a body [`new`](Self::new) looks at: an array's layout, predictor and kinds.
    pub(crate) const FRONT_LEN: usize = 2 + MAX_WIDTH;

    /// `front` is the start of the body.
    pub(crate) fn new(Header { kind, decoded_len, .. }: Header, front: &[u8]) -> Self {
        let mut cursor = Cursor::new(front, 0);
        let planes = match kind {
            Kind::Planes => Layout::read(&mut cursor, decoded_len).map(|layout| (layout, &[][..])),
            Kind::Array => array::read_front(&mut cursor, decoded_len).map(|(layout, kinds)| (layout, kinds.rest())),
            _ => return Self::Plain(kind),
        };
        planes.map_or(Self::Plain(kind), |(layout, kinds)| Self::Planes {
            layout,
            sparse: kinds.iter().filter(|&&kind| kind == Kind::Sparse as u8).count(),
        })
    }
}

impl Display for Coding {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let (layout, sparse) = match *self {
            Self::End => return formatter.pad("end"),
            Self::Plain(Kind::Lanes) => return formatter.pad("lanes"),
            Self::Plain(Kind::Bitmaps) => return formatter.pad("bitmaps"),
            Self::Plain(Kind::Sparse) => return formatter.pad("sparse"),
            Self::Plain(kind) => return kind.family().fmt(formatter),
            Self::Planes { layout, sparse } => (layout, sparse),
        };
        let filter = match layout.filter {
            Filter::None => String::new(),
            Filter::Rotation => " rotated".into(),
            Filter::Differences { order: 1, channels } => format!(" x{channels} delta"),
            Filter::Differences { channels, .. } => format!(" x{channels} delta2"),
        };
        let sparse = if sparse == 0 { String::new() } else { format!(", {sparse} sparse") };
        formatter.pad(&format!("planes {}-bit{filter}{sparse}", 8 * layout.width))
    }
}
