//! What flags take as values.

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, Command};
use huffio::Element;
use std::ffi::OsStr;
use std::ops::Range;

/// Takes any name of an [`Element`]. Clap's own parser would answer a wrong one with the name that is spelt most alike,
/// which is seldom the type that is most alike.
#[derive(Clone)]
pub struct ElementParser;

impl TypedValueParser for ElementParser {
    type Value = Element;

    fn parse_ref(&self, command: &Command, flag: Option<&Arg>, value: &OsStr) -> Result<Element, clap::Error> {
        parse_element.parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue>>> {
        Some(Box::new(Element::names().map(PossibleValue::new)))
    }
}

fn parse_element(given: &str) -> Result<Element, &'static str> {
    given.parse().map_err(|_| {
        "expected auto, byte, an integer of 8, 16, 24, 32 or 64 bits such as i16 or uint8, or f16, bf16, f32 or f64"
    })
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
