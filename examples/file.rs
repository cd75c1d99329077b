//! Compresses a file: `cargo run --release --example file -- INPUT OUTPUT`.

use huffio::HuffWriter;
use std::fs::File;
use std::io;
use std::path::PathBuf;

fn main() -> io::Result<()> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [input, output] = paths.as_slice() else { return Err(io::Error::other("usage: file INPUT OUTPUT")) };

    let mut source = File::open(input)?;
    let mut writer = HuffWriter::new(File::create_new(output)?);
    if let Err(error) = io::copy(&mut source, &mut writer) {
        // A drop would finish the stream, and part of the file would look like all of it.
        writer.abort();
        return Err(error);
    }
    writer.try_finish()?;
    println!("{} -> {} bytes", writer.total_in(), writer.total_out());
    Ok(())
}
