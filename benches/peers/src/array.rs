//! What a file's suffix says about the numbers in it.

use std::path::Path;

/// A little-endian type.
#[derive(Clone, Copy)]
pub enum Number {
    U8,
    I16,
    U16,
    I24,
    I32,
    I64,
    F16,
    Bf16,
    F32,
    F64,
}

#[derive(Clone, Copy)]
pub struct Array {
    pub number: Number,
    /// They are interleaved.
    pub channels: usize,
}

impl Array {
    /// Reads suffixes such as `.f32`, `.i16x2` for two channels, and `.rgb`.
    pub fn from_suffix(path: &Path) -> Option<Self> {
        let suffix = path.extension()?.to_str()?;
        if suffix == "rgb" {
            return Some(Self { number: Number::U8, channels: 3 });
        }
        let (name, channels) = suffix.split_once('x').unwrap_or((suffix, "1"));
        let number = match name {
            "i16" => Number::I16,
            "u16" => Number::U16,
            "i24" => Number::I24,
            "i32" => Number::I32,
            "i64" => Number::I64,
            "f16" => Number::F16,
            "bf16" => Number::Bf16,
            "f32" => Number::F32,
            "f64" => Number::F64,
            _ => return None,
        };
        Some(Self { number, channels: channels.parse::<u8>().ok().filter(|&channels| channels > 0)?.into() })
    }
}
