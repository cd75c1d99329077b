//! What the first bytes of a block say about how it is coded, in the words of the format's page.

use super::arrays::array::Layout;
use super::arrays::heads::{BodyHead, ColumnHead, Form, PlanesHead};
use super::fields::Cursor;
use super::{Header, Kind};
use crate::error::Error;
use crate::kernel::numbers::planes::Filter;
use std::fmt::{self, Display, Formatter};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coding {
    /// A body that is no array, or whose front is damaged.
    Plain(Kind),
    Array {
        layout: Layout,
        sparse: usize,
    },
    Numbers {
        head: ColumnHead,
        filter: Filter,
        is_divided: bool,
    },
    Records {
        len: usize,
    },
    End,
}

impl Coding {
    /// How much of a body [`new`](Self::new) looks at. The most is for decimals with two long lags and a divisor.
    pub(crate) const FRONT_LEN: usize = 28;

    /// `front` is the start of the body.
    pub(crate) fn new(Header { kind, decoded_len, .. }: Header, front: &[u8]) -> Self {
        Self::read(&mut Cursor::new(front, 0), kind, decoded_len).unwrap_or(Self::Plain(kind))
    }

    fn read(cursor: &mut Cursor<'_>, kind: Kind, len: usize) -> Result<Self, Error> {
        Ok(match kind {
            Kind::Planes | Kind::Array => {
                let layout = Layout::read(cursor, kind, len)?;
                let kinds = cursor.take(if kind == Kind::Array { layout.width() } else { 0 })?;
                Self::Array { layout, sparse: kinds.iter().filter(|&&kind| kind == Kind::Sparse as u8).count() }
            }
            Kind::Numbers | Kind::Records => {
                let body = BodyHead::read(cursor, kind == Kind::Records, len)?;
                if let Some(len) = body.record_len() {
                    return Ok(Self::Records { len });
                }
                let head = ColumnHead::read(cursor, body, len, 0)?;
                let scheme = PlanesHead::read(cursor, head.main())?.scheme();
                Self::Numbers { head, filter: scheme.filter, is_divided: scheme.divisor > 1 }
            }
            _ => Self::Plain(kind),
        })
    }
}

impl Display for Coding {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::End => formatter.pad("end"),
            Self::Plain(Kind::Lanes) => formatter.pad("lanes"),
            Self::Plain(Kind::Bitmaps) => formatter.pad("bitmaps"),
            Self::Plain(Kind::Sparse) => formatter.pad("sparse"),
            Self::Plain(kind) => kind.family().fmt(formatter),
            Self::Array { layout, sparse } => formatter.pad(&describe_array(layout, sparse)),
            Self::Numbers { head, filter, is_divided } => formatter.pad(&describe_numbers(head, filter, is_divided)),
            Self::Records { len } => formatter.pad(&format!("records of {len} bytes")),
        }
    }
}

fn describe_array(layout: Layout, sparse: usize) -> String {
    let filter = match layout.filter() {
        Filter::None => String::new(),
        Filter::Rotation => " rotated".into(),
        Filter::Differences([channels, 0]) => format!(" x{channels} delta"),
        Filter::Differences([channels, _]) => format!(" x{channels} delta2"),
    };
    let sparse = if sparse == 0 { String::new() } else { format!(", {sparse} sparse") };
    format!("planes {}-bit{filter}{sparse}", 8 * layout.width())
}

fn describe_numbers(head: ColumnHead, filter: Filter, is_divided: bool) -> String {
    let number = head.number();
    let order = if number.is_big_endian { " big-endian" } else { "" };
    let form = match head.form() {
        Form::Planes => "",
        Form::Dictionary { .. } => ", dictionary",
        Form::Decimals { .. } => ", decimals",
    };
    let filter = match filter {
        Filter::None => String::new(),
        Filter::Rotation => ", rotation".into(),
        Filter::Differences([0, _]) => ", zigzag".into(),
        Filter::Differences([lag, 0]) => format!(", lag {lag}"),
        Filter::Differences([first, second]) => format!(", lags {first} and {second}"),
    };
    let divisor = if is_divided { ", divisor" } else { "" };
    format!("numbers {}-bit{order}{form}{filter}{divisor}", 8 * number.width())
}
