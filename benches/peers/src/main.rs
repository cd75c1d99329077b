//! Measures huffio beside other codecs, on files that you name.

mod chart;
mod codec;
mod copy;
mod general;
mod huff0;
mod layout;
mod measure;
mod ours;
mod pcodec;
mod pivco;
mod report;
mod rows;
mod shaping;
mod summary;

use clap::Parser;
use codec::Input;
use huffio::Backend;
use measure::Entrant;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use summary::{Figures, Row};

/// Verifies round trips and prints size and speed: for each file the median of its rounds, and over the files the
/// geometric mean.
#[derive(Parser)]
struct Arguments {
    /// pco and a huffio that is told take those in layouts.txt, and those with a suffix such as .f32, .i16x2 or .rgb
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(long, help = rows::HELP, value_delimiter = ',', default_value = "huffio Default,zstd -1,pco")]
    rows: Vec<String>,
    /// Bytes in a block, for all codecs that have blocks; huff0 allows no more than the default
    #[arg(long, default_value_t = huff0::MAX_BLOCK_SIZE)]
    block_size: usize,
    /// Code each file as separate messages of this many bytes, or of the whole records that fit in that
    #[arg(long)]
    messages: Option<NonZeroUsize>,
    /// How many turns each codec gets on each file
    #[arg(long, default_value = "15")]
    rounds: NonZeroUsize,
    /// Repeat or cut each file to this many bytes
    #[arg(long)]
    resize: Option<usize>,
    /// Also print each file's figures
    #[arg(long)]
    each_file: bool,
    /// What the files are, for the table and the chart
    #[arg(long, default_value = "Means")]
    title: String,
    /// Draw size against speed into this SVG file, for the rows that do not read from a file
    #[arg(long, requires = "cpu")]
    chart: Option<PathBuf>,
    /// The CPU's name, for the chart
    #[arg(long)]
    cpu: Option<String>,
}

/// The rows that were asked for, and then the control.
fn entrants(arguments: &Arguments) -> Result<Vec<Entrant>, String> {
    let block_size = arguments.block_size;
    if !(1024..=huff0::MAX_BLOCK_SIZE).contains(&block_size) {
        return Err(format!("the block size is {block_size}, expected 1024 to {}", huff0::MAX_BLOCK_SIZE));
    }
    let entrant = |row: &str, name: &str| match rows::codec(row, block_size) {
        Ok(codec) => Ok(Entrant { name: name.into(), codec }),
        Err(error) => Err(format!("{row}: {error}")),
    };
    let control = entrant(&arguments.rows[0], "Control: the first row again");
    arguments.rows.iter().map(|row| entrant(row, row)).chain([control]).collect()
}

fn measure_file(arguments: &Arguments, entrants: &mut [Entrant], path: &Path) -> Result<Vec<Option<Figures>>, String> {
    let mut data = std::fs::read(path).map_err(|error| error.to_string())?;
    if let Some(len) = arguments.resize {
        data = data.into_iter().cycle().take(len).collect();
    }
    if data.is_empty() {
        return Err("nothing to measure".into());
    }
    let layout = layout::of(path);
    let (layout, call_len) = match (arguments.messages.map(NonZeroUsize::get), &layout[..]) {
        (None, layout) => (layout, data.len()),
        (Some(len), layout @ [only]) => (layout, (len / only.record_len()).max(1) * only.record_len()),
        // The messages would each have another layout.
        (Some(len), _) => (&[][..], len),
    };
    let all = measure::measure(entrants, Input { data: &data, layout, call_len }, arguments.rounds.get());
    let first = all[0].as_ref().ok_or_else(|| format!("{} does not take it", entrants[0].name))?;
    Ok(all.iter().map(|turns| Some(Figures::new(turns.as_ref()?, first))).collect())
}

fn run(arguments: &Arguments) -> Result<(), String> {
    let mut entrants = entrants(arguments)?;
    let mut rows: Vec<_> = entrants.iter().map(|entrant| Row { name: entrant.name.clone(), by_file: vec![] }).collect();
    for path in &arguments.files {
        let all =
            measure_file(arguments, &mut entrants, path).map_err(|error| format!("{}: {error}", path.display()))?;
        rows.iter_mut().zip(all).for_each(|(row, figures)| row.by_file.push(figures));
    }
    report::print_means(&arguments.title, &rows);
    let asked_for = &rows[..arguments.rows.len()];
    if arguments.each_file {
        let name = |path: &PathBuf| path.file_name().unwrap_or_default().display().to_string();
        report::print_files(&arguments.files.iter().map(name).collect::<Vec<_>>(), asked_for);
    }
    if let (Some(path), Some(cpu)) = (&arguments.chart, &arguments.cpu) {
        let subtitle = format!("One core of {cpu}, with {}", Backend::default().name().to_uppercase());
        let in_memory: Vec<_> = asked_for.iter().filter(|row| !row.name.ends_with("io::copy")).collect();
        let chart = chart::draw(&arguments.title, &subtitle, &in_memory);
        std::fs::write(path, chart).map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = run(&Arguments::parse()) else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}
