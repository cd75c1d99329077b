//! Compresses a file: `cargo run --release --example file -- INPUT OUTPUT`.

use std::fs::File;
use std::io;
use std::path::PathBuf;

fn main() -> io::Result<()> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [input, output] = paths.as_slice() else { return Err(io::Error::other("usage: file INPUT OUTPUT")) };

    let source = File::open(input)?;
    let sink = File::create_new(output)?;
    // If this fails, the output reads as truncated.
    let len = huffio::compress_stream(source, &sink)?;
    println!("{len} -> {} bytes", sink.metadata()?.len());
    Ok(())
}
