//! What changes when a standard stream is a terminal.

use crate::sandbox::{Outcome, Sandbox};
use huffio::compress;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::os::fd::FromRawFd;
use std::ptr::{null, null_mut};

/// Both sides of a terminal of 80 columns: the one that shows, and the one that a program gets.
fn terminal() -> (File, File) {
    let size = libc::winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
    let [mut screen, mut device] = [0; 2];
    // SAFETY: the pointers are null or valid, and after a success both descriptors are open and have no other owner.
    unsafe {
        assert_eq!(libc::openpty(&mut screen, &mut device, null_mut(), null(), &size), 0);
        (File::from_raw_fd(screen), File::from_raw_fd(device))
    }
}

#[test]
fn compressed_data_stays_off_a_terminal_unless_forced() {
    let sandbox = Sandbox::with(&[("a", b"data"), ("b.huf", &compress(b"data"))]);
    let (_screen, device) = terminal();
    let terminal = || device.try_clone().unwrap();
    sandbox.huff("-c a").stdout(terminal()).output().unwrap().fails("to a terminal");
    sandbox.huff("-d").stdin(terminal()).output().unwrap().fails("from a terminal");
    for line in ["-cf a", "-dc b.huf"] {
        sandbox.huff(line).stdout(terminal()).output().unwrap().ok();
    }
}

#[test]
fn the_bar_stays_on_one_line_whatever_the_path() {
    for (letter, columns) in [('n', 1), ('名', 2)] {
        let name = format!("{0}/{0}/huge", letter.to_string().repeat(60));
        let sandbox = Sandbox::with(&[(&name, b"")]);
        File::create(sandbox.path(&name)).unwrap().set_len(1 << 40).unwrap();
        let (screen, device) = terminal();
        let mut child = sandbox.huff("-o /dev/null").arg(name).env("TERM", "xterm").stderr(device).spawn().unwrap();
        let mut drawn = BufReader::new(screen).split(b'\r').map(|line| String::from_utf8(line.unwrap()).unwrap());
        let line = drawn.find(|line| line.contains("B/s")).unwrap();
        child.kill().and_then(|()| child.wait()).unwrap();

        let line = line.trim_start_matches("\x1B[2K");
        let width: usize = line.chars().map(|shown| if shown == letter { columns } else { 1 }).sum();
        assert!(width <= 80 && line.starts_with("...") && line.contains("/huge "), "{line:?}");
    }
}

#[test]
fn the_bar_of_a_range_measures_the_range() {
    let mebibyte = crate::support::blocks_of(1 << 20).compress(&vec![0; 1 << 20]);
    let sandbox = Sandbox::with(&[("a.huf", &mebibyte.repeat(300_000))]);
    let (screen, device) = terminal();
    let mut command = sandbox.huff("-d --range 1000000:250000000000 -o /dev/null a.huf");
    let mut child = command.env("TERM", "xterm").stderr(device).spawn().unwrap();
    drop(command);
    let mut drawn = BufReader::new(screen).split(b'\r').map(|line| String::from_utf8(line.unwrap()).unwrap());
    let line = drawn.find(|line| line.contains("B/s")).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(line.contains(" of 250.00 GB"), "{line:?}");
}
