//! Removing a file when a signal ends the process.
//!
//! The handler does the work itself. A thread would leave time to take the end of an interrupted pipeline for the end
//! of the data, and to put the file in place.

use super::inherited::is_ignored;
use libc::{c_char, c_int};
use std::ffi::CString;
use std::fs::{File, OpenOptions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Once;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr};

/// No system has more. `sigaction` refuses the numbers that are no signal, or one that cannot be caught.
const LAST_SIGNAL: c_int = 128;

/// The file to remove: null, or from [`CString::into_raw`].
static DOOMED: AtomicPtr<c_char> = AtomicPtr::new(null_mut());
/// Set by a handler before it reads [`DOOMED`]. No name is freed from then on.
static IS_ENDING: AtomicBool = AtomicBool::new(false);

/// Creates a file that an interruption removes, until [`forget`] is called.
pub fn create_doomed(path: &Path, options: &OpenOptions) -> io::Result<File> {
    static HANDLERS: Once = Once::new();
    HANDLERS.call_once(install_handlers);
    set_doomed(CString::new(path.as_os_str().as_bytes())?.into_raw());
    options.open(path).inspect_err(|_| forget())
}

pub fn forget() {
    set_doomed(null_mut());
}

fn set_doomed(name: *mut c_char) {
    let old = DOOMED.swap(name, SeqCst);
    if !old.is_null() && !IS_ENDING.load(SeqCst) {
        // SAFETY: `old` came from `into_raw`. No handler had begun when it was swapped out, so none can read it.
        drop(unsafe { CString::from_raw(old) });
    }
}

/// Whether `signal` ends a process by default. Each system has its own few more of those, so the others are listed.
fn is_fatal(signal: c_int) -> bool {
    use libc::{SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH};
    #[cfg(any(target_vendor = "apple", target_os = "freebsd", target_os = "netbsd", target_os = "openbsd"))]
    if matches!(signal, libc::SIGINFO | libc::SIGIO) {
        return false;
    }
    !matches!(signal, SIGCHLD | SIGCONT | SIGTSTP | SIGTTIN | SIGTTOU | SIGURG | SIGWINCH)
}

fn install_handlers() {
    // Those that the parent has turned off, as `nohup` does, stay off.
    for signal in (1..=LAST_SIGNAL).filter(|&signal| is_fatal(signal) && !is_ignored(signal)) {
        // SAFETY: all zeros are a valid `sigaction`, and the handler calls only what a handler may.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = remove_and_end as *const () as libc::sighandler_t;
            action.sa_flags = libc::SA_NODEFER | libc::SA_ONSTACK;
            libc::sigaction(signal, &action, null_mut());
        }
    }
    // A limit on file sizes then shows as a failed write like any other.
    // SAFETY: ignoring a signal runs none of our code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

extern "C" fn remove_and_end(signal: c_int) {
    IS_ENDING.store(true, SeqCst);
    let name = DOOMED.load(SeqCst);
    // SAFETY: `name` is a C string that is no longer freed, and POSIX allows all four calls in a handler.
    unsafe {
        if !name.is_null() {
            libc::unlink(name);
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        // The first process of a container outlives its own signals.
        libc::_exit(128 + signal);
    }
}
