//! Bare codewords.

use crate::check;
use crate::support::*;
use huffio::{Code, Error, PreparedCode};

fn code_for(data: &[u8]) -> Code {
    Code::from_counts(&std::array::from_fn(|symbol| {
        data.iter().filter(|&&byte| usize::from(byte) == symbol).count() as u64
    }))
}

/// Encodes after a byte that is already there, decodes with a byte behind, and returns the bits.
fn round_trip(code: &Code, data: &[u8]) -> u64 {
    let prepared = PreparedCode::new(code);
    let mut packed = vec![0xAB];
    let bits = prepared.encode(data, &mut packed).unwrap();
    let spelt: String = data.iter().map(|&symbol| code.codeword(symbol).unwrap().to_string()).collect();
    assert_eq!(bits, spelt.len() as u64);
    let padded = format!("10101011{spelt:0<width$}", width = spelt.len().next_multiple_of(8));
    assert_eq!(packed.iter().map(|byte| format!("{byte:08b}")).collect::<String>(), padded);

    for input in [packed[1..].to_vec(), [&packed[1..], &[0xFF]].concat()] {
        let mut restored = vec![0xEE; data.len()];
        assert_eq!(prepared.decode(&input, &mut restored), Ok(packed.len() - 1));
        assert_eq!(restored, data);
    }
    bits
}

#[test]
fn textbook_messages_take_their_textbook_bits() {
    for (message, bits) in
        [("THIS IS AN EXAMPLE OF A HUFFMAN TREE", 135), ("feed me more food", 47), ("aaa", 3), ("", 0)]
    {
        assert_eq!(round_trip(&code_for(message.as_bytes()), message.as_bytes()), bits);
    }
}

#[test]
fn a_code_from_any_sample_takes_any_message() {
    fn property(sample: Vec<u8>, repeats: u8, message: Vec<u8>) {
        round_trip(&Code::from_sample(&sample.repeat(repeats.into())), &message);
    }
    check(300, property as fn(Vec<u8>, u8, Vec<u8>));
    assert_eq!(Code::from_sample(&[]).lengths(), &[8; 256]);

    let (trained, all_values) = (Code::from_sample(&text(10_000)), (0..=255).collect::<Vec<u8>>());
    assert!(round_trip(&trained, &text(1000)) < 4400);
    assert!(round_trip(&trained, &all_values) > 10 * 256);
}

#[test]
fn a_byte_without_a_codeword_is_named_and_nothing_is_written() {
    let mut packed = vec![1, 2];
    let error = PreparedCode::new(&code_for(b"abc")).encode(b"cabbage", &mut packed).unwrap_err();
    assert_eq!(error.to_string(), "the code has no codeword for the byte 0x67 at position 5");
    assert_eq!(packed, [1, 2]);
}

#[test]
fn input_that_ends_early_says_how_far_it_went() {
    let (data, code) = (text(200), Code::from_sample(&text(50)));
    let (prepared, mut packed) = (PreparedCode::new(&code), Vec::new());
    prepared.encode(&data, &mut packed).unwrap();
    for len in 0..packed.len() {
        let mut left = 8 * len as i64;
        let fits = |&&symbol: &&u8| {
            left -= i64::from(code.lengths()[usize::from(symbol)]);
            left >= 0
        };
        let expected = Error::TruncatedCodewords {
            offset: len as u64,
            decoded: data.iter().take_while(fits).count(),
            expected: 200,
        };
        assert_eq!(prepared.decode(&packed[..len], &mut [0; 200]), Err(expected.clone()));
        assert_eq!(std::io::Error::from(expected).kind(), std::io::ErrorKind::UnexpectedEof);
    }
}

#[test]
fn bits_that_begin_no_codeword_are_refused() {
    let message =
        |sample: &[u8]| PreparedCode::new(&code_for(sample)).decode(&[0, 0x20], &mut [0; 16]).unwrap_err().to_string();
    assert_eq!(message(b"a"), "corrupt stream at offset 1: no codeword begins after 2 bits of this byte");
    assert_eq!(message(b""), "corrupt stream at offset 0: no codeword begins after 0 bits of this byte");
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs threads")]
fn threads_can_share_one() {
    let code = PreparedCode::new(&code_for(b"ab"));
    let bits = std::thread::scope(|scope| scope.spawn(|| code.encode(b"abba", &mut Vec::new())).join());
    assert_eq!(bits.unwrap(), Ok(4));
}
