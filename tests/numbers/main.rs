//! Arrays and records of numbers: their sizes, their bits and the memory that they take.

#[path = "../plain/mod.rs"]
mod plain;
#[path = "../support/mod.rs"]
mod support;

mod cliffs;
mod deepest;
mod drift;
#[cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]
mod environment;
mod flips;
mod floats;
mod inheritance;
mod memory;
mod sizes;

/// Checks that every back end and the plain decoder make `data` of `packed`.
#[track_caller]
fn assert_decodes(packed: &[u8], data: &[u8]) {
    for backend in huffio::Backend::available() {
        assert!(huffio::Options::new().backend(backend).decompress(packed, data.len()).unwrap() == data, "{backend:?}");
    }
    let plain = plain::decode(packed, &plain::Settings { check_crcs: true, limit: data.len() });
    assert_eq!(plain.refusal, None);
    assert!(plain.data == data, "the plain decoder's data differs");
}

/// Those of all blocks, one a line.
fn codings(packed: &[u8]) -> String {
    huffio::Blocks::new(packed).map(|block| block.unwrap().coding().to_string() + "\n").collect()
}
