//! A program may change how its floats round, or have them trap. Both settings belong to one thread.

use crate::support::noise;
use crate::support::numbers::*;
use crate::{assert_decodes, codings};
use huffio::{Backend, Level, Options};

unsafe extern "C" {
    safe fn fesetround(mode: i32) -> i32;
    safe fn feenableexcept(exceptions: i32) -> i32;
}

/// Downward, upward and toward zero.
const ROUNDING_MODES: [i32; 3] = [0x400, 0x800, 0xC00];

/// Invalid, division by zero, overflow and underflow.
const TRAPS: i32 = 0x01 | 0x04 | 0x08 | 0x10;

fn on_a_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| scope.spawn(work).join().unwrap())
}

fn decimals() -> [Vec<u8>; 4] {
    let integers = sound(3, 6000);
    [integers.divided(4, 100.0), integers.divided(8, 100.0), integers.scaled(4, 0.01), integers.scaled(8, 0.01)]
        .map(|array| array.bytes())
}

#[test]
fn decimals_that_are_computed_and_compressed_in_another_mode_come_back() {
    for mode in ROUNDING_MODES {
        let streams = on_a_thread(|| {
            assert_eq!(fesetround(mode), 0);
            decimals().map(|data| (huffio::compress(&data), data))
        });
        streams.iter().for_each(|(packed, data)| assert_decodes(packed, data));
    }
}

#[test]
fn decimals_can_be_read_in_any_mode() {
    for data in decimals() {
        let packed = huffio::compress(&data);
        assert!(codings(&packed).contains("decimals"));
        for mode in ROUNDING_MODES {
            let restored = on_a_thread(|| {
                assert_eq!(fesetround(mode), 0);
                huffio::decompress(&packed, data.len())
            });
            assert!(restored.unwrap() == data, "{mode:#x}");
        }
    }
}

#[test]
fn no_data_sets_off_a_trap() {
    let mut inputs = vec![residuals(4, 9000).bytes(), times(9000).bytes(), noise(40_000)];
    for width in [4, 8] {
        let others = [special_floats(width), labels(width, 200, 30).numbers].concat();
        inputs.push(sound(3, 6000).divided(width, 100.0).sprinkled(10, &others).bytes());
    }
    on_a_thread(|| {
        assert_ne!(feenableexcept(TRAPS), -1);
        for (data, level) in inputs.iter().flat_map(|data| [(data, Level::Default), (data, Level::Best)]) {
            for options in Backend::available().map(|backend| Options::new().level(level).backend(backend)) {
                assert!(options.decompress(&options.compress(data), data.len()).unwrap() == *data);
            }
        }
    });
}
