//! An input is streams and zeros, and a stream is blocks between a header and a total.

use super::conventions::Reader;
use super::kinds::{Kind, Place, kind};
use super::{Checked, Settings, blocks, require};

const MAGIC: [u8; 4] = [0xB7, 0x48, 0x55, 0x46];
const END: u8 = 0x20;

pub fn input(bytes: &[u8], settings: &Settings, data: &mut Vec<u8>) -> Checked<()> {
    let input = &mut Reader::new(bytes, "the input ends inside a stream");
    // An empty input and a leading zero byte both fail here, for want of the magic.
    stream(input, settings, data)?;
    while let Some(&next) = input.rest.first() {
        if next == 0 {
            input.byte()?;
        } else {
            stream(input, settings, data)?;
        }
    }
    Ok(())
}

fn stream(input: &mut Reader, settings: &Settings, data: &mut Vec<u8>) -> Checked<()> {
    require(input.bytes(MAGIC.len())? == MAGIC, "the magic is wrong")?;
    let version = input.byte()?;
    require((1..=3).contains(&version), "the version is unknown")?;
    require(version != 3 || input.byte()? == 0, "the reserved byte is set")?;
    let start = data.len();
    let mut crc = 0;
    loop {
        let byte = input.byte()?;
        if byte == END {
            return require(input.varint()? == (data.len() - start) as u64, "the total is wrong");
        }
        match kind(byte, Place::Block { version })? {
            Kind::Skippable => blocks::skippable(input, settings)?,
            Kind::Body(kind) => crc = blocks::block(kind, input, settings, crc, data)?,
        }
    }
}
