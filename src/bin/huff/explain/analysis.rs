//! The best code for a whole input within the limit on lengths, and what it is compared with.

use super::joins::Joins;
use crate::arguments::Arguments;
use crate::failure::{Context, Failure};
use crate::progress::Progress;
use crate::source::Source;
use huffio::{Code, Codeword, CompressReader};
use std::io::{self, Read};

/// The longest codeword that a [`Code`] can have.
pub const LENGTH_LIMIT: u8 = 11;
/// How many of the first bytes are kept, to be shown as bits.
const SHOWN_LEN: usize = 48;

pub struct Symbol {
    pub byte: u8,
    pub count: u64,
    pub codeword: Codeword,
}

/// A byte as short, visible text.
pub fn label(byte: u8) -> String {
    match byte {
        b' ' => "space".into(),
        b'!'..=b'~' => char::from(byte).into(),
        _ => byte.escape_ascii().to_string(),
    }
}

pub struct Analysis {
    pub name: String,
    pub len: u64,
    pub first_bytes: Vec<u8>,
    /// In the order of their codewords.
    pub symbols: Vec<Symbol>,
    pub joins: Joins,
    /// What `huff` makes of the input with the options given: tables, frames and checksums included.
    pub stream_len: u64,
}

impl Analysis {
    pub fn of(source: &Source, arguments: &Arguments) -> Result<Self, Failure> {
        let mut tally = Tally {
            input: Progress::new(source, arguments.shows_progress()),
            counts: [0; 256],
            first_bytes: Vec::new(),
        };
        let mut stream = CompressReader::with_options(&mut tally, arguments.options);
        let stream_len = io::copy(&mut stream, &mut io::sink()).about(&source.name)?;
        let Tally { counts, first_bytes, .. } = tally;

        let code = Code::from_counts(&counts);
        let symbol = |byte| Some(Symbol { byte, count: counts[usize::from(byte)], codeword: code.codeword(byte)? });
        let mut symbols: Vec<Symbol> = (0..=u8::MAX).filter_map(symbol).collect();
        symbols.sort_by_key(|symbol| symbol.codeword.length);
        let joins = Joins::of(&symbols);
        Ok(Self { name: source.name.clone(), len: counts.iter().sum(), first_bytes, symbols, joins, stream_len })
    }

    pub fn share(&self, symbol: &Symbol) -> f64 {
        symbol.count as f64 / self.len as f64
    }

    pub fn huffman_bits(&self) -> u64 {
        self.symbols.iter().map(|symbol| symbol.count * u64::from(symbol.codeword.length)).sum()
    }

    /// What the tree of the joins costs. A lone symbol has no join, and one bit either way.
    pub fn unlimited_bits(&self) -> u64 {
        self.joins.steps.last().map_or(self.len, |step| step.bits)
    }

    /// The fewest bits that number all symbols; like a codeword, at least one.
    pub fn fixed_length(&self) -> u64 {
        self.symbols.len().max(2).next_power_of_two().ilog2().into()
    }

    pub fn entropy_bits(&self) -> f64 {
        let information = |symbol: &Symbol| symbol.count as f64 * self.share(symbol).recip().log2();
        self.symbols.iter().map(information).fold(0.0, std::ops::Add::add)
    }
}

/// Takes note of the bytes that are read through it.
struct Tally<R> {
    input: R,
    counts: [u64; 256],
    first_bytes: Vec<u8>,
}

impl<R: Read> Read for Tally<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        buffer[..len].iter().for_each(|&byte| self.counts[usize::from(byte)] += 1);
        self.first_bytes.extend(buffer[..len].iter().take(SHOWN_LEN - self.first_bytes.len()));
        Ok(len)
    }
}
