//! Signals in the middle of a file.

use crate::sandbox::{Outcome, Sandbox};
use huffio::compress;
use libc::*;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Child;

/// Starts a run that waits for its input, with `action` for `signal` whatever the tests themselves have inherited.
fn start(sandbox: &Sandbox, signal: c_int, action: sighandler_t) -> Child {
    let mut command = sandbox.shell("ulimit -c 0; exec huff -f -o out.huf");
    // SAFETY: `signal` may be called between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::signal(signal, action);
            Ok(())
        })
    };
    sandbox.start_writing(command).0
}

fn send(signal: c_int, child: &Child) {
    // SAFETY: the call takes no pointer, and the child has not been waited for, so the number is still its own.
    assert_eq!(unsafe { kill(child.id() as pid_t, signal) }, 0);
}

#[test]
fn a_fatal_signal_leaves_everything_as_it_was() {
    let requests = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGUSR1, SIGUSR2];
    let timers = [SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU];
    let crashes = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP];
    let signals = requests.into_iter().chain(timers).chain(crashes);
    #[cfg(target_os = "linux")]
    let signals = signals.chain([SIGIO, SIGPWR, SIGRTMIN(), SIGRTMAX()]);
    for signal in signals {
        let sandbox = Sandbox::with(&[("out.huf", b"earlier")]);
        let mut child = start(&sandbox, signal, SIG_DFL);
        send(signal, &child);
        // Waiting ends the input, as when the same signal has ended the rest of a pipeline.
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(sandbox.names(), ["out.huf"], "signal {signal}");
        assert_eq!(sandbox.read("out.huf"), b"earlier");
    }
}

#[test]
fn harmless_and_ignored_signals_change_nothing() {
    for (signal, action) in [(SIGWINCH, SIG_DFL), (SIGCONT, SIG_DFL), (SIGHUP, SIG_IGN), (SIGINT, SIG_IGN)] {
        let sandbox = Sandbox::with(&[]);
        let child = start(&sandbox, signal, action);
        send(signal, &child);
        child.wait_with_output().unwrap().ok();
        assert_eq!(sandbox.read("out.huf"), compress(b""));
    }
}

#[test]
fn an_interrupted_file_was_private_and_its_source_stays() {
    let sandbox = Sandbox::with(&[]);
    std::fs::File::create(sandbox.path("huge")).unwrap().set_len(1 << 40).unwrap();
    let (mut child, temporary) = sandbox.start_writing(sandbox.huff("--rm -T2 huge"));
    let mode = temporary.metadata().unwrap().mode();
    send(SIGTERM, &child);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
    assert_eq!(mode & 0o777, 0o600);
    assert_eq!(sandbox.names(), ["huge"]);
}
