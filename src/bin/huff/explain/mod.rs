//! `--explain`: how Huffman coding sees an input.

mod analysis;
mod html;
mod joins;
mod json;
mod steps;
mod svg;
mod table;

use crate::arguments::Arguments;
use crate::destination::Destination;
use crate::failure::{Context, Failure};
use crate::source::Source;
use crate::standard;
use analysis::Analysis;
use std::io::Write;

pub fn run(source: &Source, arguments: &Arguments) -> Result<(), Failure> {
    if arguments.output.is_none() {
        return standard::print(&render(source, arguments)?);
    }
    let mut destination = Destination::open(source, arguments)?;
    writeln!(destination, "{}", render(source, arguments)?).about(&destination.name)?;
    destination.commit(source, arguments).map(drop)
}

fn render(source: &Source, arguments: &Arguments) -> Result<String, Failure> {
    let analysis = Analysis::of(source, arguments)?;
    Ok(match arguments {
        Arguments { json: true, .. } => json::report(&analysis, arguments.steps).to_string(),
        Arguments { html: true, .. } => html::render(&analysis),
        Arguments { svg: true, .. } => svg::render(&analysis),
        Arguments { steps: true, .. } => format!("{}\n\n{}", table::render(&analysis), steps::render(&analysis.joins)),
        _ => table::render(&analysis),
    })
}
