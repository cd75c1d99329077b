//! What only Windows has.

use crate::sandbox::{Outcome, Sandbox};
use std::os::windows::process::CommandExt;
use std::process::Command;
use windows_sys::Win32::Foundation::{FALSE, TRUE};
use windows_sys::Win32::System::Console::{CTRL_C_EVENT, GenerateConsoleCtrlEvent, SetConsoleCtrlHandler};
use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

#[test]
fn the_null_device_takes_output_and_holds_none() {
    let sandbox = Sandbox::with(&[("a", b"data")]);
    for device in ["NUL", "nul", r"\\.\NUL"] {
        sandbox.run(&format!("--rm a -o {device}")).ok();
    }
    sandbox.run("NUL").fails("not a regular file");
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn ctrl_c_leaves_everything_as_it_was() {
    // Ctrl-C reaches every process of a console, so the test runs again in one of its own.
    const MARK: &str = "HUFF_TEST_HAS_OWN_CONSOLE";
    if std::env::var_os(MARK).is_none() {
        let mut again = Command::new(std::env::current_exe().unwrap());
        let output = again.arg("ctrl_c_leaves").env(MARK, "1").creation_flags(CREATE_NO_WINDOW).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(report.contains("ok. 1 passed"), "{report}");
    }

    // A child inherits whether Ctrl-C is ignored.
    // SAFETY: with no handler, the call only sets a flag.
    let ignore_ctrl_c = |setting| assert_ne!(unsafe { SetConsoleCtrlHandler(None, setting) }, FALSE);
    let sandbox = Sandbox::with(&[("out.huf", b"earlier")]);
    ignore_ctrl_c(FALSE);
    let (mut child, _) = sandbox.start_writing(sandbox.huff("-f -o out.huf"));
    let _open_input = child.stdin.take();
    ignore_ctrl_c(TRUE);
    // SAFETY: the call takes no pointer.
    assert_ne!(unsafe { GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) }, FALSE);
    assert!(!child.wait().unwrap().success());
    assert_eq!(sandbox.names(), ["out.huf"]);
    assert_eq!(sandbox.read("out.huf"), b"earlier");
}
