//! From turns to figures: medians over the rounds, and geometric means of those over the files.

use crate::measure::Turns;

pub const DIRECTIONS: [&str; 2] = ["Encode", "Decode"];

/// The lower quartile, the median and the upper quartile.
pub type Quartiles = [f64; 3];

#[derive(Clone, Copy)]
pub struct Figures {
    /// As a percentage of the original.
    pub size: f64,
    /// In GB/s, for each direction.
    pub speeds: [f64; 2],
    /// How many times as fast the first codec was in the same round, for each direction.
    pub leads: [Quartiles; 2],
}

impl Figures {
    pub fn new(turns: &Turns, first: &Turns) -> Self {
        let speed = |direction: usize| quartiles(turns.speeds.iter().map(|speeds| speeds[direction]))[1];
        let pairs = || first.speeds.iter().zip(&turns.speeds);
        let lead = |direction: usize| quartiles(pairs().map(|(first, own)| first[direction] / own[direction]));
        Self { size: turns.size, speeds: [0, 1].map(speed), leads: [0, 1].map(lead) }
    }
}

fn quartiles(values: impl Iterator<Item = f64>) -> Quartiles {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    let quarter = values.len() / 4;
    [values[quarter], values[values.len() / 2], values[values.len() - 1 - quarter]]
}

pub struct Row {
    pub name: String,
    /// For each file that the codec takes.
    pub by_file: Vec<Option<Figures>>,
}

impl Row {
    /// A codec that lacks a file has no mean, as it would not compare.
    pub fn mean(&self) -> Option<Figures> {
        let files = self.by_file.iter().copied().collect::<Option<Vec<_>>>()?;
        let mean = |figure: &dyn Fn(&Figures) -> f64| {
            (files.iter().map(|file| figure(file).ln()).sum::<f64>() / files.len() as f64).exp()
        };
        Some(Figures {
            size: mean(&|file| file.size),
            speeds: [0, 1].map(|direction| mean(&|file| file.speeds[direction])),
            leads: [0, 1].map(|direction| [0, 1, 2].map(|quartile| mean(&|file| file.leads[direction][quartile]))),
        })
    }
}
