//! Timing codecs in turns, so that a noisy machine treats them alike.

use crate::array::Array;
use crate::codec::Codec;
use std::time::Instant;

/// Short files are coded again and again until a timing covers this much.
const MIN_BYTES_PER_TIMING: usize = 4 << 20;

pub struct Entrant {
    pub name: String,
    pub codec: Box<dyn Codec>,
}

#[derive(Clone, Copy, Default)]
pub struct Figures {
    /// As a percentage of the original.
    pub size: f64,
    /// In GB/s of original data.
    pub encode: f64,
    pub decode: f64,
}

/// Each entrant's best speeds on `data` over `rounds` turns, if it takes the file. Every round trip is verified.
pub fn measure(entrants: &mut [Entrant], array: Option<Array>, data: &[u8], rounds: usize) -> Vec<Option<Figures>> {
    let mut packed = vec![1; 2 * data.len() + (1 << 16)];
    let mut restored = vec![0; data.len()];
    let mut all: Vec<_> = entrants
        .iter_mut()
        .map(|entrant| entrant.codec.prepare(array, data, &mut packed).then(Figures::default))
        .collect();
    for _ in 0..rounds {
        for (Entrant { name, codec }, figures) in entrants.iter_mut().zip(&mut all) {
            let Some(figures) = figures else { continue };
            let mut len = 0;
            figures.encode = figures.encode.max(speed(data.len(), || len = codec.encode(data, &mut packed)));
            restored.iter_mut().zip(data).for_each(|(restored, original)| *restored = !original);
            figures.decode = figures.decode.max(speed(data.len(), || codec.decode(&packed[..len], &mut restored)));
            assert!(restored == data, "{name} did not restore the data");
            figures.size = 100.0 * len as f64 / data.len() as f64;
        }
    }
    all
}

fn speed(len: usize, mut work: impl FnMut()) -> f64 {
    let repeats = MIN_BYTES_PER_TIMING.div_ceil(len);
    let start = Instant::now();
    (0..repeats).for_each(|_| work());
    (repeats * len) as f64 / start.elapsed().as_secs_f64() / 1e9
}
