//! The one-shot functions and their bounds.

use crate::support::*;
use huffio::{Element, Error, Options, compress, compress_into, decompress, decompress_into, max_compressed_len};

#[test]
fn compress_into_needs_exactly_the_compressed_length() {
    // Planes make the second one longer, so its first attempt overruns the buffer and is taken back.
    for (options, data) in [(Options::new(), text(900)), (Options::new().element(Element::Int64), noise(900))] {
        let packed = options.compress(&data);
        for available in 0..packed.len() {
            let refusal = Error::OutputTooSmall { available, needed: packed.len() };
            assert_eq!(options.compress_into(&data, &mut vec![0; available]), Err(refusal));
        }
        let mut exact = vec![0; packed.len()];
        assert_eq!(options.compress_into(&data, &mut exact), Ok(packed.len()));
        assert_eq!(exact, packed);
    }
}

#[test]
fn incompressible_data_hardly_grows() {
    const BOUND: usize = max_compressed_len(1_000_000);
    assert!(compress_into(&noise(1_000_000), &mut vec![0; BOUND]).is_ok());
    for len in [0, 1, 100, 131_072, 131_073, 1_000_000] {
        assert!(compress(&noise(len)).len() <= max_compressed_len(len));
        assert!(max_compressed_len(len) <= len + len / 10_000 + 32);
    }
    assert_eq!(max_compressed_len(usize::MAX - 9), usize::MAX);
}

#[test]
fn the_limit_is_exact() {
    let data = text(250);
    let packed = blocks_of(100).compress(&data);
    let last_block = huffio::Blocks::new(packed.as_slice()).nth(2).unwrap().unwrap().offset;
    let refusal = Error::LimitExceeded { offset: last_block, limit: 249, needed: 250 };
    assert_eq!(decompress(&packed, 249), Err(refusal.clone()));
    assert_eq!(decompress_into(&packed, &mut [0; 249]), Err(refusal));

    let mut roomy = [0xEE; 260];
    assert_eq!(decompress_into(&packed, &mut roomy), Ok(250));
    assert_eq!((&roomy[..250], &roomy[250..]), (&data[..], &[0xEE; 10][..]));
    assert_eq!(decompress(&packed, 250), Ok(data));
}

#[test]
#[cfg(target_pointer_width = "32")]
fn output_that_cannot_be_allocated_is_an_error() {
    let packed = blocks_of(1 << 20).compress(&vec![0; 1 << 20]).repeat(3000);
    assert_eq!(decompress(&packed, usize::MAX), Err(Error::OutOfMemory { needed: 3000 << 20 }));
}

#[test]
fn compress_into_changes_nothing_past_its_result() {
    for data in [text(5000), floats(4, 9000), mostly_zeros(300, 140_000), mixture(200_000)] {
        for options in crate::decoders::reader_options() {
            let mut output = vec![0xEE; max_compressed_len(data.len()) + 100];
            let len = options.compress_into(&data, &mut output).unwrap();
            assert!(output[..len] == compress(&data) && output[len..].iter().all(|&byte| byte == 0xEE));
        }
    }
}

#[test]
fn the_first_four_bytes_tell_a_stream_of_any_version() {
    for version in 1..=3 {
        let packed = huffio::Options::new().format_version(version).unwrap().compress(b"data");
        assert_eq!(packed[..4], huffio::MAGIC);
        assert_eq!(huffio::decompress(&packed, 4).unwrap(), b"data");
    }
}
