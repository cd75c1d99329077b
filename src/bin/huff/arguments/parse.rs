//! From the words of the command line to [`Arguments`], with the checks that clap cannot make.

use super::{Arguments, levels};
use crate::failure::Failure;
use crate::{standard, text};
use clap::error::ErrorKind;
use clap::{Command, CommandFactory, FromArgMatches};
use huffio::{Level, Options};
use std::process::ExitCode;

impl Arguments {
    /// The error is the status to end with; help or a usage message has been shown.
    pub fn from_command_line() -> Result<Self, ExitCode> {
        Self::parse_all().map_err(|error| {
            // The message may quote an argument.
            let lines: Vec<String> = error.to_string().lines().map(str::as_bytes).map(text::printable).collect();
            if error.use_stderr() {
                standard::tell(&lines.join("\n"));
                return ExitCode::FAILURE;
            }
            let shown = standard::print(&lines.join("\n")).inspect_err(Failure::report);
            ExitCode::from(u8::from(shown.is_err()))
        })
    }

    pub fn definition() -> Command {
        Self::command().args(levels::flags())
    }

    fn parse_all() -> Result<Self, clap::Error> {
        let mut command = Self::definition();
        let words = levels::as_single_digits(&command, std::env::args_os().collect())
            .map_err(|message| command.error(ErrorKind::ValueValidation, message))?;
        let matches = command.try_get_matches_from_mut(words)?;
        let mut arguments = Self::from_arg_matches(&matches)?;
        if arguments.files.len() > 1 && (arguments.output.is_some() || arguments.svg || arguments.html) {
            return Err(command.error(ErrorKind::TooManyValues, "--output, --svg and --html take one input"));
        }
        for (flag, is_given) in [("--salvage", arguments.salvage), ("--range", arguments.range.is_some())] {
            if is_given && !arguments.decompress {
                return Err(command.error(ErrorKind::MissingRequiredArgument, format!("{flag} goes with --decompress")));
            }
        }
        // Under the name of the whole, a part would pass for it.
        arguments.stdout |= arguments.range.is_some() && arguments.output.is_none();
        arguments.options = (arguments.to_options(levels::chosen(&matches)))
            .map_err(|error| command.error(ErrorKind::ValueValidation, error))?;
        Ok(arguments)
    }

    fn to_options(&self, level: Level) -> Result<Options, huffio::Error> {
        let options = Options::new().level(level).element(self.element).seek_index(self.index).threads(self.threads)?;
        let options = options.verify(self.verify || self.remove);
        let options = self.layout.map_or(options, |layout| options.layout(layout));
        let options = self.format.map_or(Ok(options), |version| options.format_version(version))?;
        self.block_size.map_or(Ok(options), |size| options.block_size(size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::Parser;

    #[test]
    fn removing_the_input_implies_verifying() {
        for (flags, verifies) in [("--rm", true), ("--verify", true), ("--rm -k", false), ("-f", false)] {
            let arguments = Arguments::parse_from(["huff"].into_iter().chain(flags.split(' ')));
            assert_eq!(arguments.to_options(Level::Default), Ok(Options::new().verify(verifies)), "{flags}");
        }
    }
}
