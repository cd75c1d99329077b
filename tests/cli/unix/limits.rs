//! Limits on memory, as batch systems set them.

use crate::sandbox::{Outcome, Sandbox};
use crate::support::*;

#[test]
fn many_threads_finish_within_a_limit_on_memory() {
    let sandbox = Sandbox::with(&[("a", &[text(1 << 20), timestamps(1 << 20)].concat().repeat(24))]);
    for (limit, flags) in [("-v 262144", "-T32"), ("-v 65536", "-T256 --block-size 1M"), ("-d 65536", "-T256")] {
        sandbox.sh(&format!("ulimit {limit}; huff -f {flags} a; huff -dc {flags} a.huf | cmp - a")).ok();
    }
}
