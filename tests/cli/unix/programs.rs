//! Working with other programs.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;
use huffio::compress;

#[test]
fn tar_creates_lists_and_extracts() {
    let sandbox = Sandbox::with(&[("d/a", &mixture(50_000)), ("d/e/b", b"b")]);
    sandbox.sh("tar -I huff -cf d.tar.huf d; huff -t d.tar.huf").ok();
    assert_eq!(sandbox.sh("tar -I huff -tf d.tar.huf | sort").rows(), ["d/", "d/a", "d/e/", "d/e/b"]);
    sandbox.sh("mkdir out; tar -I huff -xf d.tar.huf -C out; diff -r d out/d").ok();
}

#[test]
fn a_closed_pipe_ends_it_at_once_and_in_silence() {
    // The input never ends, so only the closed pipe can stop it.
    let sandbox = Sandbox::with(&[("a.huf", &compress(&text(1 << 20)))]);
    assert_eq!(sandbox.sh("while cat a.huf 2>/dev/null; do :; done | huff -dc | head -c1").ok(), text(1));
    assert_eq!(sandbox.sh("huff -dc a.huf missing.huf | head -c1").ok(), text(1));
}
