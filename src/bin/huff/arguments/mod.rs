//! The command line.

mod levels;
mod values;

use crate::failure::Failure;
use crate::generate::Document;
use crate::names::{self, Suffix};
use crate::{standard, text};
use clap::error::ErrorKind;
use clap::{Command, CommandFactory, FromArgMatches, Parser};
use huffio::{Element, Level, Options};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;
use values::{element_parser, parse_size};

const STATUS: &str = "The status is 0 if every input was wholly read and its output wholly written, and 1 if not.";

/// Compresses each FILE to FILE.huf with Huffman coding, or restores it. The input is kept.
#[derive(Parser)]
#[command(name = "huff", version, args_override_self = true, after_help = STATUS)]
pub struct Arguments {
    /// With none, or with -, standard input goes to standard output
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub files: Vec<PathBuf>,
    /// Compress (the default)
    #[arg(short = 'z', long, overrides_with = "decompress")]
    compress: bool,
    /// Restore FILE from FILE.huf
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// With -d: go on after damage, and keep whatever is intact
    #[arg(long, conflicts_with_all = ["test", "list"])]
    pub salvage: bool,
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub stdout: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", conflicts_with_all = ["test", "list", "recursive"])]
    pub output: Option<PathBuf>,
    /// End the names of compressed files with this
    #[arg(short = 'S', long, default_value = names::USUAL_SUFFIX, value_parser = Suffix::parse)]
    pub suffix: Suffix,
    /// Overwrite files, follow named links, compress .huf files, and use a terminal for
    /// compressed data; with -dc, copy input that is no stream as it is
    #[arg(short, long, verbatim_doc_comment)]
    pub force: bool,
    /// Keep the input (the default)
    #[arg(short, long, overrides_with = "remove")]
    keep: bool,
    /// Remove the input once its output file is safely on disk
    #[arg(long = "rm", overrides_with = "keep")]
    pub remove: bool,
    /// Decode and check, but write nothing
    #[arg(short, long, conflicts_with = "list")]
    test: bool,
    /// Show sizes and the CRC-32 from the headers; with -v, every block
    #[arg(short, long)]
    list: bool,
    /// Go through the files in directories
    #[arg(short, long)]
    pub recursive: bool,
    /// Write the zeros of a restored file, and leave no holes
    #[arg(long)]
    pub no_sparse: bool,
    /// Show errors only
    #[arg(short, long, overrides_with = "verbose")]
    quiet: bool,
    /// Report sizes, ratio and speed
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,
    /// Show no progress bar
    #[arg(long)]
    no_progress: bool,
    /// As in gzip; a stream never holds a name or a time
    #[arg(short, long, hide = true)]
    no_name: bool,
    /// As in zstd; no level needs it
    #[arg(long, hide = true)]
    ultra: bool,
    /// The most data in one block, such as 64K or 1MiB [default: 128K]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    block_size: Option<usize>,
    /// Hold data from a pipe back for no longer than this, such as 100ms or 2s
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration)]
    pub flush_after: Option<Duration>,
    /// What the data is an array of, little-endian
    #[arg(long, value_name = "TYPE", default_value = "auto", ignore_case = true, value_parser = element_parser())]
    element: Element,
    /// Write this version of the format, for older readers [default: the newest]
    #[arg(long, value_name = "N")]
    format: Option<u8>,
    /// Use this many threads; 0 is one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Show the Huffman code of the input
    #[arg(long, conflicts_with_all = ["decompress", "test", "list"])]
    explain: bool,
    /// With --explain: also show each step, which joins the two lightest trees
    #[arg(long, requires = "explain", conflicts_with = "svg")]
    pub steps: bool,
    /// With --explain: one line of JSON for each input
    #[arg(long, requires = "explain", conflicts_with = "svg")]
    pub json: bool,
    /// With --explain: draw the code tree
    #[arg(long, requires = "explain", conflicts_with = "recursive")]
    pub svg: bool,
    /// With --explain: write a web page that builds the tree step by step
    #[arg(long, requires = "explain", conflicts_with_all = ["json", "svg", "recursive"])]
    pub html: bool,
    /// Print the manual page, or completions for a shell
    #[arg(long, value_name = "WHAT", exclusive = true)]
    pub generate: Option<Document>,
    #[arg(skip)]
    pub options: Options,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Compress,
    Decompress,
    Test,
    List,
    Explain,
}

impl Mode {
    pub fn reads_streams(self) -> bool {
        matches!(self, Self::Decompress | Self::Test | Self::List)
    }
}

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

    pub fn mode(&self) -> Mode {
        match self {
            Self { explain: true, .. } => Mode::Explain,
            Self { list: true, .. } => Mode::List,
            Self { test: true, .. } => Mode::Test,
            Self { decompress: true, .. } => Mode::Decompress,
            _ => Mode::Compress,
        }
    }

    /// Whether the data of a named input goes to a file, and not to standard output or nowhere.
    pub fn writes_files(&self) -> bool {
        let is_filter = self.stdout || self.output.as_deref().is_some_and(names::is_standard);
        matches!(self.mode(), Mode::Compress | Mode::Decompress) && !is_filter
    }

    pub fn shows_progress(&self) -> bool {
        !self.quiet && !self.no_progress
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
        if arguments.salvage && !arguments.decompress {
            return Err(command.error(ErrorKind::MissingRequiredArgument, "--salvage goes with --decompress"));
        }
        arguments.options = (arguments.to_options(levels::chosen(&matches)))
            .map_err(|error| command.error(ErrorKind::ValueValidation, error))?;
        Ok(arguments)
    }

    fn to_options(&self, level: Level) -> Result<Options, huffio::Error> {
        let options = Options::new().level(level).element(self.element).threads(self.threads)?;
        let options = self.format.map_or(Ok(options), |version| options.format_version(version))?;
        self.block_size.map_or(Ok(options), |size| options.block_size(size))
    }
}
