//! `--explain`: how Huffman coding sees an input.

mod analysis;
mod json;
mod svg;
mod table;

use crate::arguments::Arguments;
use crate::failure::Failure;
use crate::source::Source;
use analysis::Analysis;

pub fn run(source: &Source, arguments: &Arguments) -> Result<(), Failure> {
    let analysis = Analysis::of(source, arguments)?;
    crate::standard::print(&match arguments {
        Arguments { json: true, .. } => json::render(&analysis),
        Arguments { svg: true, .. } => svg::render(&analysis),
        _ => table::render(&analysis),
    })
}
