//! Measures huffio beside other codecs, on files that you name.

mod array;
mod chart;
mod codec;
mod general;
mod huff0;
mod measure;
mod ours;
mod pcodec;
mod pivco;
mod report;

use array::Array;
use clap::Parser;
use codec::{Codec, Framed};
use huffio::{Backend, Level, Options};
use measure::Entrant;
use ours::Huffio;
use ours::Interface::{Slices, Streams};
use report::Results;
use std::error::Error;
use std::path::PathBuf;

/// Verifies round trips and prints size and speed, per file and as a geometric mean.
#[derive(Parser)]
struct Arguments {
    /// Those with a suffix such as .f32, .i16x2 or .rgb are taken for arrays, and also given to pco
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Bytes in a block, for all codecs that have blocks; huff0 allows no more than the default
    #[arg(long, default_value_t = huff0::MAX_BLOCK_SIZE)]
    block_size: usize,
    /// How many turns each codec gets; its best one counts
    #[arg(long, default_value_t = 15)]
    rounds: usize,
    /// Keep only the codecs whose names contain one of these, or end with it if `$` follows
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Tell huffio the element that each file's suffix names
    #[arg(long)]
    element: bool,
    /// Repeat or cut each file to this many bytes
    #[arg(long)]
    resize: Option<usize>,
    /// Also run huffio on this many threads
    #[arg(long)]
    threads: Option<usize>,
    /// Draw the means into this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
}

fn matches(name: &str, pattern: &str) -> bool {
    pattern.strip_suffix('$').map_or_else(|| name.contains(pattern), |end| name.ends_with(end))
}

fn entrants(arguments: &Arguments) -> Result<Vec<Entrant>, Box<dyn Error>> {
    let block_size = arguments.block_size;
    if !(1024..=huff0::MAX_BLOCK_SIZE).contains(&block_size) {
        return Err(format!("the block size is {block_size}, expected 1024 to {}", huff0::MAX_BLOCK_SIZE).into());
    }
    let options = Options::new().block_size(block_size)?;
    let huffio = |interface, options| Box::new(Huffio { interface, options, names_element: arguments.element });
    let mut entrants = Vec::new();
    let mut enter = |name: &str, codec: Box<dyn Codec>| {
        if arguments.only.is_empty() || arguments.only.iter().any(|pattern| matches(name, pattern)) {
            entrants.push(Entrant { name: name.into(), codec });
        }
    };
    for backend in Backend::available() {
        enter(&format!("huffio Fast {}", backend.name()), huffio(Slices, options.level(Level::Fast).backend(backend)));
    }
    enter("huffio Fast, version 1", huffio(Slices, options.level(Level::Fast).format_version(1)?));
    enter("huffio Default", huffio(Slices, options));
    for backend in Backend::available().skip(1) {
        enter(&format!("huffio Default {}", backend.name()), huffio(Slices, options.backend(backend)));
    }
    if let Some(threads) = arguments.threads {
        enter(&format!("huffio Default, {threads} threads"), huffio(Slices, options.threads(threads)?));
    }
    enter("huffio Fast, streams", huffio(Streams, options.level(Level::Fast)));
    enter("huffio Default, streams", huffio(Streams, options));
    enter("huffio Best", huffio(Slices, options.level(Level::Best)));
    enter("huff0", Box::new(Framed { coder: huff0::Huff0::new(), block_size }));
    for (name, coder) in pivco::Pivco::available() {
        enter(name, Box::new(Framed { coder, block_size }));
    }
    enter("zlib Huffman-only", Box::new(general::ZlibHuffman));
    enter("zstd -1", Box::new(general::Zstd::new()));
    enter("lz4_flex", Box::new(Framed { coder: general::Lz4, block_size }));
    enter("pco", Box::<pcodec::Pcodec>::default());
    Ok(entrants)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Arguments = Arguments::parse();
    let mut entrants = entrants(&arguments)?;
    let codecs: Vec<String> = entrants.iter().map(|entrant| entrant.name.clone()).collect();
    let mut results = Results { codecs, files: Vec::new() };
    for path in &arguments.files {
        let mut data = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
        if let Some(len) = arguments.resize {
            data = data.into_iter().cycle().take(len).collect();
        }
        if data.is_empty() {
            return Err(format!("{}: nothing to measure", path.display()).into());
        }
        let name = path.file_name().unwrap_or_default().display().to_string();
        results.files.push((name, measure::measure(&mut entrants, Array::from_suffix(path), &data, arguments.rounds)));
    }
    results.print();
    if let Some(path) = &arguments.chart {
        std::fs::write(path, chart::draw(&results))?;
    }
    Ok(())
}
