//! Symbolic links, as inputs and as outputs.

use crate::sandbox::{Outcome, Sandbox};
use huffio::compress;

#[test]
fn recursion_follows_no_links() {
    let sandbox = Sandbox::with(&[("d/a", b"a"), ("outside/x", b"x")]);
    sandbox.sh("ln -s ../outside d/link; ln -s ../outside/x d/y; huff -r --rm d").ok();
    assert_eq!(sandbox.names(), ["d/a.huf", "d/link", "d/y", "outside/x"]);
}

#[test]
fn a_link_does_not_hide_that_the_output_is_the_input() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    sandbox.sh("ln -s a soft; ln -s a a.huf").ok();
    for line in ["-o soft a", "-o a soft", "a"] {
        sandbox.run(&format!("-f --rm {line}")).fails("is the input too");
    }
    assert_eq!(sandbox.read("a"), b"data");
    assert_eq!(sandbox.names(), ["a", "a.huf", "soft"]);
}

#[test]
fn a_named_output_is_written_through_links() {
    let sandbox = Sandbox::with(&[("a", b"data"), ("d/target", b"old")]);
    sandbox.sh("ln -s target d/near; ln -s d/near far; huff -f a -o far; test -L far; test -L d/near").ok();
    assert_eq!(sandbox.read("d/target"), compress(b"data"));
}
