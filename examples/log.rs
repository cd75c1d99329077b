//! A log of fixed-size records that outlives a crash: write, crash, repair, append, and follow it as it grows.

use huffio::{HuffReader, HuffWriter, SeekIndex};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// A record is its own number here.
const RECORD_LEN: u64 = size_of::<u64>() as u64;

struct Recorder {
    writer: HuffWriter<File>,
    next: u64,
}

impl Recorder {
    /// Goes on after whatever an earlier run has left. That one must have ended.
    fn open(path: &Path) -> io::Result<Self> {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        let repair = huffio::repair(&file)?;
        println!("opened: {repair:?}");
        // The file is now at its end. A flush after whole records means that no block ends within one, as long as no
        // more than a block is written in between.
        Ok(Self { writer: HuffWriter::new(file), next: repair.decoded_len / RECORD_LEN })
    }

    fn record(&mut self, count: u64) -> io::Result<()> {
        for number in self.next..self.next + count {
            self.writer.write_all(&number.to_le_bytes())?;
        }
        self.next += count;
        // The flush outlives this process, and the sync a crash of the system.
        self.writer.flush()?;
        self.writer.get_ref().sync_data()
    }

    /// What a kill in mid-write leaves: no end marker, and a part of the last block.
    fn crash(self) -> io::Result<()> {
        let file = self.writer.abort();
        file.set_len(file.metadata()?.len() - 3)
    }
}

/// Looks at a log that may have a writer. Each look hops over the new headers only, and then fetches one block.
fn newest(path: &Path, index: &mut SeekIndex) -> io::Result<Option<u64>> {
    let file = File::open(path)?;
    index.extend(&file)?;
    let Some(last) = (index.decoded_len() / RECORD_LEN).checked_sub(1) else { return Ok(None) };
    let mut reader = HuffReader::with_index(file, index.clone());
    let mut record = [0; RECORD_LEN as usize];
    reader.seek(SeekFrom::Start(last * RECORD_LEN))?;
    reader.read_exact(&mut record)?;
    Ok(Some(u64::from_le_bytes(record)))
}

fn main() -> io::Result<()> {
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("telemetry.huf");
    let mut index = SeekIndex::new();

    let mut recorder = Recorder::open(&path)?;
    recorder.record(1000)?;
    recorder.record(1000)?;
    recorder.crash()?;
    assert_eq!(newest(&path, &mut index)?, Some(999));

    let mut recorder = Recorder::open(&path)?;
    for _ in 0..3 {
        recorder.record(500)?;
        println!("the newest record is {:?}", newest(&path, &mut index)?);
    }
    recorder.writer.finish()?;

    let mut data = Vec::new();
    huffio::decompress_stream(File::open(&path)?, &mut data)?;
    assert!(data.into_iter().eq((0..2500_u64).flat_map(u64::to_le_bytes)));
    Ok(())
}
