//! `--range`.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::{Blocks, HuffWriter, Options, compress};
use std::io::Write;
use std::process::{Output, Stdio};

/// `huff -d FLAGS` on `packed` as a named file, as a redirected one, and through a pipe.
fn in_every_way(packed: &[u8], flags: &str) -> [Output; 3] {
    let sandbox = Sandbox::with(&[("a.huf", packed)]);
    let line = format!("-d {flags}");
    let outputs = [
        sandbox.run(&format!("{line} a.huf")),
        sandbox.run(&format!("{line} -T2 <a.huf")),
        sandbox.pipe(packed, &line),
    ];
    assert_eq!(sandbox.names(), ["a.huf"]);
    outputs
}

/// `data` as two streams with padding between them.
fn joined(options: Options, data: &[u8]) -> Vec<u8> {
    let (first, second) = data.split_at(300_000);
    [options.compress(first), vec![0; 100], options.compress(second)].concat()
}

#[test]
fn a_range_is_that_slice_of_the_data() {
    let data = text(500_000);
    for options in [blocks_of(4096), Options::new().seek_index(true)] {
        let packed = joined(options, &data);
        for (range, expected) in [
            ("0:1", 0..1),
            (":100", 0..100),
            ("4095:2", 4095..4097),
            ("200K:1KiB", 204_800..205_824),
            ("299990:20", 299_990..300_010),
            ("400000:", 400_000..500_000),
            ("499999:1T", 499_999..500_000),
            ("7:18446744073709551615", 7..500_000),
            ("0:0", 0..0),
            ("250000:0", 0..0),
            ("500000:10", 0..0),
        ] {
            for output in in_every_way(&packed, &format!("--range {range}")) {
                assert!(output.ok() == data[expected.clone()], "{range}");
            }
        }
    }
}

#[test]
fn a_range_that_starts_past_the_end_is_an_error() {
    for options in [blocks_of(4096), Options::new().seek_index(true)] {
        for (len, start) in [(0, 1), (9, 10), (400_000, 400_001), (400_000, u64::MAX)] {
            let message = format!("the range starts at byte {start}, but the data has {len} bytes");
            for flags in [format!("--range {start}:0"), format!("--range {start}:5 -o out")] {
                for output in in_every_way(&options.compress(&text(len)), &flags) {
                    assert_eq!(output.fails(&message), b"");
                }
            }
        }
    }
}

#[test]
fn a_range_of_bad_input_is_an_error() {
    let packed = blocks_of(4096).compress(&text(500_000));
    let mut damaged = packed.clone();
    damaged[Blocks::new(packed.as_slice()).nth(100).unwrap().unwrap().offset as usize + 500] ^= 1;
    for (input, flags, message) in [
        (&b"plain text"[..], "--range 0:0", "not a huffio stream"),
        (b"plain text", "-cf --range 0:5", "not a huffio stream"),
        (&packed[..packed.len() / 2], "--range 200000:", "truncated"),
        (&packed[..packed.len() / 2], "--range 400000:1", "truncated"),
        (&damaged, "--range 400K:1", "corrupt"),
        (&damaged, "--range 390K:20K -o out", "corrupt"),
    ] {
        for output in in_every_way(input, flags) {
            output.fails(message);
        }
    }
}

#[test]
fn a_range_never_replaces_the_whole_or_removes_its_source() {
    let sandbox = Sandbox::with(&[("a", b"earlier"), ("a.huf", &compress(b"0123456789"))]);
    assert_eq!(sandbox.run("-df --range 2:3 a.huf a.huf").ok(), b"234234");
    sandbox.run("-d --range 2:3 --rm -o part a.huf").fails("cannot be used with '--rm'");
    sandbox.run("-d --range 2:3 -o part a.huf").ok();
    assert_eq!([sandbox.read("a"), sandbox.read("part")], [&b"earlier"[..], b"234"]);
    assert_eq!(sandbox.names(), ["a", "a.huf", "part"]);
}

#[test]
fn a_range_of_a_pipe_does_not_wait_for_its_end() {
    let sandbox = Sandbox::with(&[]);
    let mut child = sandbox.huff("-d --range 6:5").stdin(Stdio::piped()).spawn().unwrap();
    let mut writer = HuffWriter::new(child.stdin.take().unwrap());
    writer.write_all(b"hello world").unwrap();
    writer.flush().unwrap();
    assert_eq!(child.wait_with_output().unwrap().ok(), b"world");
}
