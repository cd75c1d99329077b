//! Packs a directory under `tar::Builder` and lists it again: `cargo run --example archive -- DIRECTORY`.

use huffio::{HuffReader, HuffWriter, Options};
use std::io;
use std::path::PathBuf;
use tar::{Archive, Builder};

fn main() -> io::Result<()> {
    let directory: PathBuf = std::env::args_os().nth(1).ok_or(io::Error::other("usage: archive DIRECTORY"))?.into();

    // A file that cannot be read must not leave an archive that looks complete.
    let writer = HuffWriter::with_options(Vec::new(), Options::new().finish_on_drop(false));
    let mut builder = Builder::new(writer);
    builder.append_dir_all(".", directory)?;
    let packed = builder.into_inner()?.finish()?;

    let mut archive = Archive::new(HuffReader::new(packed.as_slice()));
    for entry in archive.entries()? {
        println!("{}", entry?.path()?.display());
    }
    // tar stops at its own end mark, so the stream's end has not been checked yet.
    archive.into_inner().finish()?;
    println!("{} bytes", packed.len());
    Ok(())
}
