//! Ranges of one file, read by several tokio tasks that share its index: `cargo run --features tokio --example ranges`.
//!
//! Only `fetch` knows that it is a file. For an object store or a web server it would make a range request.

use huffio::{AsyncHuffWriter, IndexFinder, Options, SeekIndex};
use std::ops::Range;
use std::path::{Path, PathBuf};
use tokio::fs::{self, File};
use tokio::io::{self, AsyncReadExt, AsyncSeekExt, AsyncWriteExt, SeekFrom};
use tokio::task::JoinSet;

const ROWS: u64 = 2_000_000;

async fn fetch(path: &Path, range: Range<u64>) -> io::Result<Vec<u8>> {
    let mut file = File::open(path).await?;
    let mut bytes = vec![0; (range.end - range.start) as usize];
    file.seek(SeekFrom::Start(range.start)).await?;
    file.read_exact(&mut bytes).await?;
    Ok(bytes)
}

async fn stored_index(path: &Path) -> io::Result<SeekIndex> {
    let mut finder = IndexFinder::new(fs::metadata(path).await?.len());
    while let Some(range) = finder.wanted() {
        finder.supply(&fetch(path, range).await?)?;
    }
    finder.finish().ok_or_else(|| io::Error::other("the file has no index"))
}

async fn print_square(path: PathBuf, index: SeekIndex, row: u64) -> io::Result<()> {
    let fetched = fetch(&path, index.locate(8 * row..8 * row + 8)).await?;
    let mut bytes = [0; 8];
    index.decode(8 * row, &fetched, &mut bytes)?;
    assert_eq!(u64::from_le_bytes(bytes), row * row);
    println!("row {row} is {}, from {} fetched bytes", u64::from_le_bytes(bytes), fetched.len());
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("squares.huf");
    let squares: Vec<u8> = (0..ROWS).flat_map(|row| (row * row).to_le_bytes()).collect();
    let mut writer = AsyncHuffWriter::with_options(File::create(&path).await?, Options::new().seek_index(true));
    writer.write_all(&squares).await?;
    writer.finish().await?;

    let index = stored_index(&path).await?;
    let rows = [12, 345_678, 1_000_000, ROWS - 1];
    let tasks: JoinSet<_> = rows.into_iter().map(|row| print_square(path.clone(), index.clone(), row)).collect();
    tasks.join_all().await.into_iter().collect()
}
