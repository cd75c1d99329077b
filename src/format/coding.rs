//! Describing how a block is coded, as text such as `numbers 16-bit, lag 1`, for `huff -lv` and `BlockInfo::coding`.
//!
//! A [`Coding`] only keeps a prefix of the body, so listing blocks costs no parsing. That prefix is parsed when it is
//! displayed, by the decoder's own functions.

use super::arrays::array::ArrayHead;
use super::arrays::heads::{BodyHead, Form};
use super::arrays::outline::Outline;
use super::fields::Cursor;
use super::{Header, Kind};
use crate::error::Error;
use crate::kernel::numbers::planes::Filter;
use std::fmt::{self, Display, Formatter};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coding {
    Block { header: Header, body_offset: u64, prefix: [u8; Coding::PREFIX_LEN] },
    End,
}

impl Coding {
    /// How much of a body tells how it is coded. The most is for decimals with two long lags and a divisor.
    pub(crate) const PREFIX_LEN: usize = 28;

    /// `bytes` begin with the block, which is at `offset` in the input, and must reach through the prefix of its body.
    pub(crate) fn new(header: Header, offset: u64, bytes: &[u8]) -> Self {
        let mut prefix = [0; Self::PREFIX_LEN];
        let len = header.body_len.min(Self::PREFIX_LEN);
        prefix[..len].copy_from_slice(&bytes[header.len()..][..len]);
        Self::Block { header, body_offset: offset + header.len() as u64, prefix }
    }

    /// The description, followed by that of each field if the block holds records. `bytes` must then be the whole
    /// block.
    pub(crate) fn with_fields(self, bytes: &[u8]) -> String {
        match self {
            Self::Block { header, body_offset, .. } if header.kind == Kind::Records => {
                let body = Cursor::new(&bytes[header.len()..][..header.body_len], body_offset);
                let fields = describe_fields(body, header.decoded_len).unwrap_or_else(|error| error.to_string());
                format!("{self}: {fields}")
            }
            _ => self.to_string(),
        }
    }
}

impl Display for Coding {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let Self::Block { header, body_offset, prefix } = self else { return formatter.pad("end") };
        let prefix = Cursor::new(&prefix[..header.body_len.min(Self::PREFIX_LEN)], *body_offset);
        formatter.pad(&describe(*header, prefix).unwrap_or_else(|error| format!("{}: {error}", header.kind.family())))
    }
}

fn describe(Header { kind, decoded_len, .. }: Header, mut prefix: Cursor<'_>) -> Result<String, Error> {
    Ok(match kind {
        Kind::Stored | Kind::Run | Kind::Skippable => kind.family().to_string(),
        Kind::Lanes => "lanes".into(),
        Kind::Bitmaps => "bitmaps".into(),
        Kind::Sparse => "sparse".into(),
        Kind::Planes | Kind::Array => {
            let layout = ArrayHead::read(&mut prefix, kind, decoded_len)?;
            let kinds = prefix.take(if kind == Kind::Array { layout.width() } else { 0 })?;
            describe_array(layout, kinds.iter().filter(|&&kind| kind == Kind::Sparse as u8).count())
        }
        Kind::Numbers | Kind::Records => {
            let body = BodyHead::read(&mut prefix, kind == Kind::Records, decoded_len)?;
            match body.record_len() {
                Some(len) => format!("records of {len} bytes"),
                None => format!("numbers {}", describe_column(Outline::read(&mut prefix, body, decoded_len, 0)?)),
            }
        }
    })
}

fn describe_fields(mut cursor: Cursor<'_>, decoded_len: usize) -> Result<String, Error> {
    let body = BodyHead::read(&mut cursor, true, decoded_len)?;
    let mut fields = Vec::new();
    let mut offset = 0;
    while Some(offset) < body.record_len() {
        let outline = Outline::read(&mut cursor, body, decoded_len, offset)?;
        outline.skip_rest(&mut cursor)?;
        fields.push(describe_column(outline));
        offset += outline.column.number().width();
    }
    Ok(fields.join("; "))
}

fn describe_array(layout: ArrayHead, sparse: usize) -> String {
    let filter = match layout.filter() {
        Filter::None => String::new(),
        Filter::Rotation => " rotated".into(),
        Filter::Differences([channels, 0]) => format!(" x{channels} delta"),
        Filter::Differences([channels, _]) => format!(" x{channels} delta2"),
    };
    let sparse = if sparse == 0 { String::new() } else { format!(", {sparse} sparse") };
    format!("planes {}-bit{filter}{sparse}", 8 * layout.width())
}

fn describe_column(Outline { column, planes }: Outline) -> String {
    let number = column.number();
    let order = if number.is_big_endian { " big-endian" } else { "" };
    let form = match column.form() {
        Form::Planes => "",
        Form::Dictionary { .. } => ", dictionary",
        Form::Decimals { .. } => ", decimals",
    };
    let filter = match planes.scheme().filter {
        Filter::None => String::new(),
        Filter::Rotation => ", rotation".into(),
        Filter::Differences([0, _]) => ", zigzag".into(),
        Filter::Differences([lag, 0]) => format!(", lag {lag}"),
        Filter::Differences([first, second]) => format!(", lags {first} and {second}"),
    };
    let divisor = if planes.scheme().divisor > 1 { ", divisor" } else { "" };
    format!("{}-bit{order}{form}{filter}{divisor}", 8 * number.width())
}
