//! What flags take as values.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use huffio::Element;
use std::ops::Range;

const ELEMENTS: &[(&str, Element)] = &[
    ("auto", Element::Auto),
    ("byte", Element::Byte),
    ("int16", Element::Int16),
    ("int24", Element::Int24),
    ("int32", Element::Int32),
    ("int64", Element::Int64),
    ("f16", Element::F16),
    ("bf16", Element::Bf16),
    ("f32", Element::F32),
    ("f64", Element::F64),
];

pub fn element_parser() -> impl TypedValueParser<Value = Element> {
    let find = |given: String| ELEMENTS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
    PossibleValuesParser::new(ELEMENTS.iter().map(|&(name, _)| name))
        .try_map(move |given| find(given).map(|&(_, element)| element).ok_or("unknown type"))
}

pub fn parse_block_size(size: &str) -> Result<usize, &'static str> {
    parse_size(size).and_then(|size| size.try_into().ok()).ok_or("expected a size such as 4096, 64K or 1MiB")
}

/// `START:LENGTH`. Without a start it begins at 0, and without a length it has no end.
pub fn parse_range(range: &str) -> Result<Range<u64>, &'static str> {
    let size_or = |size: &str, default| if size.is_empty() { Some(default) } else { parse_size(size) };
    let parse = |(start, len)| {
        let start = size_or(start, 0)?;
        Some(start..start.saturating_add(size_or(len, u64::MAX)?))
    };
    range.split_once(':').and_then(parse).ok_or("expected START:LENGTH in bytes, such as 4096:100, 2G:1M or 2G:")
}

/// Units are binary, however they are spelt.
fn parse_size(size: &str) -> Option<u64> {
    let number = size.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let unit = match size[number.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "k" | "kb" | "kib" => 1 << 10,
        "m" | "mb" | "mib" => 1 << 20,
        "g" | "gb" | "gib" => 1 << 30,
        "t" | "tb" | "tib" => 1 << 40,
        _ => return None,
    };
    number.parse::<u64>().ok()?.checked_mul(unit)
}
