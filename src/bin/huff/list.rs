//! `--list`: what the headers say.

use crate::failure::{Context, Failure};
use crate::source::Source;
use crate::standard::print;
use crate::text::percent;
use crc32fast::Hasher;
use huffio::{BlockInfo, BlockKind, Blocks};
use std::io::BufReader;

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
}

impl Summary {
    fn print(&self, crc: &str, name: &str) -> Result<(), Failure> {
        let Self { streams, blocks, packed, plain } = self;
        print(&format!(
            "{packed:>13} {plain:>13} {:>8} {streams:>7} {blocks:>8} {crc:>8}  {name}",
            percent(*packed, *plain)
        ))
    }
}

impl Listing {
    pub fn add(&mut self, source: &Source, each_block: bool) -> Result<(), Failure> {
        if each_block {
            print(&format!("{}\n       offset  kind      compressed   original    ratio    crc32", source.name))?;
        }
        let input = BufReader::with_capacity(512, &source.file);
        let mut summary = Summary::default();
        // The CRC of all streams' data together, as gzip would give it for the restored file.
        let mut crc = Hasher::new();
        let mut stream_start = 0;
        for block in if source.regular.is_some() { Blocks::seeking(input) } else { Blocks::new(input) } {
            let block = block.about(&source.name)?;
            if each_block {
                print_block(&block)?;
            }
            summary.packed = block.offset + block.encoded_len as u64;
            summary.plain += block.decoded_len as u64;
            if block.kind == BlockKind::End {
                crc.combine(&Hasher::new_with_initial_len(block.crc32, summary.plain - stream_start));
                summary.streams += 1;
                stream_start = summary.plain;
            } else {
                summary.blocks += 1;
            }
        }

        if self.files == 0 || each_block {
            print("   compressed      original    ratio streams   blocks    crc32  name")?;
        }
        self.files += 1;
        self.total.streams += summary.streams;
        self.total.blocks += summary.blocks;
        self.total.packed += summary.packed;
        self.total.plain += summary.plain;
        summary.print(&format!("{:08x}", crc.finalize()), &source.name)
    }

    pub fn print_totals(&self) -> Result<(), Failure> {
        if self.files > 1 { self.total.print("-", &format!("({} files)", self.files)) } else { Ok(()) }
    }
}

fn print_block(&BlockInfo { kind, offset, encoded_len, decoded_len, crc32, .. }: &BlockInfo) -> Result<(), Failure> {
    let ratio = percent(encoded_len as u64, decoded_len as u64);
    print(&format!("{offset:>13}  {kind:<9} {encoded_len:>10} {decoded_len:>10} {ratio:>8} {crc32:08x}"))
}
