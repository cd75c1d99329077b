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

#[test]
fn nothing_is_removed_through_a_named_link_without_force() {
    let sandbox = Sandbox::with(&[("d/a", b"a")]);
    sandbox.sh("ln -s d folder; ln -s d/a file").ok();
    for line in ["-r --rm folder", "-dr --rm folder", "--rm file", "--rm file -o out"] {
        sandbox.run(line).fails("is a symbolic link; use -f");
    }
    assert_eq!(sandbox.names(), ["d/a", "file", "folder"]);

    assert_eq!(sandbox.run("-rc --rm folder file").ok(), compress(b"a").repeat(2));
    sandbox.run("file").ok();
    sandbox.run("-r folder").ok();
    assert_eq!(sandbox.read("d/a.huf"), compress(b"a"));
    sandbox.run("-rf --rm folder").ok();
    assert_eq!(sandbox.names(), ["d/a.huf", "file", "file.huf", "folder"]);
}
