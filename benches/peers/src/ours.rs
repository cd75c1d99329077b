//! huffio, through its public API. Each call starts from nothing, so allocation is part of the time.

use crate::array::{Array, Number};
use crate::codec::Codec;
use huffio::{Element, HuffReader, HuffWriter, Options};
use std::io::{Read, Write};

#[derive(Clone, Copy)]
pub enum Interface {
    Slices,
    Streams,
}

pub struct Huffio {
    pub interface: Interface,
    pub options: Options,
    /// Whether it is told each file's element.
    pub names_element: bool,
}

fn element(array: Array) -> Element {
    match array.number {
        Number::I16 | Number::U16 => Element::Int16,
        Number::I32 => Element::Int32,
        Number::I64 => Element::Int64,
        Number::F16 => Element::F16,
        Number::Bf16 => Element::Bf16,
        Number::F32 => Element::F32,
        Number::F64 => Element::F64,
        Number::I24 => Element::Int24,
        // `Element::Byte` would say that the data is no array.
        Number::U8 => Element::Auto,
    }
}

impl Codec for Huffio {
    fn prepare(&mut self, array: Option<Array>, _data: &[u8], _packed: &mut [u8]) -> bool {
        if self.names_element {
            self.options = self.options.element(array.map_or(Element::Auto, element));
        }
        true
    }

    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        match self.interface {
            Interface::Slices => self.options.compress_into(data, packed).expect("the buffer is large enough"),
            Interface::Streams => {
                let room = packed.len();
                let mut writer = HuffWriter::with_options(packed, self.options);
                writer.write_all(data).expect("the buffer is large enough");
                room - writer.finish().expect("the buffer is large enough").len()
            }
        }
    }

    fn decode(&mut self, packed: &[u8], data: &mut [u8]) {
        match self.interface {
            Interface::Slices => assert_eq!(self.options.decompress_into(packed, data), Ok(data.len())),
            Interface::Streams => {
                let mut reader = HuffReader::with_options(packed, self.options);
                reader.read_exact(data).expect("the stream is valid");
                reader.finish().expect("the stream is complete");
            }
        }
    }
}
