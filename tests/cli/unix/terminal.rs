//! What changes when a standard stream is a terminal.

use crate::sandbox::{Outcome, Sandbox};
use huffio::compress;
use std::fs::File;

#[test]
fn compressed_data_stays_off_a_terminal_unless_forced() {
    let sandbox = Sandbox::with(&[("a", b"data"), ("b.huf", &compress(b"data"))]);
    let terminal = || File::options().read(true).write(true).open("/dev/ptmx").unwrap();
    sandbox.huff("-c a").stdout(terminal()).output().unwrap().fails("to a terminal");
    sandbox.huff("-d").stdin(terminal()).output().unwrap().fails("from a terminal");
    for line in ["-cf a", "-dc b.huf"] {
        sandbox.huff(line).stdout(terminal()).output().unwrap().ok();
    }
}
