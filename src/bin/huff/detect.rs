//! `--detect`: the layout that the encoder finds in an input, in the words that `--layout` takes.

use crate::arguments::Arguments;
use crate::failure::{Context, Failure};
use crate::source::Source;
use crate::standard;
use huffio::Element;
use std::io::Read;

/// So much of an input is looked at, which bounds the memory and lets an endless pipe have an answer.
const MAX_LEN: u64 = 16 << 20;

pub fn run(source: &Source, arguments: &Arguments) -> Result<(), Failure> {
    let mut data = Vec::new();
    (&source.file).take(MAX_LEN).read_to_end(&mut data).about(&source.name)?;
    let layout = arguments.options.detect(&data).map_or(Element::Byte.to_string(), |layout| layout.to_string());
    let is_one_of_many = arguments.files.len() > 1 || arguments.recursive;
    standard::print(&if is_one_of_many { format!("{}: {layout}", source.name) } else { layout })
}
