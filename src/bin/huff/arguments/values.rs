//! What flags take as values.

use clap::ValueEnum;
use huffio::Element;

#[derive(Clone, Copy, ValueEnum)]
pub enum ElementName {
    Auto,
    Byte,
    Int16,
    Int32,
    Int64,
    F16,
    Bf16,
    F32,
    F64,
}

impl From<ElementName> for Element {
    fn from(name: ElementName) -> Self {
        match name {
            ElementName::Auto => Self::Auto,
            ElementName::Byte => Self::Byte,
            ElementName::Int16 => Self::Int16,
            ElementName::Int32 => Self::Int32,
            ElementName::Int64 => Self::Int64,
            ElementName::F16 => Self::F16,
            ElementName::Bf16 => Self::Bf16,
            ElementName::F32 => Self::F32,
            ElementName::F64 => Self::F64,
        }
    }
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
