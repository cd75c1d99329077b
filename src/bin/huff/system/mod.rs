//! What the standard library does not offer. All of the command's `unsafe` is here.

mod close;
#[cfg(unix)]
pub mod inherited;

#[cfg_attr(unix, path = "signals.rs")]
#[cfg_attr(windows, path = "console_events.rs")]
pub mod interruption;

pub use close::close;
