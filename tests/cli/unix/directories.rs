//! Working directories that are hard to reach or to read.

use crate::sandbox::{HUFF, Outcome, Sandbox};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;

/// Each way to put a file in place, with the command in `$huff`.
const THERE_AND_BACK: &str = "echo data >a; $huff --rm a; $huff -d --rm a.huf; test ! -e a.huf
    echo old >target; ln -s target link; $huff -f a -o link; $huff -dc target";

/// Runs a script without root's privileges, which pass every check of a mode.
fn as_a_plain_user(script: &str) -> String {
    const NOBODY: u32 = 65534;
    let sandbox = Sandbox::with(&[]);
    sandbox.sh(&format!("cp '{HUFF}' huff; chmod 777 . huff")).ok();
    let mut command = sandbox.shell(script);
    if sandbox.path("huff").metadata().unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    let output = command.env("huff", sandbox.path("huff")).output().unwrap();
    sandbox.sh("chmod -R u+rwx .").ok();
    output.text()
}

#[test]
fn a_parent_that_may_not_be_entered_does_not_matter() {
    assert_eq!(as_a_plain_user(&format!("mkdir -p shut/open; cd shut/open; chmod 0 ..; {THERE_AND_BACK}")), "data\n");
}

#[test]
fn a_directory_need_not_be_readable() {
    assert_eq!(as_a_plain_user(&format!("mkdir -m 333 drop; cd drop; {THERE_AND_BACK}")), "data\n");
}
