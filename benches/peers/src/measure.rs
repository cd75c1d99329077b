//! Timing codecs in turns, so that a noisy machine treats them alike.

use crate::codec::{Codec, Input};
use std::time::{Duration, Instant};

/// Quick work is done again and again until a timing is this long.
const MIN_TIMING: Duration = Duration::from_millis(3);

pub struct Entrant {
    pub name: String,
    pub codec: Box<dyn Codec>,
}

/// What one codec made of one file.
#[derive(Default)]
pub struct Turns {
    /// As a percentage of the original.
    pub size: f64,
    /// For each round, the speeds of encoding and of decoding, in GB/s of original data.
    pub speeds: Vec<[f64; 2]>,
}

/// Each entrant's turns, if it takes the file. Every round trip is verified.
pub fn measure(entrants: &mut [Entrant], input: Input<'_>, rounds: usize) -> Vec<Option<Turns>> {
    let mut packed = vec![1; 2 * input.data.len() + (1 << 20)];
    let mut restored = vec![0; input.data.len()];
    let mut all: Vec<_> =
        entrants.iter_mut().map(|entrant| entrant.codec.prepare(input, &mut packed).then(Turns::default)).collect();
    let mut order: Vec<_> = (0..entrants.len()).collect();
    for _ in 0..rounds {
        for &index in &order {
            if let Some(turns) = &mut all[index] {
                take_turn(&mut entrants[index], input, &mut packed, &mut restored, turns);
            }
        }
        // No codec always follows the same one.
        order.reverse();
    }
    all
}

fn take_turn(entrant: &mut Entrant, input: Input<'_>, packed: &mut [u8], restored: &mut [u8], turns: &mut Turns) {
    let Input { data, call_len, .. } = input;
    let mut bounds = vec![0];
    let encode = speed(data.len(), || {
        bounds.truncate(1);
        for (index, call) in data.chunks(call_len).enumerate() {
            bounds.push(bounds[index] + entrant.codec.encode(call, &mut packed[bounds[index]..]));
        }
    });
    restored.iter_mut().zip(data).for_each(|(restored, original)| *restored = !original);
    let decode = speed(data.len(), || {
        for (call, bounds) in restored.chunks_mut(call_len).zip(bounds.windows(2)) {
            entrant.codec.decode(&packed[bounds[0]..bounds[1]], call);
        }
    });
    assert!(restored == data, "{} did not restore the data", entrant.name);
    turns.size = 100.0 * bounds[bounds.len() - 1] as f64 / data.len() as f64;
    turns.speeds.push([encode, decode]);
}

/// A first run that is quick enough to notice what the codec before it left in the caches is not counted.
fn speed(len: usize, mut work: impl FnMut()) -> f64 {
    let mut start = Instant::now();
    work();
    let mut runs = 1;
    if start.elapsed() < 4 * MIN_TIMING {
        (start, runs) = (Instant::now(), 0);
        while start.elapsed() < MIN_TIMING {
            work();
            runs += 1;
        }
    }
    (runs * len) as f64 / start.elapsed().as_secs_f64() / 1e9
}
