//! The library, through its public API.

#[path = "../plain/mod.rs"]
mod plain;
#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "tokio")]
mod asynchronous;
mod codings;
mod compress_reader;
mod copy;
mod damage;
mod decoders;
mod decompress_writer;
mod golden;
mod index;
mod layouts;
mod levels;
mod losses;
mod mocks;
mod model;
mod prepared;
#[cfg(all(unix, feature = "threads"))]
mod process;
mod reader;
#[cfg(not(target_family = "wasm"))]
mod repair;
mod round_trip;
mod salvage;
mod seek;
mod skippable;
mod slices;
#[cfg(not(target_family = "wasm"))]
mod sockets;
#[cfg(feature = "threads")]
mod threads;
mod types;
mod writer;

/// Runs a seeded property `tests` times.
fn check(tests: u64, property: impl quickcheck::Testable) {
    let generator = quickcheck::Gen::from_size_and_seed(40, 2026);
    quickcheck::QuickCheck::new().rng(generator).tests(tests).max_tests(tests).quickcheck(property);
}
