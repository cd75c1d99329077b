//! What flags take as values.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use huffio::Element;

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

/// Units are binary, however they are spelt.
pub fn parse_size(size: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size such as 4096, 64K or 1MiB";
    let number = size.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let unit = match size[number.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "k" | "kb" | "kib" => 1 << 10,
        "m" | "mb" | "mib" => 1 << 20,
        _ => return Err(EXPECTED),
    };
    number.parse::<usize>().ok().and_then(|number| number.checked_mul(unit)).ok_or(EXPECTED)
}
