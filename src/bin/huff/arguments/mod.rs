//! The command line.

mod levels;
mod parse;
mod values;

use crate::generate::Document;
use crate::names::{self, Suffix};
use clap::Parser;
use huffio::{Element, Layout, Options};
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;
use values::{ElementParser, parse_block_size, parse_range};

const USAGE: &str = "huff [OPTIONS] [FILE]...
       huff -d|-t|-l|--repair [OPTIONS] [FILE.huf]...
       huff --explain [--steps] [--json|--svg|--html] [FILE]...";
const AFTERWORD: &str = "The exit status is 0 on success, and 1 if anything failed.
The manual page has examples: huff --generate man >huff.1 && man ./huff.1";

const ACTIONS: &str = "What to do";
const FILES: &str = "Input and output";
const CODING: &str = "Coding";
const EXPLAINING: &str = "With --explain";
const MESSAGES: &str = "Messages";

/// Compress each FILE to FILE.huf with Huffman coding, or restore it
#[derive(Parser)]
#[command(name = "huff", version, args_override_self = true, override_usage = USAGE, after_help = AFTERWORD)]
pub struct Arguments {
    /// With no FILE, or with -, read standard input and write standard output
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub files: Vec<PathBuf>,

    /// Compress FILE to FILE.huf (the default)
    #[arg(help_heading = ACTIONS, short = 'z', long, overrides_with = "decompress")]
    compress: bool,
    /// Restore FILE from FILE.huf
    #[arg(help_heading = ACTIONS, short, long, alias = "uncompress")]
    decompress: bool,
    /// With -d: write only LENGTH bytes of the data from byte START on, such
    /// as 2G:100, to standard output or to the file that -o names
    #[arg(help_heading = ACTIONS, long, value_name = "START:LENGTH", value_parser = parse_range, verbatim_doc_comment)]
    #[arg(conflicts_with_all = ["remove", "salvage", "test", "list"])]
    pub range: Option<Range<u64>>,
    /// With -d: go on after damage, and restore whatever is intact
    #[arg(help_heading = ACTIONS, long, conflicts_with_all = ["test", "list"])]
    pub salvage: bool,
    /// With --salvage: write zeros for lost data, so the rest keeps its place
    #[arg(help_heading = ACTIONS, long, requires = "salvage")]
    pub fill: bool,
    /// Cut off what a killed writer left unfinished, and seal the file in
    /// place, to be read and appended to. No writer may have it open
    #[arg(help_heading = ACTIONS, long, verbatim_doc_comment)]
    #[arg(conflicts_with_all = ["compress", "decompress", "test", "list", "explain", "stdout", "output", "remove"])]
    repair: bool,
    /// Decode and check, but write nothing
    #[arg(help_heading = ACTIONS, short, long, conflicts_with = "list")]
    test: bool,
    /// Show sizes and the CRC-32 without decoding; with -v, of every block
    #[arg(help_heading = ACTIONS, short, long)]
    list: bool,
    /// Show a Huffman code for the input, and what it saves
    #[arg(help_heading = ACTIONS, long, conflicts_with_all = ["decompress", "test", "list"])]
    explain: bool,
    /// Print the layout that compressing would find in the first 16 MiB
    #[arg(help_heading = ACTIONS, long)]
    #[arg(conflicts_with_all = ["decompress", "test", "list", "repair", "explain", "output", "remove", "layout"])]
    detect: bool,
    /// Print the manual page (man), or completions for bash, zsh or fish
    #[arg(help_heading = ACTIONS, long, value_name = "WHAT", hide_possible_values = true, exclusive = true)]
    pub generate: Option<Document>,

