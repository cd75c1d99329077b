//! Bare codewords, with no stream around them.

use crate::code::Code;
use crate::error::{Error, Fault};
use crate::kernel::lanes::{SingleLane, Stop};

/// A [`Code`] with its tables built, for a format of your own or for messages too short to carry a table.
///
/// The output is the codewords and nothing else. Both sides need the same code, the receiver has to learn the number of
/// symbols in some other way, and no checksum catches damage.
///
/// ```
/// use huffio::{Code, PreparedCode};
///
/// let code = PreparedCode::new(&Code::from_sample(br#"{"id":17,"state":"idle"} {"id":4,"state":"busy"}"#));
/// let message = br#"{"id":71,"state":"idle"}"#;
///
/// let mut packed = Vec::new();
/// code.encode(message, &mut packed)?;
/// assert!(packed.len() < 15);
///
/// let mut restored = [0; 24];
/// assert_eq!(code.decode(&packed, &mut restored)?, packed.len());
/// assert_eq!(&restored, message);
/// # Ok::<(), huffio::Error>(())
/// ```
#[derive(Clone)]
pub struct PreparedCode {
    lengths: [u8; 256],
    lane: Box<SingleLane>,
}

impl PreparedCode {
    /// Builds the tables, which take 6 KiB of heap.
    pub fn new(code: &Code) -> Self {
        Self { lengths: *code.lengths(), lane: Box::new(SingleLane::new(code)) }
    }

    /// Appends the codewords of `data` to `packed`, and returns how many bits they take.
    ///
    /// The first bit is the most significant of its byte, and zeros pad the last byte. Nothing is allocated if `packed`
    /// has room for that and 8 bytes more.
    ///
    /// # Errors
    ///
    /// [`Error::NoCodeword`] for the first byte that has none. `packed` is then unchanged.
    pub fn encode(&self, data: &[u8], packed: &mut Vec<u8>) -> Result<u64, Error> {
        let mut bits = 0;
        for (position, &symbol) in data.iter().enumerate() {
            match self.lengths[usize::from(symbol)] {
                0 => return Err(Error::NoCodeword { symbol, position }),
                length => bits += u64::from(length),
            }
        }
        self.lane.pack(data, bits, packed);
        Ok(bits)
    }

    /// Fills all of `data` from the codewords at the front of `packed`, and returns how many bytes those reach into.
    /// Whatever follows the last one is ignored, in its byte too.
    ///
    /// # Errors
    ///
    /// [`Error::TruncatedCodewords`] if `packed` ends too early. [`Error::Corrupt`] for bits that begin no codeword,
    /// which exist only if the code has fewer than two symbols.
    pub fn decode(&self, packed: &[u8], data: &mut [u8]) -> Result<usize, Error> {
        match self.lane.unpack(packed, data) {
            Ok(bits) => Ok(bits.div_ceil(8) as usize),
            Err(Stop { has_ended: true, symbols, .. }) => {
                Err(Error::TruncatedCodewords { offset: packed.len() as u64, decoded: symbols, expected: data.len() })
            }
            Err(Stop { bits, .. }) => Err(Fault::UnknownCodeword { bit: (bits % 8) as u8 }.at(bits / 8)),
        }
    }
}

impl std::fmt::Debug for PreparedCode {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("PreparedCode").field("lengths", &self.lengths).finish_non_exhaustive()
    }
}
