//! `huff`: compress, decompress, test, list, repair and explain files.

#![deny(unsafe_code)]

mod arguments;
mod convert;
mod destination;
mod detect;
mod devices;
mod explain;
mod failure;
mod generate;
mod list;
mod names;
mod progress;
mod range;
mod repair;
mod run;
mod salvage;
mod source;
mod standard;
#[allow(unsafe_code)]
mod system;
mod text;

use arguments::Arguments;
use failure::Failure;
use std::process::ExitCode;

fn main() -> ExitCode {
    #[cfg(unix)]
    system::inherited::restore_sigpipe();
    let arguments = match Arguments::from_command_line() {
        Ok(arguments) => arguments,
        Err(status) => return status,
    };
    let has_worked = match arguments.generate {
        Some(document) => generate::print(document).inspect_err(Failure::report).is_ok(),
        None => run::all(&arguments),
    };
    if has_worked { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
