//! Bare codewords.

use huffio::{Code, PreparedCode};

/// A message is this long at most.
const MAX_LEN: usize = 200;

/// The code for just the byte values of `sample`, which may be none or one.
fn exact_code(sample: &[u8]) -> PreparedCode {
    let mut counts = [0; 256];
    for (place, &byte) in sample.iter().enumerate() {
        // Weights that differ widely make for long codewords.
        counts[usize::from(byte)] += 1 << (place % 16);
    }
    PreparedCode::new(&Code::from_counts(&counts))
}

/// The start of `data` comes back, under a code from `sample` and under one of its own.
pub fn round_trip(sample: &[u8], data: &[u8]) {
    let message = &data[..data.len().min(MAX_LEN)];
    let code = if sample.len() % 2 == 1 { PreparedCode::new(&Code::from_sample(sample)) } else { exact_code(message) };
    let mut packed = Vec::new();
    let bits = code.encode(message, &mut packed).unwrap();
    assert_eq!(bits.div_ceil(8), packed.len() as u64);
    let mut restored = vec![0xFF; message.len()];
    assert_eq!(code.decode(&packed, &mut restored), Ok(packed.len()));
    assert!(restored == message);
}

/// Whatever decodes, under a code that the input's last bytes give, encodes to the same bits again.
pub fn decode(input: &[u8]) {
    let [packed @ .., sample_len, len] = input else { return };
    let code = exact_code(&packed[packed.len().saturating_sub((*sample_len).into())..]);
    let mut data = vec![0; (*len).into()];
    if let Ok(used) = code.decode(packed, &mut data) {
        let mut again = Vec::new();
        let whole_bytes = code.encode(&data, &mut again).unwrap() as usize / 8;
        assert!(again.len() == used && again[..whole_bytes] == packed[..whole_bytes]);
    }
}
