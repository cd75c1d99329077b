//! `--list`: what the headers say, or a stored index.

use crate::failure::{Context, Failure};
use crate::progress::Progress;
use crate::source::Source;
use crate::standard::print;
use crate::text::percent;
use crc32fast::Hasher;
use huffio::{BlockInfo, BlockKind, Blocks, SeekIndex};
use std::io::{BufReader, Read, Seek};

#[derive(Default)]
pub struct Listing {
    files: usize,
    total: Summary,
}

#[derive(Default)]
struct Summary {
    streams: u64,
    blocks: u64,
    packed: u64,
    plain: u64,
    /// Of all streams' data together, as gzip would give it for the restored file.
    crc: u32,
}

impl Summary {
    // Zeros may follow the last end marker, so the blocks do not tell the size of the input.
    fn of(source: &Source, each_block: bool) -> Result<Self, Failure> {
        let Source { name, regular, .. } = source;
        let Some(metadata) = regular else {
            let mut input = Progress::new(source, false);
            let summary = Self::of_blocks(Blocks::new(BufReader::new(&mut input)), name, each_block)?;
            return Ok(Self { packed: input.finish(), ..summary });
        };
        let mut file = &source.file;
        let packed = metadata.len().saturating_sub(file.stream_position().about(name)?);
        let summary = if !each_block && let Some(index) = SeekIndex::read_stored(file).about(name)? {
            Self::of_index(&index)
        } else {
            Self::of_blocks(Blocks::seeking(BufReader::with_capacity(512, file)), name, each_block)?
        };
        Ok(Self { packed, ..summary })
    }

    fn of_index(index: &SeekIndex) -> Self {
        Self {
            streams: index.stream_count(),
            blocks: index.block_count(),
            plain: index.decoded_len(),
            crc: index.crc32(),
            ..Self::default()
        }
    }

    fn of_blocks(mut blocks: Blocks<impl Read>, name: &str, each_block: bool) -> Result<Self, Failure> {
        let mut summary = Self::default();
        let mut crc = Hasher::new();
        let mut stream_start = 0;
        while let Some(block) = next_block(&mut blocks, name, each_block)? {
            summary.plain += block.decoded_len as u64;
            if block.kind == BlockKind::End {
                crc.combine(&Hasher::new_with_initial_len(block.crc32, summary.plain - stream_start));
                summary.streams += 1;
                stream_start = summary.plain;
            } else {
                summary.blocks += 1;
            }
        }
        Ok(Self { crc: crc.finalize(), ..summary })
    }

    fn print(&self, crc: &str, name: &str) -> Result<(), Failure> {
        let Self { streams, blocks, packed, plain, .. } = self;
        print(&format!(
            "{packed:>13} {plain:>13} {:>8} {streams:>7} {blocks:>8} {crc:>8}  {name}",
            percent(*packed, *plain)
        ))
    }
}

impl Listing {
    pub fn add(&mut self, source: &Source, each_block: bool) -> Result<(), Failure> {
        if each_block {
            print(&format!(
                "{}\n       offset  kind      compressed   original    ratio    crc32  coding",
                source.name
            ))?;
        }
        let summary = Summary::of(source, each_block)?;
        if self.files == 0 || each_block {
            print("   compressed      original    ratio streams   blocks    crc32  name")?;
        }
        self.files += 1;
        self.total.streams += summary.streams;
        self.total.blocks += summary.blocks;
        self.total.packed += summary.packed;
        self.total.plain += summary.plain;
        summary.print(&format!("{:08x}", summary.crc), &source.name)
    }

    pub fn print_totals(&self) -> Result<(), Failure> {
        if self.files > 1 { self.total.print("-", &format!("({} files)", self.files)) } else { Ok(()) }
    }
}

fn next_block(blocks: &mut Blocks<impl Read>, name: &str, prints: bool) -> Result<Option<BlockInfo>, Failure> {
    if !prints {
        return blocks.next().transpose().about(name);
    }
    let Some((block, coding)) = blocks.next_described().about(name)? else { return Ok(None) };
    print_block(&block, &coding).map(|()| Some(block))
}

fn print_block(block: &BlockInfo, coding: &str) -> Result<(), Failure> {
    let &BlockInfo { kind, offset, encoded_len, decoded_len, crc32, .. } = block;
    let ratio = percent(encoded_len as u64, decoded_len as u64);
    print(&format!("{offset:>13}  {kind:<9} {encoded_len:>10} {decoded_len:>10} {ratio:>8} {crc32:08x}  {coding}"))
}
