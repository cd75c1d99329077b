//! The text of a [`Layout`], and the names of the elements in it.

use super::{Element, Field, Layout, LayoutError};
use std::fmt::{self, Debug, Display, Formatter};
use std::str::FromStr;

pub(super) const NO_DIMENSION: &str = "is no dimension: expected a number from 1 up";

/// As Rust and numpy spell them; the first is the one that is printed. numpy's short codes are left out, because its `i8`
/// has eight bytes.
const NAMES: &[(Element, &[&str])] = &[
    (Element::Auto, &["auto"]),
    (Element::Byte, &["byte", "bool"]),
    (Element::Int8, &["u8", "i8", "int8", "uint8"]),
    (Element::Int16, &["i16", "u16", "int16", "uint16"]),
    (Element::Int24, &["i24", "u24", "int24", "uint24"]),
    (Element::Int32, &["i32", "u32", "int32", "uint32"]),
    (Element::Int64, &["i64", "u64", "int64", "uint64", "datetime64", "timedelta64"]),
    (Element::F16, &["f16", "float16"]),
    (Element::Bf16, &["bf16", "bfloat16"]),
    (Element::F32, &["f32", "float32", "complex64"]),
    (Element::F64, &["f64", "float64", "complex128"]),
];

impl Element {
    /// Every name that [`parse`](str::parse) takes, in any case: those of Rust and numpy, such as `u16` and `float32`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().flat_map(|&(_, names)| names).copied()
    }
}

impl FromStr for Element {
    type Err = LayoutError;

    fn from_str(text: &str) -> Result<Self, LayoutError> {
        const PROBLEM: &str = "is no type: expected byte, an integer of 8, 16, 24, 32 or 64 bits such as i16 or uint8, \
                               or f16, bf16, f32 or f64";
        let found = NAMES.iter().find(|(_, names)| names.iter().any(|name| name.eq_ignore_ascii_case(text)));
        found.map(|&(element, _)| element).ok_or_else(|| LayoutError::new(text, PROBLEM))
    }
}

impl Display for Element {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        NAMES.iter().filter(|(element, _)| element == self).try_for_each(|(_, names)| formatter.pad(names[0]))
    }
}

fn number<N: FromStr + PartialOrd>(text: &str, least: N, problem: &'static str) -> Result<N, LayoutError> {
    text.trim().parse().ok().filter(|number| *number >= least).ok_or_else(|| LayoutError::new(text.trim(), problem))
}

/// Parses `[COUNT*]NAME[be]`.
fn fields(text: &str) -> Result<(Field, usize), LayoutError> {
    let (count, name) = text.split_once('*').unwrap_or(("1", text));
    let count = number(count, 1usize, "is no count of fields: expected a number from 1 up")?;
    let name = name.trim().to_ascii_lowercase();
    let big_endian = name.strip_suffix("be").and_then(|name| name.parse().ok());
    let element = big_endian.map_or_else(|| name.parse(), Ok)?;
    let parts = if name.starts_with("complex") { 2 } else { 1 };
    Ok((Field::new(element, big_endian.is_some()), count.saturating_mul(parts)))
}

impl FromStr for Layout {
    type Err = LayoutError;

    fn from_str(text: &str) -> Result<Self, LayoutError> {
        let (text, offset) = text.split_once('@').unwrap_or((text, "0"));
        let mut layout = Self::EMPTY.offset(number(offset, 0, "is no offset: expected a number of bytes after @")?);
        let (record, shape) = text.split_at(text.find('[').unwrap_or(text.len()));
        for part in record.split(',').map(str::trim) {
            if part.is_empty() {
                return Err(LayoutError::new(text, "lacks a field: expected a type such as i16 or f32"));
            }
            let (field, count) = fields(part)?;
            layout.push(field, count).map_err(|problem| LayoutError::new(part, problem))?;
        }
        let Some(list) = shape.strip_prefix('[') else { return Ok(layout) };
        let list = list.trim_end().strip_suffix(']').ok_or_else(|| LayoutError::new(shape, "does not end with ]"))?;
        let dimensions = list.split(',').map(|dimension| number(dimension, 1, NO_DIMENSION));
        layout.dimensions(&dimensions.collect::<Result<Vec<_>, _>>()?)
    }
}

impl Display for Layout {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let run = |run: &[Field]| {
            let count = if run.len() > 1 { format!("{}*", run.len()) } else { String::new() };
            format!("{count}{}{}", run[0].element, if run[0].is_big_endian { "be" } else { "" })
        };
        let mut text = self.fields().chunk_by(Field::eq).map(run).collect::<Vec<_>>().join(",");
        let dimensions: Vec<_> = self.inner_dimensions().rev().map(|dimension| dimension.to_string()).collect();
        if !dimensions.is_empty() {
            text += &format!("[{}]", dimensions.join(","));
        }
        if self.offset > 0 {
            text += &format!("@{}", self.offset);
        }
        formatter.pad(&text)
    }
}

impl Debug for Layout {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "Layout({self})")
    }
}
