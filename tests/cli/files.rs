//! Flags and file names.

use crate::Sandbox;
use crate::support::*;
use huffio::{Element, Level, Options, compress};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

#[test]
fn files_and_filters_round_trip() {
    let data = mixture(60_000);
    let sandbox = Sandbox::with(&[("a.txt", &data), ("empty", b"")]);
    sandbox.ok("huff a.txt empty");
    assert_eq!(sandbox.names(), ["a.txt", "a.txt.huf", "empty", "empty.huf"]);
    assert!(sandbox.read("a.txt.huf") == compress(&data));
    sandbox.ok("rm a.txt empty; huff -d a.txt.huf empty.huf; huff -t a.txt.huf; huff --decompress -o b - <a.txt.huf");
    assert!(sandbox.read("a.txt") == data && sandbox.read("b") == data && sandbox.read("empty").is_empty());
    assert!(sandbox.ok("cat a.txt | huff | huff -d -T2") == data);
    assert!(sandbox.ok("huff -c a.txt empty a.txt | huff -d -o -") == data.repeat(2));
}

#[test]
fn flags_become_options() {
    let data = mixture(60_000);
    let sandbox = Sandbox::with(&[("a", &data)]);
    let level = |level| Options::new().level(level);
    for (flags, options) in [
        ("-1", level(Level::Fast)),
        ("--best --fast", level(Level::Fast)),
        ("-9 -6", level(Level::Default)),
        ("-1 -9 -9", level(Level::Best)),
        ("--best -kq", level(Level::Best)),
        ("--block-size 64K", blocks_of(64 << 10)),
        ("--block-size=1MiB -T0", blocks_of(1 << 20)),
        ("--block-size 1000", blocks_of(1000)),
        ("--element bf16 --threads 3", Options::new().element(Element::Bf16)),
    ] {
        assert!(sandbox.ok(&format!("huff -c {flags} a")) == options.compress(&data), "{flags}");
    }
}

#[test]
fn usage_errors_have_status_one() {
    let sandbox = Sandbox::with(&[("a", b"a"), ("b", b"b")]);
    sandbox.fails("huff --nonsense", "--nonsense");
    sandbox.fails("huff --block-size 2M a", "block size is 2097152, expected 1 to 1048576");
    sandbox.fails("huff --block-size lots a", "such as 4096, 64K or 1MiB");
    sandbox.fails("huff -T 999 a", "thread count");
    sandbox.fails("huff -o out a b", "one input");
    sandbox.fails("huff --json a", "--explain");
    sandbox.fails("huff -d a", "a: does not end in .huf");
    sandbox.fails("huff .", "is a directory");
    sandbox.fails("huff /dev/null", "not a regular file");
    assert_eq!(sandbox.names(), ["a", "b"]);
    assert!(sandbox.text("huff --help").contains("Usage: huff"));
    assert_eq!(sandbox.text("huff -V"), format!("huff {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn nothing_is_overwritten_or_compressed_twice_without_force() {
    let sandbox = Sandbox::with(&[("a", b"new"), ("a.huf", b"old")]);
    sandbox.fails("huff a", "a.huf: already exists");
    sandbox.fails("huff a.huf", "already ends in .huf");
    assert_eq!(sandbox.read("a.huf"), b"old");
    sandbox.ok("huff -f a a.huf");
    assert_eq!(sandbox.read("a.huf.huf"), compress(&compress(b"new")));
}

#[test]
fn recursion_takes_the_files_that_the_mode_is_for_and_follows_no_links() {
    let sandbox = Sandbox::with(&[("d/a", b"a"), ("d/e/b", b"b"), ("d/c.huf", &compress(b"c")), ("outside/x", b"x")]);
    let files = || sandbox.text("find . -type f | LC_ALL=C sort | xargs");
    sandbox.ok("ln -s ../outside d/link; ln -s ../outside/x d/y; huff -r --rm d");
    assert_eq!(files(), "./d/a.huf ./d/c.huf ./d/e/b.huf ./outside/x\n");
    sandbox.ok("echo >d/plain; huff -dr --rm d");
    assert_eq!(files(), "./d/a ./d/c ./d/e/b ./d/plain ./outside/x\n");
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let good = compress(&text(9000));
    let sandbox = Sandbox::with(&[("a.huf", &good), ("cut.huf", &good[..99]), ("z.huf", &good)]);
    sandbox.fails("huff -d a.huf missing.huf z.huf", "huff: missing.huf: No such file");
    sandbox
        .fails("rm a z; huff -d a.huf cut.huf z.huf", "huff: cut.huf: truncated stream: the input ends at offset 99");
    assert_eq!(sandbox.names(), ["a", "a.huf", "cut.huf", "z", "z.huf"]);
    sandbox.fails("huff -t a.huf a", "huff: a: not a huffio stream");
}

#[test]
fn odd_names_are_kept_exactly() {
    let sandbox = Sandbox::with(&[("LOUD.TXT.HUF", &compress(b"loud"))]);
    sandbox.ok("huff -d LOUD.TXT.HUF");
    assert_eq!(sandbox.read("LOUD.TXT"), b"loud");
    for name in [&b"two words "[..], b"-d", b"caf\xE9.\xFF", b".hidden", b"dot.", b"line\nbreak", &[b'n'; 251]] {
        let packed_name = [name, b".huf"].concat();
        sandbox.write(OsStr::from_bytes(name), name);
        for arguments in [[&b"--rm"[..], b"-q", b"--", name], [b"--rm", b"-d", b"--", &packed_name]] {
            assert!(sandbox.huff(arguments.map(OsStr::from_bytes)).status().unwrap().success(), "{name:?}");
        }
        assert_eq!(sandbox.read(OsStr::from_bytes(name)), name);
    }
}

#[test]
fn tar_can_use_it() {
    let sandbox = Sandbox::with(&[("d/a", &mixture(50_000)), ("d/e/b", b"b")]);
    sandbox.ok(
        "tar -I huff -cf d.tar.huf d; huff -t d.tar.huf; mkdir out; tar -I huff -xf d.tar.huf -C out; diff -r d out/d",
    );
}

#[test]
fn a_closed_pipe_ends_it_at_once_and_in_silence() {
    // The input never ends, so only the closed pipe can stop it.
    let sandbox = Sandbox::with(&[("a.huf", &compress(&text(1 << 20)))]);
    assert_eq!(sandbox.ok("while cat a.huf 2>/dev/null; do :; done | huff -dc | head -c1"), text(1));
    assert_eq!(sandbox.ok("huff -dc a.huf missing.huf | head -c1"), text(1));
}
