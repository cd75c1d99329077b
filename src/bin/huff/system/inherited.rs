//! What the parent process handed over, seen before Rust's runtime changes it.
//!
//! The runtime ignores `SIGPIPE` and opens `/dev/null` on closed standard descriptors. Both would let output vanish.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};

static WAS_CLOSED: [AtomicBool; 3] = [const { AtomicBool::new(false) }; 3];
static IGNORED_BROKEN_PIPES: AtomicBool = AtomicBool::new(false);

// SAFETY: the loader calls each function in this section once before `main`, and `look` needs nothing of the runtime.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = look;

extern "C" fn look() {
    for (descriptor, was_closed) in (0..).zip(&WAS_CLOSED) {
        // SAFETY: `F_GETFD` changes nothing, and takes any number.
        if unsafe { libc::fcntl(descriptor, libc::F_GETFD) } == -1 {
            was_closed.store(true, Ordering::Relaxed);
            // The lowest free number is this one. A socket that leads nowhere fails even as `/dev/stdout`.
            // SAFETY: the call takes no pointer.
            unsafe { libc::socket(libc::AF_UNIX, libc::SOCK_STREAM, 0) };
        }
    }
    IGNORED_BROKEN_PIPES.store(is_ignored(libc::SIGPIPE), Ordering::Relaxed);
}

/// Whether standard descriptor 0, 1 or 2 was closed when the program started.
pub fn was_closed(descriptor: c_int) -> bool {
    WAS_CLOSED[descriptor as usize].load(Ordering::Relaxed)
}

/// Lets a broken pipe end the process, unless the parent asked otherwise.
pub fn restore_sigpipe() {
    if !IGNORED_BROKEN_PIPES.load(Ordering::Relaxed) {
        // SAFETY: the default action runs none of our code.
        unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
    }
}

pub(super) fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills in the present one.
    unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
    }
}
