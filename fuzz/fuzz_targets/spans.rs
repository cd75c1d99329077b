//! Numbers that drift from span to span round-trip, although each span inherits the steps that were chosen for another.

#![no_main]

use huffio::{Level, Options};
use huffio_fuzz::data::Drift;
use libfuzzer_sys::arbitrary::{Arbitrary, Unstructured};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok((block_bits, level, drift)) = <(u8, u8, Drift)>::arbitrary_take_rest(Unstructured::new(input)) else {
        return;
    };
    let block_size = 4096 << (block_bits % 4);
    let options = Options::new().level(if level == u8::MAX { Level::Best } else { Level::Default });
    let data = drift.generate(block_size);
    let packed = options.block_size(block_size).unwrap().compress(&data);
    assert!(huffio::decompress(&packed, data.len()).as_ref() == Ok(&data));
});