    /// Write to standard output
    #[arg(help_heading = FILES, short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub stdout: bool,
    /// Write to this file
    #[arg(help_heading = FILES, short, long, value_name = "FILE", conflicts_with_all = ["test", "list", "recursive"])]
    pub output: Option<PathBuf>,
    /// End the names of compressed files with this
    #[arg(help_heading = FILES, short = 'S', long, default_value = names::USUAL_SUFFIX, value_parser = Suffix::parse)]
    pub suffix: Suffix,
    /// Overwrite files, compress .huf files again, let --rm act on symbolic
    /// links, and use a terminal for compressed data. With -dc: pass input
    /// that is not compressed through unchanged
    #[arg(help_heading = FILES, short, long, verbatim_doc_comment)]
    pub force: bool,
    /// Keep the input (the default)
    #[arg(help_heading = FILES, short, long, overrides_with = "remove")]
    keep: bool,
    /// Remove the input once its output file is safely on disk
    #[arg(help_heading = FILES, long = "rm", overrides_with = "keep")]
    pub remove: bool,
    /// Go through the files in directories
    #[arg(help_heading = FILES, short, long)]
    pub recursive: bool,
    /// Write out long runs of zeros when restoring, not holes in the file
    #[arg(help_heading = FILES, long)]
    pub no_sparse: bool,

    /// What the data is an array of, as Rust or numpy name it: u8, i16, int24,
    /// uint32, bf16, float64 and so on, or byte to code bytes as they are
    /// [default: auto, which finds out]
    #[arg(help_heading = CODING, long, value_name = "TYPE", default_value = "auto")]
    #[arg(value_parser = ElementParser, hide_possible_values = true, hide_default_value = true, verbatim_doc_comment)]
    element: Element,
    /// The fields, inner dimensions and start of the numbers, such as
    /// i16[2]@44, f32be[180,360] or i64,2*f64,u8; overrides --element
    #[arg(help_heading = CODING, long, value_name = "TEXT", verbatim_doc_comment)]
    layout: Option<Layout>,
    /// Decode each block after compressing it, and compare; --rm implies this
    #[arg(help_heading = CODING, long)]
    verify: bool,
    /// Store an index, so that --range and -l need not go through the file
    #[arg(help_heading = CODING, long)]
    index: bool,
    /// The most data in one block, up to 1M [default: 128K]
    #[arg(help_heading = CODING, long, value_name = "SIZE", value_parser = parse_block_size)]
    block_size: Option<usize>,
    /// Write version N of the format, for older readers; it may compress
    /// numbers much less [default: the newest]
    #[arg(help_heading = CODING, long, value_name = "N", verbatim_doc_comment)]
    format: Option<u8>,
    /// Pass data from a pipe on within this time, such as 100ms or 2s
    #[arg(help_heading = CODING, long, value_name = "TIME", value_parser = humantime::parse_duration)]
    pub flush_after: Option<Duration>,
    /// Use N threads; 0 is one for each core
    #[arg(help_heading = CODING, short = 'T', long, value_name = "N", default_value_t = 1)]
    threads: usize,

    /// Also show each step, which joins the two lightest trees
    #[arg(help_heading = EXPLAINING, long, requires = "explain", conflicts_with = "svg")]
    pub steps: bool,
    /// Write one line of JSON for each input
    #[arg(help_heading = EXPLAINING, long, requires = "explain", conflicts_with = "svg")]
    pub json: bool,
    /// Draw the code's tree
    #[arg(help_heading = EXPLAINING, long, requires = "explain", conflicts_with = "recursive")]
    pub svg: bool,
    /// Write a web page that builds the tree step by step
    #[arg(help_heading = EXPLAINING, long, requires = "explain", conflicts_with_all = ["json", "svg", "recursive"])]
    pub html: bool,

    /// Report sizes, ratio and speed
    #[arg(help_heading = MESSAGES, short, long, overrides_with = "quiet")]
    pub verbose: bool,
    /// Show errors only
    #[arg(help_heading = MESSAGES, short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Show no progress bar
    #[arg(help_heading = MESSAGES, long)]
    no_progress: bool,

    /// As in gzip; a stream never holds a name or a time
    #[arg(short, long, hide = true)]
    no_name: bool,
    /// As in zstd; no level needs it
    #[arg(long, hide = true)]
    ultra: bool,
    #[arg(skip)]
    pub options: Options,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Compress,
    Decompress,
    Test,
    List,
    Repair,
    Explain,
    Detect,
}

impl Mode {
    pub fn reads_streams(self) -> bool {
        matches!(self, Self::Decompress | Self::Test | Self::List | Self::Repair)
    }
}

impl Arguments {
    pub fn mode(&self) -> Mode {
        match self {
            Self { explain: true, .. } => Mode::Explain,
            Self { detect: true, .. } => Mode::Detect,
            Self { repair: true, .. } => Mode::Repair,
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
}
