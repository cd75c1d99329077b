//! Which files are read and written, and under what names.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::compress;

#[test]
fn files_and_filters_round_trip() {
    let data = mixture(60_000);
    let sandbox = Sandbox::with(&[("a.txt", &data), ("empty", b"")]);
    sandbox.run("a.txt empty").ok();
    assert_eq!(sandbox.names(), ["a.txt", "a.txt.huf", "empty", "empty.huf"]);
    assert!(sandbox.read("a.txt.huf") == compress(&data));
    for line in ["-f --rm a.txt empty", "-d a.txt.huf empty.huf", "-t a.txt.huf", "--decompress -o b - <a.txt.huf"] {
        sandbox.run(line).ok();
    }
    assert!(sandbox.read("a.txt") == data && sandbox.read("b") == data && sandbox.read("empty").is_empty());
    assert!(sandbox.pipe(&sandbox.pipe(&data, "").ok(), "-d -T2").ok() == data);
    assert!(
        sandbox.pipe(&sandbox.run("--to-stdout a.txt empty a.txt").ok(), "--uncompress -o -").ok() == data.repeat(2)
    );
}

#[test]
fn nothing_is_overwritten_or_compressed_twice_without_force() {
    let sandbox = Sandbox::with(&[("a", b"new"), ("a.huf", b"old")]);
    sandbox.run("a").fails("a.huf: already exists");
    sandbox.run("a.huf").fails("already ends in .huf");
    assert_eq!(sandbox.read("a.huf"), b"old");
    sandbox.run("-f a a.huf").ok();
    assert_eq!(sandbox.read("a.huf.huf"), compress(&compress(b"new")));
}

#[test]
fn recursion_takes_the_files_that_the_mode_is_for() {
    let sandbox = Sandbox::with(&[("d/a", b"a"), ("d/e/b", b"b"), ("d/c.huf", &compress(b"c"))]);
    sandbox.run("-r --rm d").ok();
    assert_eq!(sandbox.names(), ["d/a.huf", "d/c.huf", "d/e/b.huf"]);
    sandbox.write("d/plain", b"");
    sandbox.run("-dr --rm d").ok();
    assert_eq!(sandbox.names(), ["d/a", "d/c", "d/e/b", "d/plain"]);
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let good = compress(&text(9000));
    let sandbox = Sandbox::with(&[("a.huf", &good), ("cut.huf", &good[..99]), ("z.huf", &good)]);
    sandbox.run("-d missing.huf a.huf").fails("huff: missing.huf: ");
    sandbox.run("-d cut.huf z.huf").fails("huff: cut.huf: truncated stream: the input ends at offset 99");
    assert_eq!(sandbox.names(), ["a", "a.huf", "cut.huf", "z", "z.huf"]);
    sandbox.run("-t a.huf a").fails("huff: a: not a huffio stream");
}

#[test]
fn odd_names_are_kept_exactly() {
    let sandbox = Sandbox::with(&[("LOUD.TXT.HUF", &compress(b"loud"))]);
    sandbox.run("-d LOUD.TXT.HUF").ok();
    assert_eq!(sandbox.read("LOUD.TXT"), b"loud");
    for name in ["two words", "-d", "-12", ".hidden"] {
        sandbox.write(name, name.as_bytes());
        sandbox.huff("--rm --").arg(name).output().unwrap().ok();
        sandbox.huff("-d --").arg(format!("{name}.huf")).output().unwrap().ok();
        assert_eq!(sandbox.read(name), name.as_bytes());
    }
}

#[test]
fn another_suffix_is_written_and_both_are_recognised() {
    for suffix in [".x", "_12", ".tar.é"] {
        let sandbox = Sandbox::with(&[("d/a", b"a"), ("d/b.huf", &compress(b"b"))]);
        sandbox.run(&format!("-r --rm -S {suffix} d")).ok();
        assert_eq!(sandbox.names(), [&format!("d/a{suffix}"), "d/b.huf"]);
        sandbox.run(&format!("-S{suffix} d/a{suffix}")).fails(&format!("already ends in {suffix}"));
        sandbox.run(&format!("-dr --rm --suffix {suffix} d")).ok();
        assert_eq!(sandbox.names(), ["d/a", "d/b"]);
        sandbox.run(&format!("-dS{suffix} d/a")).fails(&format!("does not end in {suffix}"));
    }
}

#[test]
fn zeros_are_restored_wherever_they_lie() {
    for zeros in [1, 4095, 4096, 4097, 200_000].map(|len| vec![0; len]) {
        let data = [&zeros[..], &text(5000), &zeros, b"x", &zeros].concat();
        let sandbox = Sandbox::with(&[("a.huf", &blocks_of(7001).compress(&data)), ("zeros.huf", &compress(&zeros))]);
        sandbox.run("-d a.huf zeros.huf").ok();
        assert!(sandbox.read("a") == data && sandbox.read("zeros") == zeros);
    }
}
