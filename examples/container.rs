//! A stream between other fields of a format. It needs no length in front: the reader stops exactly at its end.

use byteorder::{LittleEndian, ReadBytesExt, WriteBytesExt};
use huffio::{Element, HuffReader, HuffWriter, Options};
use std::io::{self, Read, Write};

struct Recording {
    rate: u32,
    samples: Vec<f32>,
    channel: u8,
}

fn write(recording: &Recording, mut sink: impl Write) -> io::Result<()> {
    sink.write_u32::<LittleEndian>(recording.rate)?;
    let mut writer = HuffWriter::with_options(sink, Options::new().element(Element::F32));
    recording.samples.iter().try_for_each(|&sample| writer.write_f32::<LittleEndian>(sample))?;
    writer.finish()?.write_u8(recording.channel)
}

fn read(mut source: impl Read) -> io::Result<Recording> {
    let rate = source.read_u32::<LittleEndian>()?;
    let mut reader = HuffReader::single_stream(source);
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes)?;
    let samples: Vec<f32> = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    Ok(Recording { rate, samples, channel: reader.finish()?.read_u8()? })
}

fn main() -> io::Result<()> {
    let samples: Vec<f32> = (0..48_000u16).map(|index| (f32::from(index) / 20.0).sin()).collect();
    let original = Recording { rate: 48_000, samples, channel: 2 };
    let mut file = Vec::new();
    write(&original, &mut file)?;

    let Recording { rate, samples, channel } = read(file.as_slice())?;
    assert_eq!((rate, &samples, channel), (original.rate, &original.samples, original.channel));
    println!("{} samples at {rate} Hz on channel {channel}, in {} bytes", samples.len(), file.len());
    Ok(())
}
