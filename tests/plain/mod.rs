//! A slow second decoder, written from `docs/format.md` alone and in its order.
//!
//! It is an oracle only while it shares nothing with the library, so change it to follow the document, never the code.
//! Each file is one of the document's headings.

mod array;
mod bitmaps;
mod blocks;
mod bodies;
mod column;
mod conventions;
mod decimals;
mod dictionary;
mod kinds;
mod lanes;
mod number_planes;
mod numbers;
mod planes;
mod predictor;
mod records;
mod sparse;
mod streams;
mod table;

/// What decoding came to: the data of all blocks that passed before the first refusal, and that refusal.
pub struct Outcome {
    pub data: Vec<u8>,
    pub refusal: Option<&'static str>,
}

/// The choices that the format leaves to the caller.
pub struct Settings {
    /// If false, CRCs are read but not compared, so that damaged input reaches the rules behind them.
    pub check_crcs: bool,
    /// The most bytes of data to decode, over all streams.
    pub limit: usize,
}

/// The refusal for a valid decoded length that would take the data past the limit, whatever follows that length.
pub const OVER_LIMIT: &str = "the data would pass the limit";

type Checked<T> = Result<T, &'static str>;

/// Decodes every stream of `input`.
pub fn decode(input: &[u8], settings: &Settings) -> Outcome {
    let mut data = Vec::new();
    let refusal = streams::input(input, settings, &mut data).err();
    Outcome { data, refusal }
}

fn require(rule: bool, refusal: &'static str) -> Checked<()> {
    if rule { Ok(()) } else { Err(refusal) }
}
